// Reads a source for a job that gives one result for the whole document.

import { XmlError } from '../../base/errors.js'
import type { Chunk } from '../../encodings/chunk.js'
import { IncrementalJob } from '../../engine/incremental-job.js'
import { runJob } from '../../engine/job.js'
import { FEED_SIZE, type Job } from '../../engine/reading.js'
import type { Tape } from '../../engine/tape.js'
import { Chunks } from '../../sources/chunks.js'
import { type SizeSettings, streamLimit } from '../../sources/size-limit.js'
import type { OpenSource } from '../../sources/source.js'
import type { ReadContext } from '../stream/stream.js'
import { feedAll } from './incremental.js'

/** Input up to this size is buffered, and goes to the shared engine, which is warm. Larger input is fed in pieces. */
export const MAX_WHOLE_BYTES = 64 * 2 ** 20
/** Roughly what a value of a result takes of JavaScript's heap, with its share of the text. */
const HEAP_BYTES_PER_VALUE = 100

/** This replaces `MAX_WHOLE_BYTES` where the result is text, which takes several times the input's memory. */
export const MAX_WHOLE_TEXT_BYTES = 8 * 2 ** 20

export const tooLarge = (what: string): XmlError => new XmlError(`${what}; stream it with records()`, 'XML_LIMIT', 1, 1)

/** Copies the first chunks, until they exceed `maxBytes` or the input ends. */
async function readAhead(input: Chunks, maxBytes: number): Promise<{ chunks: Buffer[]; size: number }> {
  const chunks: Buffer[] = []
  let size = 0
  while (size <= maxBytes && !input.hasEnded) {
    if (input.ready === 0) await input.wait()
    else size += chunks[chunks.push(Buffer.from(input.take(FEED_SIZE) as Uint8Array)) - 1].length
  }
  return { chunks, size }
}

/** Reads the start of an input whose result is text. For a small input, that is all of it. */
export async function readHead(
  source: OpenSource,
  input: Chunks,
): Promise<{ chunks: Buffer[]; size: number; isAll: boolean }> {
  const { chunks, size } = await readAhead(input, source.size > MAX_WHOLE_TEXT_BYTES ? 0 : MAX_WHOLE_TEXT_BYTES)
  return { chunks, size: Math.max(size, source.size), isAll: input.hasEnded && !input.hasFailed }
}

/** The chunks of `source`, which end with an error beyond `maxBytes` or `maxTotalBytes`. */
export function limitedChunks(source: OpenSource, limits: SizeSettings, onTaken?: (portion: Chunk) => void): Chunks {
  const { maxBytes } = limits
  let size = 0
  function count(portion: Chunk): void {
    size += portion.length
    if (size > maxBytes) throw tooLarge(`the input is larger than limits.maxBytes (${maxBytes})`)
    onTaken?.(portion)
  }
  return new Chunks(source, undefined, count, streamLimit(limits))
}

/** Reads all of `source`. It stops at the limits, since a small gzipped file can hold any amount. */
export async function readWhole(source: OpenSource, limits: SizeSettings): Promise<Buffer> {
  const input = limitedChunks(source, limits)
  const { chunks } = await readAhead(input, Infinity).finally(() => input.close())
  // Windows does not replace a file that is open.
  await source.close()
  input.check()
  return Buffer.concat(chunks)
}

/** Adapts `job` to input of at least `expectedBytes`, whose limit `limitedChunks` already enforces. */
export const inPieces = (job: Job, expectedBytes: number): Job => ({
  ...job,
  expectedBytes,
  settings: { ...job.settings, maxBytes: Infinity },
})

/** Feeds `job` the `head` that was read ahead, which it empties to free the memory, and then the `rest`. */
export async function readInPieces(job: Job, head: Buffer[], rest: Chunks): Promise<IncrementalJob> {
  const incremental = new IncrementalJob(job)
  for (const chunk of head.splice(0)) incremental.feed(chunk)
  await feedAll(incremental, rest)
  return incremental
}

/** Runs `job` on input of any size. Only what the job keeps of it has to fit in memory. */
export async function runWhole(source: OpenSource, job: Job, readContext: ReadContext): Promise<Tape> {
  const input = limitedChunks(source, job.settings, (portion) => readContext.sample?.add(portion))
  try {
    const { chunks, size } = await readAhead(input, MAX_WHOLE_BYTES)
    if (input.hasEnded && !input.hasFailed) return runJob(job, Buffer.concat(chunks.splice(0))).owned()

    const tape = (await readInPieces(inPieces(job, size), chunks, input)).finish()
    const { getHeapStatistics } = await import('node:v8')
    if (tape.valuesLeft * HEAP_BYTES_PER_VALUE > getHeapStatistics().total_available_size)
      throw tooLarge('the result is too large to hold in memory')
    return tape
  } finally {
    input.close()
  }
}
