// Input for the commands that give one result for a whole file.
import { Engine } from '../engine/engine.js'
import { type Job, PIECE_SIZE, Reading } from '../engine/reading.js'
import { XmlError } from '../errors.js'
import { dispatch, type Reader } from '../pool/dispatch.js'
import { GzipError } from '../stream/gzip-error.js'
import { Input } from '../stream/input.js'
import type { InputFile } from './input.js'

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
export async function runOnFile<T>({ source }: InputFile, job: Job, reader: Reader<T>): Promise<T> {
  const input = new Input(source, undefined)
  try {
    let { chunks, size } = await readAhead(input, Math.min(MOST_HELD_BYTES, job.settings.maxBytes))
    if (input.hasEnded && !input.hasFailed) return await dispatch(job, Buffer.concat(chunks), undefined, reader)

    const engine = new Engine()
    const reading = engine.guard(
      () => new Reading(engine, { ...job, settings: { ...job.settings, maxBytes: Infinity } }),
    )
    const feed = (chunk: Uint8Array, last = false): void => {
      if (!engine.guard(() => reading.feed(chunk, last))) throw reading.fault()
    }
    while (chunks.length > 0) {
      if (size > job.settings.maxBytes)
        throw tooLarge(`the input is larger than --max-bytes (${job.settings.maxBytes})`)
      for (const chunk of chunks) feed(chunk)
      const more = await readAhead(input, 0)
      chunks = more.chunks
      size += more.size
    }
    try {
      input.check()
    } catch (error) {
      if (!(error instanceof GzipError)) throw error
      reading.abandon(error.problem)
      throw reading.fault()
    }
    feed(new Uint8Array(0), true)
    const tape = engine.guard(() => {
      if (!engine.exports.finish()) throw engine.fault()
      return engine.tape()
    })
    const { getHeapStatistics } = await import('node:v8')
    if (tape.valuesLeft * HEAP_BYTES_PER_VALUE > getHeapStatistics().total_available_size)
      throw tooLarge('the result is too large to hold in memory')
    return reader.read(tape)
  } finally {
    input.close()
  }
}
