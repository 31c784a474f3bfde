// The caller's source, of whatever kind: reading it, and closing it however the stream ends.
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

/** A file of which any thread can read any part. */
export interface FileInPlace {
  readonly path: string
  readonly version: FileVersion
  read(start: number, buffer: Uint8Array): Uint8Array
  chunks(start: number, end: number): Iterable<Uint8Array>
}

export interface Origin {
  readonly size?: number
  /** All of a small file, unpacked. */
  readonly whole?: Uint8Array | undefined
  /** The file whose very bytes the chunks are. */
  readonly file?: FileInPlace
  /** Is told how many more bytes have been read. */
  readonly onBytes?: ((count: number) => void) | undefined
  onClose?(): void
}

export class OpenSource {
  /** 0 where it is not known. */
  readonly size: number
  /** Known once it has been read. */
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
    // A file that cannot be opened says so by an event, which would crash the process before reading begins.
    ;(source as NodeStream | undefined)?.on?.('error', ignore)
  }

  async next(): Promise<Chunk | undefined> {
    if (this.#isClosed) return undefined
    this.#iterator ??= this.#open()
    this.#isWaiting = true
    // Like a loop, it does not close an iterator that has ended or thrown.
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

  /** It has been read up to `position`, by whichever thread. */
  reach(position: number): void {
    if (position <= this.#position) return
    this.origin.onBytes?.(position - this.#position)
    this.#position = position
  }

  /** It does not wait for a source that is being waited for, since that may never answer. */
  async close(): Promise<void> {
    this.origin.onClose?.()
    if (this.#isClosed) return
    this.#isClosed = true
    // A Node stream's iterator does nothing before its first read, or during one.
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
