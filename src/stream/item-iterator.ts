import type { Batch } from '../engine/record-stream.js'
import { type Items, SKIPPED } from '../reading/items.js'

/** Yields the items of some batches. */
export type YieldItems = (items: Items, batches: AsyncIterable<Batch>, signal?: AbortSignal) => AsyncIterable<unknown>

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

  const generator = start(async function* (items, batches, signal) {
    ready = items
    stop = signal
    try {
      for await (const batch of batches) {
        items.load(batch)
        while (items.left > 0) {
          if (signal?.aborted) throw signal.reason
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
    throw: (error) => inTurn(generator.throw(error)),
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
