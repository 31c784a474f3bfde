// Input for the commands that give one result for a whole file.
import { XmlError } from '../base/errors.js'
import { TimeSlice } from '../base/time-slices.js'
import type { Chunk } from '../encodings/chunk.js'
import { GradualJob } from '../engine/gradual-job.js'
import { type Job, PIECE_SIZE } from '../engine/reading.js'
import { Input } from '../sources/chunks.js'
import type { InputFile } from '../sources/files.js'
import { GzipError } from '../sources/gzip.js'
import { dispatch, type Reader } from './dispatch.js'

/** Input up to this size is read first and then given to the pool. Larger input is never held whole. */
const MOST_HELD_BYTES = 64 * 2 ** 20
/** Roughly what a value of a result takes of JavaScript's heap, with its share of the text. */
const HEAP_BYTES_PER_VALUE = 100

export const tooLarge = (what: string): XmlError =>
  new XmlError(`${what}; stream it with xmlsift records`, 'XML_LIMIT', 1, 1)

/** Copies of the first chunks, up to `most` bytes and one chunk. */
async function readAhead(input: Input, most: number): Promise<{ chunks: Buffer[]; size: number }> {
  const chunks: Buffer[] = []
  let size = 0
  while (size <= most && !input.hasEnded) {
    if (input.ready === 0) await input.wait()
    else size += chunks[chunks.push(Buffer.from(input.take(PIECE_SIZE) as Uint8Array)) - 1].length
  }
  return { chunks, size }
}

/** Stops at `maxBytes`, since a small gzipped file can hold any amount. */
export async function readWhole({ source }: InputFile, maxBytes: number): Promise<Buffer> {
  const input = new Input(source, undefined)
  const { chunks, size } = await readAhead(input, maxBytes).finally(() => input.close())
  input.check()
  if (size > maxBytes) throw tooLarge(`the input is larger than --max-bytes (${maxBytes})`)
  return Buffer.concat(chunks)
}

/** Runs `job` on input of any size. Only what the job keeps of it has to fit in memory. */
export async function runOnFile<T>(
  { source }: InputFile,
  job: Job,
  reader: Reader<T>,
  onInput?: (portion: Chunk) => void,
): Promise<T> {
  const { maxBytes } = job.settings
  let size = 0
  const input = new Input(source, undefined, (portion) => {
    size += portion.length
    if (size > maxBytes) throw tooLarge(`the input is larger than --max-bytes (${maxBytes})`)
    onInput?.(portion)
  })
  try {
    const { chunks } = await readAhead(input, MOST_HELD_BYTES)
    if (input.hasEnded && !input.hasFailed)
      return await dispatch(job, Buffer.concat(chunks.splice(0)), undefined, reader)

    const gradual = new GradualJob({ ...job, settings: { ...job.settings, maxBytes: Infinity } })
    for (const chunk of chunks.splice(0)) gradual.feed(chunk)
    await feedAll(gradual, input)
    const tape = gradual.finish()
    const { getHeapStatistics } = await import('node:v8')
    if (tape.valuesLeft * HEAP_BYTES_PER_VALUE > getHeapStatistics().total_available_size)
      throw tooLarge('the result is too large to hold in memory')
    return reader.read(tape)
  } finally {
    input.close()
  }
}

/** Gives `job` the rest of `input`, to its end. */
export async function feedAll(job: GradualJob, input: Input): Promise<void> {
  const slice = new TimeSlice()
  while (!input.hasEnded) {
    if (slice.isOver) await slice.renew()
    input.checkSignal()
    if (input.ready > 0) job.feed(input.take(PIECE_SIZE))
    else await input.wait()
  }
  try {
    input.check()
  } catch (error) {
    throw error instanceof GzipError ? job.abandon(error.problem) : error
  }
  job.feed('', true)
}
