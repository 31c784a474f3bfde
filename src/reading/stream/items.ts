import { untilAborted } from '../../base/abort.js'
import { checkSignal, type TemplateError } from '../../base/errors.js'
import { isThenable } from '../../base/values.js'
import type { Batch } from '../../engine/record-stream.js'
import type { Tape } from '../../engine/tape.js'
import type { StreamOptions } from '../../options/types.js'
import type { Build } from '../../template/build.js'
import type { RecordTemplate } from '../../template/compile.js'
import { FieldState } from '../../template/fields.js'

export const SKIPPED = Symbol('skipped')

/** The records on the tapes of a stream's batches. Each is built only when it is taken. */
export class Items {
  left = 0
  /** How many records the stream has had, those that the engine wrote included. */
  count = 0
  #tape!: Tape
  #build!: Build
  /** The promise that `onInvalid` has returned, and how many records of the batch wait for it. */
  #pending: { readonly promise: Promise<unknown>; readonly left: number } | undefined
  /** It may be replaced before the first record is taken. */
  state: FieldState

  constructor(
    private readonly batches: AsyncIterable<Batch>,
    private readonly template: RecordTemplate,
    readonly onInvalid?: StreamOptions['onInvalid'],
    private readonly signal?: AbortSignal,
  ) {
    this.state = new FieldState(template.fields, onInvalid && (() => {}))
  }

  /** While a batch is the current one, `take` gives the records on its tape. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    for await (const batch of this.batches) {
      this.count += batch.written
      this.left = batch.tape.records
      this.#tape = batch.tape
      if (this.left > 0) this.#build = this.template.builders.builderFor(batch.tape)
      yield batch
      while (this.#pending) {
        const { promise, left } = this.#pending
        this.#pending = undefined
        await (this.signal ? untilAborted(promise, this.signal, () => {}) : promise)
        this.left = left
        yield { text: undefined, written: 0, guarded: 0, tape: batch.tape }
      }
    }
  }

  /** Builds the next record. It gives `SKIPPED` for an invalid one, if there is an `onInvalid`. */
  take(): unknown {
    this.left--
    this.state.trail[0] = this.count++
    const item = this.#build(this.#tape, this.state)
    const { failure } = this.state
    if (!failure) return item
    this.state.failure = undefined
    this.skip(failure)
    return SKIPPED
  }

  /** Calls `onInvalid`. If that returns a promise, the rest of the batch waits until it has settled. */
  skip(error: TemplateError): void {
    const result = this.onInvalid?.(error)
    if (!isThenable(result)) return
    const promise = Promise.resolve(result)
    // It may reject while the stream is paused, before anything awaits it.
    promise.catch(() => {})
    this.#pending = { promise, left: this.left }
    this.left = 0
  }
}

export type YieldItems = (items: Items, signal?: AbortSignal) => AsyncIterable<unknown>

/**
 * Wraps the generator that `start` makes. Resuming a generator costs more than building a small record, so a record
 * that is ready in the batch of `yieldItems` is returned directly.
 */
export function itemIterator(
  start: (yieldItems: YieldItems) => AsyncGenerator<unknown, void>,
): AsyncIterableIterator<unknown> {
  let ready: Items | undefined
  let stop: AbortSignal | undefined
  let unanswered = 0

  const generator = start(async function* (items, signal) {
    ready = items
    stop = signal
    try {
      for await (const _ of items) {
        while (items.left > 0) {
          checkSignal(signal)
          const item = items.take()
          if (item !== SKIPPED) yield item
        }
      }
    } finally {
      ready = undefined
    }
  })

  function inTurn<T>(answer: Promise<T>): Promise<T> {
    unanswered++
    return answer.finally(() => unanswered--)
  }

  return {
    next() {
      if (unanswered > 0 || !ready?.left || stop?.aborted) return inTurn(generator.next())
      try {
        const value = ready.take()
        return value === SKIPPED ? inTurn(generator.next()) : Promise.resolve({ done: false, value })
      } catch (error) {
        return inTurn(generator.throw(error))
      }
    },
    return: (value) => inTurn(generator.return(value)),
    // An error that is thrown inside the generator would be reported as the error of a file.
    throw: (error) => inTurn(generator.return().then(() => Promise.reject(error))),
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
