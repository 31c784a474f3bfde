import { readSettings, readSignal } from '../options/settings.js'
import type { AsyncOptions, Source } from '../options/types.js'
import { compileForRecords } from '../template/compile.js'
import type { ItemResult, ListTemplate } from '../template/types.js'
import { type Batch, batches } from './batches.js'

/** Yields the items of `transform(source, [path, item])` one by one, in memory bounded by the largest record. */
export function records<const T extends ListTemplate>(
  source: Source,
  template: T,
  options?: AsyncOptions,
): AsyncIterableIterator<ItemResult<T>>
export function records(
  source: Source,
  template: ListTemplate,
  options?: AsyncOptions,
): AsyncIterableIterator<unknown> {
  let signal: AbortSignal | undefined
  let batch: Batch | undefined
  let unanswered = 0

  async function* generate(): AsyncGenerator<unknown> {
    const settings = readSettings(options)
    signal = readSignal(options)
    try {
      for await (batch of batches(source, compileForRecords(template, settings), settings, signal)) {
        while (batch.left > 0) {
          if (signal?.aborted) throw signal.reason
          yield batch.take()
        }
      }
    } finally {
      batch = undefined
    }
  }
  const generator = generate()

  function inTurn<T>(answer: Promise<T>): Promise<T> {
    unanswered++
    return answer.finally(() => unanswered--)
  }

  return {
    // Resuming a generator costs more than a small record does, so one that is ready is handed over directly.
    next() {
      if (unanswered > 0 || !batch?.left || signal?.aborted) return inTurn(generator.next())
      try {
        return Promise.resolve({ done: false, value: batch.take() })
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
