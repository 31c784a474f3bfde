import { checkSignal } from '../base/errors.js'
import type { Batch } from '../engine/record-stream.js'
import type { Tape } from '../engine/tape.js'
import type { StreamOptions } from '../options/types.js'
import type { Build } from '../template/build.js'
import type { RecordTemplate } from '../template/compile.js'
import { FieldState } from '../template/fields.js'

export const SKIPPED = Symbol('skipped')

/** The records on the tapes of a stream's batches. Each is built only when it is taken. */
export class Items {
  left = 0
  /** How many records the stream has had, those that the engine wrote included. */
  count = 0
  #tape!: Tape
  #build!: Build
  /** It may be replaced before the first record is taken. */
  state: FieldState

  constructor(
    private readonly batches: AsyncIterable<Batch>,
    private readonly template: RecordTemplate,
    readonly onInvalid?: StreamOptions['onInvalid'],
  ) {
    this.state = new FieldState(template.fields, onInvalid && (() => {}))
  }

  /** While a batch is the current one, `take` gives the records on its tape. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    for await (const batch of this.batches) {
      this.count += batch.written
      this.left = batch.tape.records
      this.#tape = batch.tape
      if (this.left > 0) this.#build = this.template.recipe.builderFor(batch.tape)
      yield batch
    }
  }

  /** `SKIPPED` for an invalid record, if those are skipped. */
  take(): unknown {
    this.left--
    this.state.trail[0] = this.count++
    const item = this.#build(this.#tape, this.state)
    const { failure } = this.state
    if (!failure) return item
    this.state.failure = undefined
    this.onInvalid?.(failure)
    return SKIPPED
  }
}

export type YieldItems = (items: Items, signal?: AbortSignal) => AsyncIterable<unknown>

/**
 * The generator that `start` makes, but faster where it passes on what `yieldItems` gives: resuming a generator costs
 * more than a small record does, so one that is ready is handed over directly.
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
    // Inside the generator, it would pass for the fault of a file.
    throw: (error) => inTurn(generator.return().then(() => Promise.reject(error))),
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
