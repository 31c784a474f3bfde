// Reads any kind of source that a caller may pass, and closes it however the stream ends.
import { wrongType } from '../base/errors.js'
import { asChunk, type Chunk, toChunk } from '../encodings/chunk.js'

interface NodeStream {
  destroy?(): void
  on?(event: 'error', listener: () => void): void
}

const ignore = (): void => {}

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
  #iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined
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
    // Closing a Node stream's iterator has no effect before the first read or during one, so the stream is destroyed.
    if (!this.#iterator || this.#isWaiting) (this.#source as NodeStream | undefined)?.destroy?.()
    const closing = (async () => (this.#iterator ?? this.#open()).return?.())()
    if (this.#iterator && !this.#isWaiting) await closing
    else closing.catch(ignore)
  }

  #open(): AsyncIterator<unknown> | Iterator<unknown> {
    const whole = asChunk(this.#source)
    if (whole !== undefined) return [whole].values()
    const object = Object(this.#source)
    // A web stream's own iterator cannot cancel during a read.
    if (typeof object.getReader === 'function') {
      const reader = (object as ReadableStream).getReader()
      const stop = (): Promise<void> => reader.cancel().finally(() => reader.releaseLock())
      return {
        next: () => reader.read().then((step) => (step.done ? stop().then(() => step) : step)),
        return: () => stop().then(() => ({ done: true, value: undefined })),
      } as AsyncIterator<unknown>
    }
    const iterate = object[Symbol.asyncIterator] ?? object[Symbol.iterator]
    if (!iterate) throw wrongType('source', 'a string, bytes, or an async iterable of those', this.#source)
    return iterate.call(object)
  }
}
