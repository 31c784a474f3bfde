import { readOnInvalid, readSettings, readSignal } from '../options/settings.js'
import type { Source, StreamOptions } from '../options/types.js'
import { compileForRecords } from '../template/compile.js'
import type { ItemResult, ListTemplate } from '../template/types.js'
import { batches } from './batches.js'
import { closing } from './closing.js'
import { Items, SKIPPED } from './items.js'

/** Yields the items of `transform(source, [path, item])` one by one, in memory bounded by the largest record. */
export function records<const T extends ListTemplate>(
  source: Source,
  template: T,
  options?: StreamOptions,
): AsyncIterableIterator<ItemResult<T>>
export function records(
  source: Source,
  template: ListTemplate,
  options?: StreamOptions,
): AsyncIterableIterator<unknown> {
  let signal: AbortSignal | undefined
  let items: Items | undefined
  let unanswered = 0

  const generator = closing(source, async function* (open) {
    const settings = readSettings(options)
    signal = readSignal(options)
    const compiled = compileForRecords(template, settings)
    items = new Items(compiled, readOnInvalid(options))
    try {
      for await (const batch of batches(open, { program: compiled.program, settings }, { signal })) {
        items.load(batch)
        while (items.left > 0) {
          if (signal?.aborted) throw signal.reason
          const item = items.take()
          if (item !== SKIPPED) yield item
        }
      }
    } finally {
      items = undefined
    }
  })

  function inTurn<T>(answer: Promise<T>): Promise<T> {
    unanswered++
    return answer.finally(() => unanswered--)
  }

  return {
    // Resuming a generator costs more than a small record does, so one that is ready is handed over directly.
    next() {
      if (unanswered > 0 || !items?.left || signal?.aborted) return inTurn(generator.next())
      try {
        const value = items.take()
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
