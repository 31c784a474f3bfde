import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { describe, expect, test, vi } from 'vitest'
import { records, toCsv, toNdjson } from '../../src/index.js'
import { collect } from '../support/helpers.js'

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

const refused = (iterable) => expect(collect(iterable)).rejects.toThrow()
const WAYS_OUT = {
  'leaving the loop': async (stream, source) => {
    for await (const _ of stream(source, ['r/i'])) break
  },
  'return before the first step': (stream, source) => stream(source, ['r/i']).return(),
  'an abort during a stall': (stream, source) => refused(stream(source, ['r/i'], { signal: AbortSignal.timeout(20) })),
  'a signal that is already aborted': (stream, source) =>
    refused(stream(source, ['r/i'], { signal: AbortSignal.abort() })),
  'a bad template': (stream, source) => refused(stream(source, ['r['])),
  'a bad option': (stream, source) => refused(stream(source, ['r/i'], { strict: 1 })),
  'bad input': (stream, source) => refused(stream(source, ['r/i'], { limits: { maxDepth: 1 } })),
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
  const late = records(createReadStream('missing.xml'), ['r'])
  await expect(collect(records(createReadStream('missing.xml'), ['r[']))).rejects.toMatchObject({
    name: 'TemplateError',
  })
  await new Promise((resolve) => setTimeout(resolve, 30))
  await expect(collect(late)).rejects.toMatchObject({ code: 'ENOENT' })
})
