import { type AsyncOptions, readSettings, readSignal } from '../input/options.js'
import { compileForRecords } from '../template/compile.js'
import type { ItemResult, ListTemplate } from '../template/types.js'
import { batches } from './batches.js'
import type { Source } from './source.js'

/** Yields the items of `transform(source, [path, item])` one by one, in memory bounded by the largest record. */
export function records<const T extends ListTemplate>(
  source: Source,
  template: T,
  options?: AsyncOptions,
): AsyncGenerator<ItemResult<T>, void>
export async function* records(
  source: Source,
  template: ListTemplate,
  options?: AsyncOptions,
): AsyncGenerator<unknown, void> {
  const settings = readSettings(options)
  const signal = readSignal(options)
  for await (const batch of batches(source, compileForRecords(template, settings), settings, signal)) {
    while (batch.left > 0) {
      if (signal?.aborted) throw signal.reason
      yield batch.take()
    }
  }
}
