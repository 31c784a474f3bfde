// Where the records make one table, the engine writes its rows. rows.ts is the plain twin.
import { ColumnRule } from '../base/abi.js'
import type { RecordTemplate } from '../template/compile.js'
import type { RowBuffer } from '../writers/tables/row-buffer.js'
import type { Column, Table } from '../writers/tables/schema.js'
import { csvProgram } from '../writers/text.js'

const LINE_FEED = 0x0a
const QUOTE = 0x22

export interface EngineStyle {
  readonly delimiter: string
  /** `CsvFlag`s. */
  readonly flags: number
  readonly takesEmptyAsNull?: (column: Column) => boolean
}

export function rowProgram(template: RecordTemplate, tables: readonly Table[], style: EngineStyle): string | undefined {
  const [{ key, values }] = tables
  // A position goes before each row as bare digits.
  if (tables.length > 1 || values.length === 0 || /\d/.test(style.delimiter)) return undefined
  const rules = values.map((column) =>
    key.includes(column) ? ColumnRule.key : style.takesEmptyAsNull?.(column) ? ColumnRule.null : ColumnRule.plain,
  )
  return csvProgram(template, style.delimiter, style.flags, rules.join(''))
}

/** Adds the rows of `text`, each after its position, which no worker can know. */
export function addNumbered(
  buffer: RowBuffer,
  text: Uint8Array,
  first: number,
  delimiter: string,
  hasQuotes: boolean,
): void {
  let isQuoted = false
  for (let at = 0, start = 0, position = first; at < text.length; at++) {
    if (text[at] === QUOTE) isQuoted = hasQuotes && !isQuoted
    if (text[at] !== LINE_FEED || isQuoted) continue
    if (position < 2 ** 31) buffer.addWhole(position++)
    else buffer.add(String(position++))
    buffer.add(delimiter)
    buffer.addBytes(text, start, at + 1)
    start = at + 1
  }
}
