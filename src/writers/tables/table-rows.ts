import { ColumnRule, CsvFlag } from '../../base/abi.js'
import { templateError } from '../../base/errors.js'
import type { RecordTemplate } from '../../template/compile.js'
import { keyStep } from '../../template/shape.js'
import { csvProgram } from '../csv.js'
import { valueAt, valueIn } from '../rows.js'
import type { WrittenRows } from '../write.js'
import type { RowBuffer } from './row-buffer.js'
import type { Column, Table, ValueColumn } from './schema.js'

export type Rule = (typeof ColumnRule)[keyof typeof ColumnRule]
type WriteCell = (value: unknown) => string

export interface RowStyle {
  readonly delimiter: string
  /** Whether `cellFor` leaves safe integers, fractions and plain words unchanged, so that a fast path may bypass it. */
  readonly keepsPlainText: boolean
  /** The `CsvFlag`s for the engine, or `undefined` if the engine must not write the rows. */
  readonly flags?: number | undefined
  /** Says how the engine must write a column that is not a key, to agree with `cellFor`. The default is `plain`. */
  readonly ruleFor?: (table: Table, column: Column) => Rule
  /** Returns the formatter of a column's cells, or `undefined` to omit the column. */
  cellFor(table: Table, column: Column): WriteCell | undefined
}

const stepsOf = (keys: readonly string[]): string => keys.map(keyStep).join('')

const asciiTable = (test: (character: string) => boolean): Uint8Array =>
  Uint8Array.from({ length: 0x80 }, (_, code) => Number(test(String.fromCharCode(code))))

/** Turns records into lines of text, in a buffer for each table. */
export class RowWriter {
  /** The engine's program, if there is only one table. This class is then its reference implementation. */
  readonly program: string | undefined
  /** The number of records written so far. */
  position = 0
  /** Text that is written at the start of each row. */
  prefix = ''
  /** Whether to write only the top table's row, with only its key filled in. */
  isKeyOnly = false
  readonly #cells: (WriteCell | undefined)[][]
  readonly #chosenKey: readonly ValueColumn[]
  /** Whether the plain text of each cell may bypass its formatter. */
  readonly #hasFastPath: boolean[][]
  readonly #plainStart = asciiTable((character) => /\w/.test(character))
  readonly #plain: Uint8Array
  /** The key of the row being written. */
  readonly #key: unknown[] = []
  /** The size and row count of each buffer before the current record, for rolling it back. */
  readonly #checkpoint: number[] = []
  #buffers: readonly RowBuffer[] = []
  #index = 0

  constructor(
    template: RecordTemplate,
    private readonly tables: readonly Table[],
    private readonly style: RowStyle,
  ) {
    this.#cells = tables.map((table) => table.columns.map((column) => style.cellFor(table, column)))
    const leavesValueOut = tables[0].columns.some((column, at) => 'keys' in column && !this.#cells[0][at])
    this.program = leavesValueOut ? undefined : rowProgram(template, tables, style)
    this.#chosenKey = tables[0].key.filter((column): column is ValueColumn => 'keys' in column)
    const keepsPlainText = style.keepsPlainText && !/\d/.test(style.delimiter)
    this.#hasFastPath = tables.map((table) =>
      table.columns.map((column) => keepsPlainText && style.ruleFor?.(table, column) !== ColumnRule.timestamp),
    )
    this.#plain = asciiTable((character) => character >= ' ' && !`"\\${style.delimiter}`.includes(character))
  }

