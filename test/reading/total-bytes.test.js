import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { files } from '../../src/files.js'
import { parse, records, transformSync } from '../../src/index.js'
import { readRecords, recordJob } from '../../src/reading/stream/records.js'
import { readShard, settle, split } from '../../src/shards.js'
import { withInputs } from '../../src/sources/inputs.js'
import { collect, folderOf, inChunks, root, run } from '../support/helpers.js'
import { workersOf } from '../support/workers.js'
import { zipOf } from '../support/zips.js'

const item = '<i>é€📦</i>'
const listOf = (count) => `<r>${item.repeat(count)}</r>`
const sizeOf = Buffer.byteLength

async function countAndError(source, maxTotalBytes, workers) {
  let count = 0
  async function* take(items) {
    for await (const _ of items) for (; items.left > 0; count++) yield items.take()
  }
  const read = (inputs) =>
    collect(readRecords({ ...recordJob(inputs, ['r/i'], { limits: { maxTotalBytes } }), workers }, undefined, take))
  const error = await withInputs(source, read).then(
    () => undefined,
    ({ message }) => message,
  )
  return { count, error }
}

test('a stream gives the records within the limit, whatever its form and the threads', async () => {
  const xml = listOf(60)
  const folder = folderOf({ 'a.xml': xml, 'a.xml.gz': gzipSync(xml), 'a.zip': zipOf([['a.xml', xml]]) })
  const forms = [
    (size) => inChunks(xml, size),
    (size) => inChunks(Buffer.from(xml), size),
    (size) => inChunks(gzipSync(xml), size),
    ...['a.xml', 'a.xml.gz', 'a.zip'].map((name) => () => files(join(folder, name))),
  ]
  const limits = fc.oneof(fc.integer({ min: 3, max: sizeOf(xml) }), fc.constantFrom(sizeOf(xml) - 1, sizeOf(xml)))
  const sizes = fc.integer({ min: 1, max: 300 })
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...forms), limits, sizes, fc.nat(3), async (form, limit, size, threads) => {
      expect(await countAndError(form(size), limit, threads ? workersOf(64, threads) : null)).toEqual({
        count: Math.floor((limit - '<r>'.length) / sizeOf(item)),
        error: limit < sizeOf(xml) ? expect.stringContaining(`limits.maxTotalBytes (${limit})`) : undefined,
      })
    }),
  )
})

test('a file that workers would read in ranges stops at the limit', async () => {
  const xml = listOf(50_000)
  const source = () => files(join(folderOf({ 'a.xml': xml }), 'a.xml'))
  expect(await countAndError(source(), sizeOf(xml), workersOf(2 ** 14, 2))).toEqual({ count: 50_000 })
  expect(await countAndError(source(), 3 + 40_000 * sizeOf(item), workersOf(2 ** 14, 2))).toEqual({
    count: 40_000,
    error: expect.stringContaining('limits.maxTotalBytes'),
  })
})

test('each of several files has the limit to itself', async () => {
  const folder = folderOf({ 'a.xml': listOf(2), 'b.xml': listOf(9), 'c.xml': listOf(2) })
  const failed = []
  const source = files(folder, { onError: ({ code }, file) => failed.push([code, file.slice(-5)]) })
  const options = { limits: { maxTotalBytes: sizeOf(listOf(2)) } }
  expect(await collect(records(source, ['r/i'], options))).toHaveLength(6)
  expect(failed).toEqual([['XML_LIMIT', 'b.xml']])
})

test('it bounds a whole document too', () => {
  const [xml, limits] = [listOf(1), (less) => ({ limits: { maxTotalBytes: sizeOf(xml) - less } })]
  expect(transformSync(xml, 'r', limits(0))).toBe('é€📦')
  expect(() => transformSync(xml, 'r', limits(1))).toThrow('limits.maxTotalBytes')
  expect(() => parse(xml, limits(1))).toThrow('limits.maxTotalBytes')
  expect(() => parse(xml, { limits: { maxTotalBytes: 0 } })).toThrow('limits.maxTotalBytes must be')
})

test('it bounds a file that is read in shards', async () => {
  const [file, options] = [new Blob([listOf(50_000)]), { limits: { maxTotalBytes: 500_000 } }]
  async function read() {
    const receipts = []
    for (const shard of await split(file, ['r/i'], { shardBytes: 2 ** 17 })) {
      const reading = readShard(file, shard, ['r/i'], options)
      await collect(reading)
      receipts.push(reading.receipt)
    }
    return settle(receipts)
  }
  await expect(read()).rejects.toThrow('limits.maxTotalBytes')
})

test.each([
  ['records', '--each', 'r/i'],
  ['get', 'r/i'],
  ['json'],
  ['format'],
  ['paths'],
  ['infer'],
  ['remove', 'r/i'],
])('the command %s takes --max-total-bytes', async (...args) => {
  const cli = [join(root, 'dist/node/cli.js'), ...args, '--max-total-bytes', '100']
  expect(await run(process.execPath, cli, { input: gzipSync(listOf(99)) })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the input is larger than --max-total-bytes (100)'),
  })
})
