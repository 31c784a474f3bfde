// Reads any source whole, for the functions that need all of a document at once.
import { checkSignal, XmlError } from '../base/errors.js'
import { TimeSlice } from '../base/time-slices.js'
import { asChunk, type Chunk } from '../encodings/chunk.js'
import { Chunks } from './chunks.js'
import { GzipError } from './gzip.js'
import { type SizeSettings, wholeLimit } from './size-limit.js'
import { OpenSource } from './source.js'

export interface WholeSource {
  /** The unpacked bytes, or a string if the source gave only text. */
  readonly content: Chunk
  /** The encoding that the source's Content-Type names. The `encoding` option outranks it. */
  readonly charset: string | undefined
}

/** Copies chunks into one, since a source may reuse its buffer. Text among bytes is written as UTF-8. */
class ChunkJoiner {
  #bytes = new Uint8Array(0)
  #size = 0
  #text = ''

  constructor(private readonly maxBytes: number) {}

  add(chunk: Chunk): void {
    if (typeof chunk === 'string') {
      this.#text += chunk
      return
    }
    this.#flushText()
    this.#append(chunk)
  }

  finish(): Chunk {
    if (this.#size === 0) return this.#text
    this.#flushText()
    return this.#bytes.subarray(0, this.#size)
  }

  #flushText(): void {
    if (this.#text) this.#append(new TextEncoder().encode(this.#text))
    this.#text = ''
  }

  #append(chunk: Uint8Array): void {
    const size = this.#size + chunk.length
    if (size > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(size, Math.min(2 * this.#bytes.length, this.maxBytes)))
      larger.set(this.#bytes.subarray(0, this.#size))
      this.#bytes = larger
    }
    this.#bytes.set(chunk, this.#size)
    this.#size = size
  }
}

async function join(input: Chunks, maxBytes: number): Promise<Chunk> {
  const [joiner, slice] = [new ChunkJoiner(maxBytes), new TimeSlice()]
  try {
    for (checkSignal(input.signal); !input.hasEnded; checkSignal(input.signal)) {
      if (input.ready > 0) joiner.add(input.take(input.ready))
      else await (slice.isOver ? slice.renew() : input.wait())
    }
    input.check()
    return joiner.finish()
  } catch (error) {
    if (!(error instanceof GzipError)) throw error
    throw new XmlError(`${error.message}; ${error.problem.hint}`, 'XML_ENCODING', 1, 1)
  } finally {
    input.close()
  }
}

/** Presents an open file as a source that `readSource` takes. */
export async function* chunksOf(source: OpenSource): AsyncGenerator<Chunk> {
  for (let chunk = await source.next(); chunk !== undefined; chunk = await source.next()) yield chunk
}

/**
 * Reads all of `source` within the limits, unpacks gzip, and closes the source however that ends. `prepare` checks the
 * call's other arguments. It runs before this returns, and the source is closed if it throws. The result includes
 * what it gave.
 */
export async function readSource<Call extends { settings: SizeSettings; signal?: AbortSignal | undefined }>(
  source: unknown,
  prepare: () => Call,
): Promise<Call & WholeSource> {
  const chunk = asChunk(source)
  // The caller may reuse its bytes as soon as the call returns.
  const open = new OpenSource(typeof chunk === 'object' ? new Uint8Array(chunk) : source)
  try {
    const call = prepare()
    const limit = wholeLimit(call.settings)
    const content = await join(new Chunks(open, call.signal, undefined, limit), limit.bytes)
    return { ...call, content, charset: open.charset }
  } finally {
    // An error from closing must not hide the outcome.
    await open.close().catch(() => {})
  }
}
