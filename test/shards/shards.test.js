import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { field, records, toCsv, transformSync } from '../../src/index.js'
import { readShard, settle, split } from '../../src/shards.js'
import { anyExport, exportForm, exportOptions, exportTemplate } from '../support/exports.js'
import { collect, inChunks, outcomeOf, thrownBy } from '../support/helpers.js'

const wire = (value) => JSON.parse(JSON.stringify(value))
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')

function fileOf(input) {
  const bytes = Buffer.from(input)
  const file = { size: bytes.length, bytesRead: 0 }
  file.read = (start, end) => {
    file.bytesRead += end - start
    return inChunks(bytes.subarray(start, end), 997)
  }
  return file
}

async function receiptOf(...args) {
  const reading = readShard(...args)
  await collect(reading)
  return wire(reading.receipt)
}

/** Runs a job as a queue would. `arrange` decides the order of a round, and may repeat shards. */
async function run(file, template, options, arrange = (shards) => shards.toReversed()) {
  const [outputs, receipts, rounds] = [[], [], []]
  for (let shards = await split(file, template, options); shards.length > 0; shards = settle(receipts)) {
    rounds.push(shards.length)
    expect(rounds.length).toBeLessThanOrEqual(rounds[0])
    for (const shard of arrange(wire(shards))) {
      const reading = readShard(file, shard, template, options)
      outputs[shard.index] = await collect(reading)
      receipts.push(wire(reading.receipt))
    }
  }
  return { items: outputs.flat(), rounds, receipts }
}

test('shards of any size, in any order, give what records gives, or the same error at the same place', async () => {
  const tally = { cut: 0, again: 0, errors: 0 }
  const required = fc.constant(['//i', field('@k', { required: true })])
  await fc.assert(
    fc.asyncProperty(
      anyExport,
      exportForm,
      fc.oneof({ weight: 6, arbitrary: exportTemplate }, required),
      exportOptions,
      fc.oneof({ weight: 12, arbitrary: fc.integer({ min: 30, max: 900 }) }, fc.integer({ min: 1, max: 30 })),
      fc.infiniteStream(fc.nat(9)),
      async (xml, form, template, options, shardBytes, dice) => {
        fc.pre(!/position|\[2]/.test(JSON.stringify(template)))
        const bytes = Buffer.from(form(xml))
        const arrange = (shards) =>
          shards
            .flatMap((shard) => (dice.next().value === 1 ? [shard, shard] : [shard]))
            .map((shard) => [dice.next().value, shard])
            .sort(([left], [right]) => left - right)
            .map(([, shard]) => shard)
        const one = await outcomeOf(() => collect(records(bytes, template, options)))
        const many = await outcomeOf(() => run(fileOf(bytes), template, { ...options, shardBytes }, arrange))
        // Even on one thread, the chunks decide when a record is found too large, and how much stray text is quoted.
        const isLoose = [one, many].some(({ error }) => /maxBytes|outside the root/.test(error?.message))
        expect(many.value?.items).toEqual(one.value)
        // Shards do not take `recover`, so their errors do not suggest it.
        const expected = one.error && { ...one.error, message: one.error.message.replace(/; recover: .*/, '') }
        if (!isLoose) expect(many.error).toEqual(expected)
        tally.cut += many.value?.rounds[0] > 2
        tally.again += many.value?.rounds.length > 1
        tally.errors += Boolean(one.error)
      },
    ),
    { numRuns: 2 * fc.readConfigureGlobal().numRuns },
  )
  expect(Math.min(...Object.values(tally))).toBeGreaterThan(40)
})

const items = (count, name = 'i') => repeat(count, (k) => `<${name} k="${k}"/>\n`)
const plain = `<r>${items(9000)}</r>`
const template = ['//*[@k]', { k: '@k', in: '../@n', top: 'name(../..)' }]
const groups = (from) => repeat(5, (n) => `<g n="${from + n}">${items(3000)}</g>`)

test.each([
  ['one list', plain, 1],
  ['another element after the first', `<r>${items(9000)}${items(9000, 'way')}</r>`, 1],
  ['groups that are larger than a shard', `<r>${groups(0)}</r>`, 2],
  ['such groups in two sections', `<r><new>${groups(0)}</new><old>${groups(5)}</old></r>`, 3],
])('%s: few rounds', async (_, xml, most) => {
  const done = await run(fileOf(xml), template, { shardBytes: 10_000 })
  expect(done.items).toEqual(transformSync(xml, template))
  expect(done.rounds[0]).toBeGreaterThan(10)
  expect(done.rounds.length).toBeLessThanOrEqual(most)
})

