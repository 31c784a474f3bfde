import { readOnInvalid, readSettings, readSignal } from '../options/settings.js'
import type { Source, StreamOptions } from '../options/types.js'
import { Items } from '../reading/items.js'
import { batches } from '../reading/stream.js'
import { closing } from '../stream/closing.js'
import { itemIterator } from '../stream/item-iterator.js'
import { compileForRecords } from '../template/compile.js'
import type { ItemResult, ListTemplate } from '../template/types.js'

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
  return itemIterator((yieldItems) =>
    closing(source, (open) => {
      const settings = readSettings(options)
      const signal = readSignal(options)
      const compiled = compileForRecords(template, settings)
      const items = new Items(compiled, readOnInvalid(options))
      return yieldItems(items, batches(open, { program: compiled.program, settings }, { signal }), signal)
    }),
  )
}
