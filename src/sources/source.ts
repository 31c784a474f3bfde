// Reads any kind of source that a caller may pass, and closes it however the stream ends.
import { wrongType } from '../base/errors.js'
import { nextTurn } from '../base/time-slices.js'
import { asChunk, type Chunk, toChunk } from '../encodings/chunk.js'
import { bodyOf, charsetOf, isServerRequest } from './http.js'

interface NodeStream {
  destroy?(): void
  on?(event: 'error', listener: () => void): void
}

const SOURCE_KINDS = 'a string, bytes, a stream, an iterable of chunks, a Blob, a Response or a Request'

const ignore = (): void => {}

type ChunkIterator = AsyncIterator<unknown> | Iterator<unknown>

/** A web stream's own iterator cannot cancel during a read, and some browsers lack it. */
function iterateWebStream(stream: ReadableStream): ChunkIterator {
  const reader = stream.getReader()
  const stop = (): Promise<void> => reader.cancel().finally(() => reader.releaseLock())
  return {
    next: () => reader.read().then((step) => (step.done ? stop().then(() => step) : step)),
    // Cancelling the body of a clone settles only when the other copy is done with, so it gets just one turn.
    return: () => Promise.race([stop(), nextTurn()]).then(() => ({ done: true, value: undefined })),
  } as AsyncIterator<unknown>
}

export interface FileVersion {
  readonly size: number
  readonly mtimeMs: number
  readonly ino: number
}

/** A file in which any thread can read any range. */
export interface FileInPlace {
  readonly path: string
  readonly version: FileVersion
  read(start: number, buffer: Uint8Array): Uint8Array
  chunks(start: number, end: number): Iterable<Uint8Array>
}

export interface Origin {
  readonly size?: number
  /** The whole content of a small file, decompressed. */
  readonly whole?: Uint8Array | undefined
  /** The file that the chunks come from, byte for byte. */
  readonly file?: FileInPlace
  /** Called with the number of bytes read since the last call. */
  readonly onBytes?: ((count: number) => void) | undefined
  onClose?(): void
}

export class OpenSource {
  /** The size in bytes, or 0 if it is unknown. */
  readonly size: number
  /** Whether the source is gzipped. It is set once the first bytes have been read. */
  isGzipped = false
  #position = 0
  readonly #source: unknown
  /** What gives the chunks, once the source is open. It differs from the source for a message or a blob. */
  #body: unknown
  #iterator: ChunkIterator | undefined
  #isWaiting = false
  #isClosed = false

  constructor(
    source: unknown,
    readonly origin: Origin = {},
  ) {
    this.size = origin.size ?? 0
    this.#source = source
    // A Node stream that fails to open emits an error, which would crash the process before reading begins.
    ;(source as NodeStream | undefined)?.on?.('error', ignore)
  }

  /** The encoding that the source's Content-Type names. */
  get charset(): string | undefined {
    return charsetOf(this.#source)
  }

  async next(): Promise<Chunk | undefined> {
    if (this.#isClosed) return undefined
    this.#iterator ??= this.#open()
    this.#isWaiting = true
    // As in a for-await loop, an iterator that has ended or thrown is not closed.
    let step: IteratorResult<unknown> | undefined
    try {
      step = await this.#iterator.next()
    } finally {
      this.#isWaiting = false
      this.#isClosed ||= !step || step.done === true
    }
    if (step.done) return undefined
    const chunk = toChunk(step.value instanceof Promise ? await step.value : step.value, 'each chunk of source')
    this.reach(this.origin.whole ? this.size : this.#position + chunk.length)
    return chunk
  }

  /** Reports progress: the source has been read up to `position`, by this thread or another. */
  reach(position: number): void {
    if (position <= this.#position) return
    this.origin.onBytes?.(position - this.#position)
    this.#position = position
  }

  /** Closes the source. If a read is pending, it does not wait, because that read may never finish. */
  async close(): Promise<void> {
    this.origin.onClose?.()
    if (this.#isClosed) return
    this.#isClosed = true
    if (isServerRequest(this.#source)) return void this.#discardRest().catch(ignore)
    const closing = (async () => (this.#iterator ?? this.#open()).return?.())()
    if (this.#iterator && !this.#isWaiting) return void (await closing)
    closing.catch(ignore)
    // Closing a Node stream's iterator has no effect before the first read or during one, so the stream is destroyed.
    ;((this.#body ?? this.#source) as NodeStream | undefined)?.destroy?.()
  }

  /**
   * Drops the rest of a server's request, as Node does with a body that nobody reads. Destroying the request would
   * end its connection before the handler can answer, or stall the next request on it.
   */
  async #discardRest(): Promise<void> {
    const iterator = this.#iterator ?? this.#open()
    while (!(await iterator.next()).done);
  }

  #open(): ChunkIterator {
    this.#body = bodyOf(this.#source)
    const whole = asChunk(this.#body)
    if (whole !== undefined) return [whole].values()
    const object = Object(this.#body)
    if (typeof object.getReader === 'function') return iterateWebStream(object)
    const iterate = object[Symbol.asyncIterator] ?? object[Symbol.iterator]
    if (!iterate) throw wrongType('source', SOURCE_KINDS, this.#source)
    return iterate.call(object)
  }
}
