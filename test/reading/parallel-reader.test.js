import { createRequire } from 'node:module'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { jsonFormat, textOfJob } from '../../src/writers/text.js'
import { anyExport, exportForm, exportOptions, exportTemplate } from '../support/exports.js'
import { collect, inChunks, inOwnProcess, outcomeOf } from '../support/helpers.js'
import { workersOf } from '../support/workers.js'

async function textAndError(source, template, options, byEngine, workers) {
  const settings = readSettings(options)
  const compiled = compileForRecords(template, settings)
  const format = jsonFormat(compiled, '', '\n')
  let all = ''
  const { error } = await outcomeOf(async () => {
    const chosen = byEngine ? format : { ...format, program: undefined }
    for await (const text of textOfJob(
      { inputs: onlyInput(new OpenSource(source)), template: compiled, settings, workers },
      chosen,
    ))
      all += Buffer.from(text)
  })
  return { all, error }
}

test('pieces of a few bytes give what one thread gives, up to the same error at the same place', async () => {
  const tally = { proved: 0, errors: 0 }
  const sizes = fc.record({
    piece: fc.integer({ min: 16, max: 200 }),
    chunk: fc.integer({ min: 1, max: 300 }),
    workers: fc.integer({ min: 1, max: 3 }),
  })
  await fc.assert(
    fc.asyncProperty(
      anyExport,
      exportForm,
      exportTemplate,
      exportOptions,
      sizes,
      fc.boolean(),
      async (xml, form, template, options, size, byEngine) => {
        fc.pre(!outcomeOf(() => compileForRecords(template, readSettings(undefined))).error)
        const input = form(xml)
        const one = await textAndError(input, template, options, byEngine)
        const many = await textAndError(
          inChunks(input, size.chunk),
          template,
          options,
          byEngine,
          workersOf(size.piece, size.workers, tally),
        )
        // Even on one thread, the chunks decide when a record is found too large, and how much stray text is quoted.
        const isLoose = [one, many].some(({ error }) => /maxBytes|outside the root/.test(error?.message))
        const comparable = ({ all, error }) => [all, isLoose ? error?.name : error]
        expect(comparable(many)).toEqual(comparable(one))
        tally.errors += Boolean(one.error)
      },
    ),
    { numRuns: 4 * fc.readConfigureGlobal().numRuns },
  )
  expect(tally.proved).toBeGreaterThan(500)
  expect(tally.errors).toBeGreaterThan(200)
})

// The rest is on the built package, since a worker needs its files.
const built = createRequire(import.meta.url)('xmlsift')
afterAll(() => built.destroy())

const COUNT = 400_000
const large = `<r>\n${Array.from({ length: COUNT }, (_, k) => `<i k="${k}"><t>Zoë, the item number ${k}</t></i>\n`).join('')}</r>`
const template = ['r/i', { k: 'number(@k)', t: 't' }]

test.each([
  ['a string', () => large],
  ['chunks', () => inChunks(Buffer.from(large), 50_001)],
  ['gzip', () => gzipSync(large, { level: 1 })],
])('real workers read %s as one thread does', async (_, source) => {
  const expected = built
    .transformSync(large, template)
    .map((item) => `${JSON.stringify(item)}\n`)
    .join('')
  expect((await collect(built.toNdjson(source(), template))).join('') === expected).toBe(true)
})

test('a missing value far into a file has its index, after every record before it', async () => {
  const broken = large.replace('<t>Zoë, the item number 390000</t>', '')
  let lines = 0
  async function read() {
    for await (const text of built.toCsv(broken, ['r/i', built.field('t', { required: true })]))
      lines += text.split('\n').length - 1
  }
  await expect(read()).rejects.toMatchObject({ code: 'VALUE_REQUIRED', path: '[390000]' })
  expect(lines).toBe(390_001)
})

test('workers take a fast source and read only a few pieces ahead; a stall holds back no record and no exit', async () => {
  const outcome = await inOwnProcess(async (x, workers) => {
    const block = Buffer.from('<i><t>some text</t></i>'.repeat(10_000))
    let [given, seen, ahead] = [0, 0, 0]
    async function* source() {
      yield Buffer.from('<r>')
      for (; given < 300; given++) yield block
      await new Promise(() => {})
    }
    for await (const _ of x.records(source(), ['r/i', 't'])) {
      ahead = Math.max(ahead, given * 10_000 - seen)
      if (++seen === 3e6) break
    }
    return [workers() > 0, ahead * 23 < 30e6, seen]
  })
  expect(outcome).toEqual([true, true, 3e6])
})
