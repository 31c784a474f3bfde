import { packError } from '../base/error-data.js'
import { describe } from '../base/errors.js'
import { choiceOption } from '../options/checks.js'
import { readOnInvalid, readSettings, readSignal, type Settings, withoutRecover } from '../options/settings.js'
import type { Seekable } from '../options/types.js'
import { Items, itemIterator, type YieldItems } from '../reading/stream/items.js'
import { checkFile } from '../sources/cursor.js'
import { compileForRecords, type RecordTemplate } from '../template/compile.js'
import type { ItemResult, ListTemplate } from '../template/types.js'
import { csvFormat, readCsvSettings } from '../writers/csv.js'
import { asStrings, jsonFormat, type TextFormat, textOf } from '../writers/text.js'
import { checkMessage, type ReceiptData, type ShardData } from './messages.js'
import { ShardRange } from './range.js'
import type { Shard, ShardOptions, ShardReading } from './types.js'

function formatFor(template: RecordTemplate, options: ShardOptions): TextFormat | undefined {
  if (options.format === undefined) return undefined
  const isCsv = choiceOption('format', options.format, ['csv', 'ndjson']) === 'csv'
  return isCsv ? csvFormat(template, options) : jsonFormat(template, '', '\n')
}

/** Hashes everything that determines the output. It detects mistakes, not forgery. */
function hashOfJob({ program, fields }: RecordTemplate, settings: Settings, options: ShardOptions): string {
  const rules = fields.map((field) => [field.required, field.hasDefault && describe(field.default), Boolean(field.map)])
  const csv = options.format === 'csv' && readCsvSettings(options)
  const text = JSON.stringify([program, rules, settings, options.format, csv, Boolean(options.onInvalid)])
  let hash = 0
  for (let at = 0; at < text.length; at++) hash = (hash * 1021 + text.charCodeAt(at)) % (2 ** 43 - 57)
  return hash.toString(36)
}

async function* read(
  file: Seekable,
  shard: ShardData,
  template: ListTemplate,
  options: ShardOptions,
  yieldItems: YieldItems,
): AsyncGenerator<unknown, ReceiptData> {
  checkFile(file)
  checkMessage('shard', 'split or settle', shard, 'start')
  const settings = withoutRecover(readSettings(options), 'shards')
  const signal = readSignal(options)
  const compiled = compileForRecords(template, settings)
  const format = formatFor(compiled, options)
  const { version, index, plan, start } = shard
  const job = hashOfJob(compiled, settings, options)
  const { maxEntityBytes } = settings
  const receipt = { version, index, plan, start, size: file.size, job, entityBytes: 0, maxEntityBytes }
  if (file.size !== plan.size) return receipt

  const range = new ShardRange(file, shard, signal)
  const batches = range.batches({ program: compiled.program, settings, textProgram: format?.program })
  const items = new Items(batches, compiled, readOnInvalid(options), signal)
  items.count = typeof start === 'object' ? start.records : 0
  try {
    yield* format ? asStrings(index === 0 ? format.header : '', textOf(items, format)) : yieldItems(items, signal)
  } catch (error) {
    const fault = packError(error)
    if (!fault || signal?.aborted) throw error
    return { ...receipt, start: range.start, fault }
  }
  const end = typeof range.end === 'object' ? { ...range.end, records: items.count } : range.end
  return { ...receipt, start: range.start, entityBytes: range.entityBytes, ...(end && { end }) }
}

/**
 * Yields the records of one shard. They are provisional until `settle` has accepted the shard's receipt. An error in
 * the input is not thrown here: it is stored in the receipt, and `settle` throws it.
 */
export function readShard(
  file: Seekable,
  shard: Shard,
  template: ListTemplate,
  options: ShardOptions & { readonly format: 'csv' | 'ndjson' },
): ShardReading<string>
export function readShard<const T extends ListTemplate>(
  file: Seekable,
  shard: Shard,
  template: T,
  options?: ShardOptions & { readonly format?: undefined },
): ShardReading<ItemResult<T>>
export function readShard(
  file: Seekable,
  shard: Shard,
  template: ListTemplate,
  options?: ShardOptions,
): ShardReading<unknown>
export function readShard(
  file: Seekable,
  shard: Shard,
  template: ListTemplate,
  options: ShardOptions = {},
): ShardReading<unknown> {
  const reading = itemIterator(async function* (yieldItems) {
    Object.assign(reading, { receipt: yield* read(file, shard as ShardData, template, options, yieldItems) })
  })
  return reading as ShardReading<unknown>
}
