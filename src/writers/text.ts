// The ways to write records as text. Each has a program for the engine, and a plain twin in JavaScript.
import { CsvFlag, TextPart } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import type { CsvOptions } from '../options/types.js'
import type { RecordTemplate } from '../template/compile.js'
import { type CsvSettings, CsvWriter, readCsvSettings } from './csv.js'
import { tableFor } from './rows.js'
import { fitsProgram, textProgram } from './text-program.js'

export interface TextFormat {
  readonly header: string
  /** Absent where the template needs JavaScript. */
  readonly program: string | undefined
  /** How many cells were guarded against running as formulas. */
  guarded: number
  write(record: unknown): string
}

/** JSON has no big integers, and nothing for `undefined`; a field's `map` may give either. */
export function toJsonText(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent) ?? 'null'
  } catch (error) {
    if (error instanceof RangeError) throw error
    return JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each), indent)
  }
}

export function jsonFormat({ item, types }: RecordTemplate, before: string, after: string): TextFormat {
  return {
    header: '',
    program: textProgram(instruction(TextPart.json, before, after), item, types),
    guarded: 0,
    write: (record) => before + toJsonText(record) + after,
  }
}

export const csvFlagsOf = (settings: CsvSettings): number =>
  (settings.escapesFormulas ? CsvFlag.escapesFormulas : 0) |
  (settings.quotesStrings ? CsvFlag.quotesStrings : 0) |
  (settings.listsAsJson ? CsvFlag.listsAsJson : 0)

/** `rules` has a `ColumnRule` for each column of a table's row, or is empty. */
export function csvProgram(
  { item, types }: RecordTemplate,
  delimiter: string,
  flags: number,
  rules = '',
): string | undefined {
  const { columns } = tableFor(item, (flags & CsvFlag.listsAsJson) !== 0)
  const head = instruction(TextPart.csv, delimiter, `${flags}:${rules}`)
  return fitsProgram(delimiter) ? textProgram(head, item, types, columns) : undefined
}

export function csvFormat(template: RecordTemplate, options: CsvOptions): TextFormat {
  const settings = readCsvSettings(options)
  const program = csvProgram(template, settings.delimiter, csvFlagsOf(settings))
  return new CsvWriter(tableFor(template.item, settings.listsAsJson), settings, program)
}
