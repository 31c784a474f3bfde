import { readOnInvalid, readSettings, readSignal } from '../options/settings.js'
import type { CsvOptions, Source, StreamOptions } from '../options/types.js'
import { Items, itemIterator } from '../reading/items.js'
import { batches } from '../reading/stream.js'
import { closing } from '../sources/source.js'
import { compileForRecords, type RecordTemplate } from '../template/compile.js'
import type { ItemResult, ListTemplate } from '../template/types.js'
import { csvFormat, jsonFormat, type TextFormat } from '../writers/text.js'
import { asStrings, writeRecords } from '../writers/write.js'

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

function textOf(
  source: Source,
  template: ListTemplate,
  options: StreamOptions | undefined,
  formatFor: (template: RecordTemplate) => TextFormat,
): AsyncGenerator<string, void> {
  return closing(source, (open) => {
    const settings = readSettings(options)
    const compiled = compileForRecords(template, settings)
    const format = formatFor(compiled)
    const pacing = { signal: readSignal(options), onInvalid: readOnInvalid(options) }
    return asStrings(format.header, writeRecords(open, compiled, settings, format, pacing))
  })
}

/** Yields the records of `source` as pieces of CSV text. A nested list gives one row for each of its items. */
export function toCsv(
  source: Source,
  template: ListTemplate,
  options?: StreamOptions & CsvOptions,
): AsyncGenerator<string, void> {
  return textOf(source, template, options, (compiled) => csvFormat(compiled, options ?? {}))
}

/** Yields the records of `source` as pieces of text: a line for each, as `JSON.stringify` writes it. */
export function toNdjson(
  source: Source,
  template: ListTemplate,
  options?: StreamOptions,
): AsyncGenerator<string, void> {
  return textOf(source, template, options, (compiled) => jsonFormat(compiled, '', '\n'))
}