  /** Writes the rows of a record, or none if it is invalid. `index` is the record's index in its input. */
  write(record: unknown, index: number, buffers: readonly RowBuffer[]): void {
    this.#buffers = buffers
    this.#index = index
    this.#key[0] = this.position + 1
    for (let at = 0; at < this.#chosenKey.length; at++) {
      const value = valueIn(record, this.#chosenKey[at])
      if (value === undefined || value === '') throw this.#emptyKey(this.tables[0], stepsOf(this.#chosenKey[at].keys))
      this.#key[at] = value
    }
    for (let table = 0; table < buffers.length; table++) {
      this.#checkpoint[2 * table] = buffers[table].size
      this.#checkpoint[2 * table + 1] = buffers[table].rows
    }
    try {
      this.#writeItem(this.tables[0], record)
      this.position++
    } catch (error) {
      for (const [table, buffer] of buffers.entries()) [buffer.size, buffer.rows] = this.#checkpoint.slice(2 * table)
      throw error
    }
  }

  /** Adds rows that the engine has already formatted. */
  addWritten({ text, written }: WrittenRows, buffer: RowBuffer): void {
    const { delimiter, flags = 0 } = this.style
    const isNumbered = this.tables[0].columns[0].type === 'position' && this.#cells[0][0]
    if (isNumbered) addNumbered(buffer, text, this.position + 1, delimiter, !(flags & CsvFlag.isForCopy))
    else buffer.addBytes(text)
    buffer.rows += written
    this.position += written
  }

  #writeItem(table: Table, item: unknown): void {
    const buffer = this.#buffers[table.index]
    const cells = this.#cells[table.index]
    const hasFastPath = this.#hasFastPath[table.index]
    const { values } = table
    const firstValue = cells.length - values.length
    let before = this.prefix
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column]
      if (!cell) continue
      if (before) buffer.add(before)
      before = this.style.delimiter
      if (column < firstValue) this.#writeCell(buffer, cell, this.#key[column], hasFastPath[column])
      else if (this.isKeyOnly && !table.key.includes(values[column - firstValue])) buffer.add(cell(undefined))
      else this.#writeCell(buffer, cell, valueIn(item, values[column - firstValue]), hasFastPath[column])
    }
    buffer.add('\n')
    buffer.rows++
    if (!this.isKeyOnly) for (const child of table.children) this.#writeList(child, valueAt(item, child.keys))
  }

  #writeCell(buffer: RowBuffer, cell: WriteCell, value: unknown, hasFastPath: boolean): void {
    if (hasFastPath && value !== undefined && !(typeof value === 'number' && value > Number.MAX_SAFE_INTEGER)) {
      if (typeof value === 'number' && value >= 0 && (value | 0) === value) return void buffer.addInteger(value | 0)
      const text = typeof value === 'string' ? value : String(value)
      if (text !== '' && this.#plainStart[text.charCodeAt(0)] === 1 && buffer.addIfAllowed(text, this.#plain)) return
    }
    const text = cell(value)
    if (text) buffer.add(text)
  }

  #writeList(table: Table, list: unknown): void {
    if (list === undefined || list === null) return
    const own = table.key.length - 1
    // A default may be one item rather than a list.
    const items = table.isKeyed ? Object.values(list) : Array.isArray(list) ? list : [list]
    const keys = table.isKeyed ? Object.keys(list) : undefined
    for (let at = 0; at < items.length; at++) {
      this.#key[own] = keys ? keys[at] : at + 1
      if (this.#key[own] === '') throw this.#emptyKey(table, '')
      this.#writeItem(table, items[at])
    }
  }

  #emptyKey(table: Table, steps: string): Error {
    let path = steps
    for (let at = table; at.parent; at = at.parent) {
      const own = this.#key[at.key.length - 1]
      path = stepsOf(at.keys) + (typeof own === 'number' ? `[${own - 1}]` : keyStep(own as string)) + path
    }
    return templateError(`[${this.#index}]${path}`, 'the key of a row is empty', 'VALUE_REQUIRED')
  }
}

const LINE_FEED = 0x0a
const QUOTE = 0x22

function rowProgram(template: RecordTemplate, tables: readonly Table[], style: RowStyle): string | undefined {
  const [{ key, values }] = tables
  // Positions are prepended unquoted, so the delimiter must not be a digit.
  if (style.flags === undefined || tables.length > 1 || values.length === 0 || /\d/.test(style.delimiter))
    return undefined
  const ruleFor = (column: Column): Rule => style.ruleFor?.(tables[0], column) ?? ColumnRule.plain
  // A column has only one rule, so it cannot be both a key and a timestamp.
  if (key.some((column) => ruleFor(column) === ColumnRule.timestamp)) return undefined
  const rules = values.map((column) => (key.includes(column) ? ColumnRule.key : ruleFor(column)))
  return csvProgram(template, values, style.delimiter, style.flags, rules.join(''))
}

/** Prepends a position to each row of `text`. Workers cannot do this, as they do not know how many rows precede. */
function addNumbered(buffer: RowBuffer, text: Uint8Array, first: number, delimiter: string, hasQuotes: boolean): void {
  let isQuoted = false
  for (let at = 0, start = 0, position = first; at < text.length; at++) {
    if (text[at] === QUOTE) isQuoted = hasQuotes && !isQuoted
    if (text[at] !== LINE_FEED || isQuoted) continue
    if (position < 2 ** 31) buffer.addInteger(position++)
    else buffer.add(String(position++))
    buffer.add(delimiter)
    buffer.addBytes(text, start, at + 1)
    start = at + 1
  }
}
