// The caller's source, of whatever kind: reading it, and closing it however the stream ends.
import { wrongType } from '../base/errors.js'
import { asChunk, type Chunk, toChunk } from '../encodings/chunk.js'

interface NodeStream {
  destroy?(): void
  on?(event: 'error', listener: () => void): void
}

const ignore = (): void => {}

export class OpenSource {
  readonly #source: unknown
  #iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined
  #isWaiting = false
  #isClosed = false

  constructor(
    source: unknown,
    private readonly onChunk?: (chunk: Chunk) => void,
  ) {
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
    this.onChunk?.(chunk)
    return chunk
  }

  /** It does not wait for a source that is being waited for, since that may never answer. */
  async close(): Promise<void> {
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

/** Runs a generator on `source`, and closes that on every way out, also before the first step. */
export function closing<T>(source: unknown, generate: (open: OpenSource) => AsyncIterable<T>): AsyncGenerator<T, void> {
  const open = new OpenSource(source)
  async function* run(): AsyncGenerator<T, void> {
    try {
      // A generator that has not started would skip its `finally`.
      yield undefined as T
      yield* generate(open)
    } catch (error) {
      // The first error is the one to tell.
      await open.close().catch(() => {})
      throw error
    } finally {
      await open.close()
    }
  }
  const generator = run()
  void generator.next()
  return generator
}
