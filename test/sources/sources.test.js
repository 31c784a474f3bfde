import { createReadStream, readdirSync } from 'node:fs'
import { Readable } from 'node:stream'
import { describe, expect, test, vi } from 'vitest'
import { files } from '../../src/files.js'
import { explain, records, toCsv, toNdjson } from '../../src/index.js'
import { readShard, split } from '../../src/shards.js'
import { collect, folderOf } from '../support/helpers.js'

/** Each gives one chunk and then stalls. */
const SOURCES = {
  'a Node stream'() {
    const source = new Readable({ read() {} })
    source.push('<r><i>1</i>')
    return [source, () => source.destroyed]
  },
  'a web stream'() {
    const cancel = vi.fn()
    return [
      new ReadableStream({ start: (stream) => stream.enqueue('<r><i>1</i>'), cancel }),
      () => cancel.mock.calls.length === 1,
    ]
  },
  'an iterator'() {
    const chunks = [{ value: '<r><i>1</i>' }]
    const source = {
      next: () => chunks.pop() ?? new Promise(() => {}),
      return: vi.fn(),
      [Symbol.asyncIterator]: () => source,
    }
    return [source, () => source.return.mock.calls.length === 1]
  },
}

const refused = (iterable, error) => expect(collect(iterable)).rejects.toMatchObject(error)
const stoppedBy = async (signal, stream, source) => {
  const error = await collect(stream(source, ['r/i'], { signal })).catch((error) => error)
  expect(error).toBe(signal.reason)
}
const abortedAfter = (steps) => async (stream, source) => {
  const controller = new AbortController()
  const iterator = stream(source, ['r/i'], { signal: controller.signal })
  if (steps > 0) await iterator.next()
  controller.abort()
}
const WAYS_OUT = {
  'an abort before the first step': abortedAfter(0),
  'an abort while it is paused': abortedAfter(1),
  'leaving the loop': async (stream, source) => {
    for await (const _ of stream(source, ['r/i'])) break
  },
  'return before the first step': (stream, source) => stream(source, ['r/i']).return(),
  'an abort during a stall': (stream, source) => stoppedBy(AbortSignal.timeout(20), stream, source),
  'a signal that is already aborted': (stream, source) => stoppedBy(AbortSignal.abort(), stream, source),
  'a bad template': (stream, source) =>
    refused(stream(source, ['r[']), {
      name: 'TemplateError',
      code: 'TEMPLATE_INVALID',
      message: expect.stringContaining('"r["'),
    }),
  'a bad option': (stream, source) =>
    refused(stream(source, ['r/i'], { strict: 1 }), {
      name: 'TypeError',
      message: 'strict must be true or false, not 1',
    }),
  'bad input': (stream, source) =>
    refused(stream(source, ['r/i'], { limits: { maxDepth: 1 } }), {
      name: 'XmlError',
      code: 'XML_LIMIT',
      line: 1,
      column: 4,
    }),
}

describe.each(Object.entries(SOURCES))('%s is closed', (_, open) => {
  test.each(Object.entries(WAYS_OUT))('by %s', async (_, leave) => {
    for (const stream of [records, toCsv, toNdjson]) {
      const [source, isClosed] = open()
      await leave(stream, source)
      await vi.waitFor(() => expect(isClosed()).toBe(true))
    }
  })
})

test('a missing file is an error of the stream, however late that is read, and does not hide a bad template', async () => {
  const missing = createReadStream('missing.xml')
  const closed = new Promise((resolve) => missing.on('close', resolve))
  const late = records(missing, ['r'])
  await expect(collect(records(createReadStream('missing.xml'), ['r[']))).rejects.toMatchObject({
    name: 'TemplateError',
  })
  await closed
  await expect(collect(late)).rejects.toMatchObject({ code: 'ENOENT' })
})

const long = `<r>${'<i>1</i>'.repeat(100_000)}</r>`

test.skipIf(process.platform !== 'linux')(
  'an abort closes the file of a paused stream, which then rejects',
  async () => {
    const source = files(folderOf({ 'a.xml': long }), { onError() {} })
    const descriptors = () => readdirSync('/proc/self/fd').length
    for (const stream of [records, toCsv]) {
      const controller = new AbortController()
      const iterator = stream(source, ['r/i'], { signal: controller.signal })
      await iterator.next()
      const whileOpen = descriptors()
      controller.abort()
      expect(descriptors()).toBe(whileOpen - 1)
      await expect(iterator.next()).rejects.toBe(controller.signal.reason)
    }
  },
)

test('an abort closes the range that a paused shard is reading', async () => {
  const [bytes, opened, controller] = [Buffer.from(long), [], new AbortController()]
  function read(start, end) {
    opened.push(Readable.from([bytes.subarray(start, end - 1), bytes.subarray(end - 1, end)]))
    return opened.at(-1)
  }
  const file = { size: bytes.length, read }
  const [shard] = await split(file, ['r/i'], { shardBytes: 500_000 })
  await readShard(file, shard, ['r/i'], { signal: controller.signal }).next()
  expect(opened.at(-1).destroyed).toBe(false)
  controller.abort()
  await vi.waitFor(() => expect(opened.at(-1).destroyed).toBe(true))
})

test.each([['a'], [['a']], [['a', '../@b']]])('bytes may be reused once explain has returned: %j', async (template) => {
  for (const asSource of [(bytes) => bytes, (bytes) => bytes.buffer]) {
    const bytes = new TextEncoder().encode('<a>1</a>')
    const expected = await explain(bytes.slice(), template)
    const findings = explain(asSource(bytes), template)
    bytes.fill(0)
    expect(await findings).toEqual(expected)
  }
})
