import type { CsvOptions, FileSource, Source, StreamOptions } from '../options/types.js'
import { itemIterator } from '../reading/stream/items.js'
import { type RecordJob, readRecords, recordJob } from '../reading/stream/records.js'
import { fromInputs } from '../sources/inputs.js'
import type { ItemResult, ListTemplate } from '../template/types.js'
import { csvFormat, readCsvSettings } from '../writers/csv.js'
import { asStrings, jsonFormat, type TextFormat, textOfJob } from '../writers/text.js'

const loadKeyColumns = (): typeof import('../writers/key-columns.js') => require('../writers/key-columns.js')

/** Yields the items of `transform(source, [path, item])` one by one. Memory does not grow with their number. */
export function records<const T extends ListTemplate>(
  source: Source | FileSource,
  template: T,
  options?: StreamOptions,
): AsyncIterableIterator<ItemResult<T>>
export function records(
  source: Source | FileSource,
  template: ListTemplate,
  options?: StreamOptions,
): AsyncIterableIterator<unknown> {
  return itemIterator((yieldItems) =>
    fromInputs(source, options?.signal, (inputs) => {
      const job = recordJob(inputs, template, options)
      return readRecords(job, undefined, (items) => yieldItems(items, job.signal))
    }),
  )
}

const asText = (job: RecordJob, format: TextFormat): AsyncGenerator<string, void> =>
  asStrings(format.header, textOfJob(job, format))

/** Yields the records of `source` as pieces of CSV text. A nested list gives one row for each of its items. */
export function toCsv(
  source: Source | FileSource,
  template: ListTemplate,
  options?: StreamOptions & CsvOptions,
): AsyncGenerator<string, void> {
  return fromInputs(source, options?.signal, async function* (inputs) {
    let job = recordJob(inputs, template, options)
    if (options?.lists === 'columns') {
      readCsvSettings(options)
      job = await loadKeyColumns().findKeyColumnsIn(source, job)
    }
    yield* asText(job, csvFormat(job.template, options ?? {}))
  })
}

/** Yields the records of `source` as pieces of NDJSON text, with one line of JSON for each record. */
export function toNdjson(
  source: Source | FileSource,
  template: ListTemplate,
  options?: StreamOptions,
): AsyncGenerator<string, void> {
  return fromInputs(source, options?.signal, (inputs) => {
    const job = recordJob(inputs, template, options)
    return asText(job, jsonFormat(job.template, '', '\n'))
  })
}
