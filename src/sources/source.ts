// The caller's source, of whatever kind: reading it, and closing it however the stream ends.
import { wrongType } from '../base/errors.js'
import { asChunk, type Chunk, toChunk } from '../encodings/chunk.js'

interface NodeStream {
  destroy?(): void
  on?(event: 'error', listener: () => void): void
}

const ignore = (): void => {}

interface Origin {
  readonly size?: number
  onChunk?(chunk: Chunk): void
  onClose?(): void
}

export class OpenSource {
  /** 0 where it is not known. */
  readonly size: number
  /** Known once it has been read. */
  isGzipped = false
  readonly #source: unknown
  #iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined
  #isWaiting = false
  #isClosed = false

  constructor(
    source: unknown,
    private readonly origin: Origin = {},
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
    this.origin.onChunk?.(chunk)
    return chunk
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

/** The documents of one job. */
export interface Inputs {
  readonly names: readonly string[]
  readonly progress?: Progress | undefined
  open(name: string): OpenSource
  /** Is told the fault of a document. The job goes on with the next, unless this throws. */
  fail(error: unknown, name: string): void
}

export interface Progress {
  records: number | undefined
  begin(name: string, size: number): void
  addBytes(count: number): void
}

export const onlyInput = (source: OpenSource): Inputs => ({
  names: [''],
  open: () => source,
  fail(error) {
    throw error
  },
})

/** Gives `use` the documents of the caller's `source`, and closes that afterwards. */
export function withInputs<T>(source: unknown, use: (inputs: Inputs) => Promise<T>): Promise<T> {
  const open = new OpenSource(source)
  // What became of the work is the thing to tell.
  return use(onlyInput(open)).finally(() => open.close().catch(ignore))
}

/** The same for a generator. It closes `source` on every way out, also before the first step. */
export function fromInputs<T>(
  source: unknown,
  generate: (inputs: Inputs) => AsyncIterable<T>,
): AsyncGenerator<T, void> {
  const open = new OpenSource(source)
  async function* run(): AsyncGenerator<T, void> {
    try {
      // A generator that has not started would skip its `finally`.
      yield undefined as T
      yield* generate(onlyInput(open))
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