test('a cut in a comment costs one shard, and little is read twice', async () => {
  const file = fileOf(`<r>${items(60_000)}<!--${items(20_000)}-->${items(200_000)}</r>`)
  const done = await run(file, ['r/i', '@k'], { shardBytes: 2 ** 20 })
  expect([done.items.length, done.rounds]).toEqual([260_000, [5, 1]])
  expect(file.bytesRead).toBeLessThan(file.size * 1.5)
})

test('records that are larger than the first sample are still cut', async () => {
  const xml = `<r>${repeat(12, (k) => `<i k="${k}">${'<b/>'.repeat(5000)}</i>`)}</r>`
  const done = await run(fileOf(xml), ['r/i', 'count(b)'], { shardBytes: 4096 })
  expect([done.items, done.rounds[0] > 1]).toEqual([Array(12).fill(5000), true])
})

test('text joins into the whole, from a Blob', async () => {
  const options = { shardBytes: 5000, delimiter: ';', bom: true }
  const text = async (format) => (await run(new Blob([plain]), template, { ...options, format })).items.join('')
  expect(await text('csv')).toBe((await collect(toCsv(plain, template, options))).join(''))
  expect((await text('ndjson')).trim().split('\n').map(JSON.parse)).toEqual(transformSync(plain, template))
})

test.each([
  ['gzip', gzipSync(plain)],
  ['a stateful encoding', `<?xml version="1.0" encoding="ISO-2022-JP"?>${plain}`],
  ['a DTD too large for a message', `<!DOCTYPE r [${repeat(9000, (n) => `<!ENTITY e${n} "">`)}]>${plain}`],
])('%s is one shard', async (_, input) => {
  const done = await run(fileOf(input), template, { shardBytes: 1000 })
  expect([done.items.length, done.rounds]).toEqual([9000, [1]])
})

test('entities count toward one limit over all shards', async () => {
  const xml = `<!DOCTYPE r [<!ENTITY e "0123456789">]><r>${'<i>&e;</i>'.repeat(1000)}</r>`
  const options = { shardBytes: 2500, limits: { maxEntityBytes: 9990 } }
  const { error } = await outcomeOf(() => collect(records(xml, ['r/i'], options)))
  await expect(run(fileOf(xml), ['r/i'], options)).rejects.toMatchObject({ ...error, code: 'XML_LIMIT' })
})

test('settle refuses receipts that are missing or of another job', async () => {
  const options = { shardBytes: 50_000 }
  const shards = await split(fileOf(plain), template, options)
  const { receipts } = await run(fileOf(plain), template, options, (all) => all)
  const refusal = (receipt) => thrownBy(() => settle(receipts.with(1, receipt))).message
  expect(refusal(undefined)).toBe('the receipt of shard 1 is missing')
  expect(refusal({ ...receipts[1], version: 2 })).toMatch('format version 2')
  expect(refusal(shards[1])).toMatch('must be what readShard gave')
  expect(refusal(await receiptOf(fileOf(`${plain} `), shards[1], template))).toMatch('another size')
  expect(refusal(await receiptOf(fileOf(plain), shards[1], ['//i']))).toMatch('another template')
  expect(refusal(await receiptOf(fileOf(plain), shards[1], template, { format: 'csv' }))).toMatch('other options')
  expect(refusal((await run(fileOf(plain), template, { shardBytes: 40_000 })).receipts[2])).toMatch('another split')
  expect(thrownBy(() => settle([])).message).toBe('the receipt of shard 0 is missing')
})

test('what is not an error in the input is thrown, and leaves no receipt', async () => {
  const bytes = Buffer.from(plain)
  const [, shard] = await split(fileOf(bytes), template, { shardBytes: 50_000 })
  const readBy = (read, options) => readShard({ size: bytes.length, read }, shard, template, options)
  await expect(collect(readBy((start, end) => bytes.subarray(start, end + 1)))).rejects.toThrow('end is not included')
  await expect(collect(readBy((start, end) => bytes.subarray(start, end - 1)))).rejects.toThrow('1 bytes too few')
  await expect(collect(readBy(() => plain))).rejects.toThrow('must give bytes')
  await expect(collect(readBy(() => Promise.reject(new Error('offline'))))).rejects.toThrow('offline')
  const stalled = readBy(() => new Promise(() => {}), { signal: AbortSignal.timeout(20) })
  await expect(collect(stalled)).rejects.toMatchObject({ name: 'TimeoutError' })
  const left = readShard(fileOf(bytes), shard, template)
  for await (const _ of left) break
  expect([stalled.receipt, left.receipt]).toEqual([undefined, undefined])

  await expect(split(bytes, template)).rejects.toThrow('file must be a Blob or')
  await expect(split(fileOf(bytes), template, { shardBytes: 0 })).rejects.toThrow('shardBytes must be')
  await expect(split(fileOf(bytes), ['//i[2]'])).rejects.toMatchObject({ name: 'TemplateError' })
})
