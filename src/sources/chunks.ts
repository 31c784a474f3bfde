import { onAbort } from '../base/abort.js'
import { wrongType } from '../base/errors.js'
import { type Chunk, joinBytes, sliceChunk } from '../encodings/chunk.js'
import { isGzip } from '../encodings/detect.js'
import { gunzip } from './gzip.js'
import { checkPackedSize, limited, type SizeLimit } from './size-limit.js'
import type { OpenSource } from './source.js'

async function* bytesOf(head: Uint8Array, rest: OpenSource, limit?: SizeLimit): AsyncGenerator<Uint8Array> {
  let size = 0
  for (let chunk: Chunk | undefined = head; chunk !== undefined; chunk = await rest.next()) {
    if (typeof chunk === 'string') throw wrongType('each chunk of a gzipped source', 'bytes', chunk)
    yield chunk
    size += chunk.length
    checkPackedSize(size, limit)
  }
}

/** Yields the chunks of `source`, decompressed if they start with the gzip signature. */
async function* unpacked(source: OpenSource, limit?: SizeLimit): AsyncGenerator<Chunk, void> {
  let head: Uint8Array = new Uint8Array(0)
  let chunk = await source.next()
  for (; chunk !== undefined && typeof chunk !== 'string'; chunk = await source.next()) {
    head = head.length === 0 && chunk.length >= 2 ? chunk : joinBytes(head, chunk)
    if (head.length < 2) continue
    source.isGzipped = isGzip(head)
    if (source.isGzipped) return yield* gunzip(bytesOf(head, source, limit))
    chunk = ''
    break
  }
  if (head.length > 0) yield head
  for (; chunk !== undefined; chunk = await source.next()) yield chunk
}

/**
 * Reads a source in portions of any size, and decompresses gzip. The next chunk is requested only when the last is used
 * up, so a source may reuse its buffer.
 */
export class Chunks {
  hasEnded = false
  readonly #chunks: AsyncGenerator<Chunk, void>
  readonly #stopListening: (() => void) | undefined
  #chunk: Chunk = ''
  #taken = 0
  #waiting: Promise<void> | undefined
  #wake: (() => void) | undefined
  #failure: { error: unknown } | undefined

  constructor(
    source: OpenSource,
    readonly signal: AbortSignal | undefined,
    private readonly onTaken?: (portion: Chunk) => void,
    limit?: SizeLimit,
  ) {
    this.#chunks = limit ? limited(unpacked(source, limit), limit) : unpacked(source)
    this.#stopListening = signal && onAbort(signal, () => this.#wake?.())
  }

  /** The number of bytes or characters that can be taken without waiting. */
  get ready(): number {
    return this.#chunk.length - this.#taken
  }

  /** Returns about `size` of the ready bytes or characters, without splitting a surrogate pair. */
  peek(size: number): Chunk {
    const chunk = this.#chunk
    const cutsPair = typeof chunk === 'string' && (chunk.charCodeAt(this.#taken + size) & 0xfc00) === 0xdc00
    return sliceChunk(chunk, this.#taken, cutsPair ? size + 1 : size)
  }

  take(size: number): Chunk {
    const portion = this.peek(size)
    this.#taken += portion.length
    this.onTaken?.(portion)
    return portion
  }

  /** Resolves when the source has answered or the signal has aborted. It never rejects; `check` throws instead. */
  wait(): Promise<void> {
    this.#waiting ??= new Promise((resolve) => {
      this.#wake = resolve
      void this.#read()
    })
    return this.#waiting
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined
  }

  /** Throws the source's error, if it has failed. */
  check(): void {
    if (this.#failure) throw this.#failure.error
  }

  close(): void {
    this.#stopListening?.()
    this.#chunks.return().catch(() => {})
  }

  async #read(): Promise<void> {
    try {
      const { done, value } = await this.#chunks.next()
      this.hasEnded = done === true
      this.#chunk = value ?? ''
      this.#taken = 0
    } catch (error) {
      this.hasEnded = true
      this.#failure = { error }
    }
    this.#waiting = undefined
    this.#wake?.()
  }
}
