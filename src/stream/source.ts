import { untilAborted } from '../abort.js'
import { wrongType } from '../errors.js'
import { asChunk, type Chunk, joinBytes, toChunk } from '../input/chunk.js'
import { isGzip } from '../input/detect.js'
import { gunzip } from './gunzip.node.js'

type Chunks = AsyncIterable<unknown> | Iterable<unknown>

/** A wait for the next chunk can be endless, so it ends with the signal. */
async function* abortable(chunks: AsyncIterable<unknown>, signal: AbortSignal): AsyncGenerator<unknown> {
  const iterator = chunks[Symbol.asyncIterator]()
  // A Node stream's iterator would not return until its pending read did.
  const stop = (): void => (chunks as { destroy?(): void }).destroy?.()
  try {
    for (;;) {
      const next = await untilAborted(Promise.resolve(iterator.next()), signal, stop)
      if (next.done) return
      yield next.value
    }
  } finally {
    const closed = Promise.resolve(iterator.return?.())
    if (signal.aborted) closed.catch(() => {})
    else await closed
  }
}

async function* checked(chunks: Chunks): AsyncGenerator<Chunk> {
  for await (const chunk of chunks) yield toChunk(chunk, 'each chunk of source')
}

function open(source: unknown, signal: AbortSignal | undefined): Chunks {
  const whole = asChunk(source)
  if (whole !== undefined) return [whole]
  const object = Object(source)
  if (Symbol.asyncIterator in object) return signal ? abortable(object, signal) : object
  if (Symbol.iterator in object) return object
  throw wrongType('source', 'a string, bytes, or an async iterable of those', source)
}

async function* bytesOf(head: Uint8Array, rest: AsyncIterable<Chunk>): AsyncGenerator<Uint8Array> {
  yield head
  for await (const chunk of rest) {
    if (typeof chunk === 'string') throw wrongType('each chunk of a gzipped source', 'bytes', chunk)
    yield chunk
  }
}

/** The chunks of `source`, unzipped if they start as gzip does. Leaving early closes the source. */
export async function* chunksOf(source: unknown, signal?: AbortSignal): AsyncGenerator<Chunk> {
  const chunks = checked(open(source, signal))
  try {
    let head: Uint8Array = new Uint8Array(0)
    while (head.length < 2) {
      const { done, value } = await chunks.next()
      if (done || typeof value === 'string') {
        if (head.length > 0) yield head
        if (!done) yield value
        return yield* chunks
      }
      head = head.length === 0 && value.length >= 2 ? value : joinBytes(head, value)
    }
    if (isGzip(head)) return yield* gunzip(bytesOf(head, chunks))
    yield head
    yield* chunks
  } finally {
    await chunks.return(undefined)
  }
}
