// The plain twin of cpp/text/csv_text.cpp.
import { describe, templateError } from '../errors.js'
import type { Table } from './columns.js'
import type { CsvSettings } from './csv-settings.js'

const FORMULA = /^[=+\-@\t\r]/
const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

function valueAt(item: unknown, keys: readonly string[]): unknown {
  let value = item
  for (const key of keys)
    value =
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Record<string, unknown>)[key]
        : undefined
  return value
}

/** What a field's `map` or `default` gave, as a string, a number or a boolean. `undefined` is no value. */
function scalarOf(value: unknown): unknown {
  if (value === null || Number.isNaN(value) || (Array.isArray(value) && value.length === 0)) return undefined
  if (typeof value !== 'object') return value
  const json = typeof (value as Date).toJSON === 'function' ? (value as Date).toJSON() : value
  return typeof json === 'object' && json !== null ? JSON.stringify(json) : scalarOf(json)
}

function titlesFor(names: readonly string[], given: true | readonly string[]): readonly string[] {
  const titles = given === true ? names : given
  if (titles.length !== names.length)
    throw new RangeError(
      `header has ${titles.length} names, but the template has ${names.length} columns: ${names.join(', ')}`,
    )
  const repeated = titles.find((title, index) => titles.indexOf(title) !== index)
  if (repeated === undefined) return titles
  if (given !== true) throw new RangeError(`header has the name ${describe(repeated)} twice`)
  throw templateError('[]', `two columns are named ${describe(repeated)}: rename one of their keys`)
}

/** Writes records as the rows of RFC 4180 text. */
export class CsvWriter {
  readonly header: string
  guarded = 0
  readonly #cells: string[]
  readonly #needsQuotes: RegExp

  constructor(
    private readonly table: Table,
    private readonly settings: CsvSettings,
    readonly program: string | undefined,
  ) {
    const { delimiter, header, hasMark } = settings
    // PostgreSQL takes a line of just \. for the end of the data.
    this.#needsQuotes = new RegExp(`["\\r\\n\\u{${delimiter.codePointAt(0)?.toString(16)}}]|^\\\\\\.$`, 'u')
    this.#cells = table.names.map(() => '')
    if (header) this.#cells = titlesFor(table.names, header).map((title) => this.#cell(title, false))
    this.header = (hasMark ? '\uFEFF' : '') + (header ? this.#row() : '')
  }

  write(item: unknown, level = this.table.top): string {
    for (const { column, keys, isJson } of level.cells) {
      const value = valueAt(item, keys)
      const isEmptyList = isJson && Array.isArray(value) && value.length === 0
      this.#cells[column] = this.#cell(isEmptyList ? '[]' : scalarOf(value), this.settings.quotesStrings)
    }
    if (!level.list) return this.#row()
    const list = valueAt(item, level.list.keys)
    if (!Array.isArray(list)) return this.write(list, level.list.level)
    let text = ''
    for (const inner of list) text += this.write(inner, level.list.level)
    return text || this.write(undefined, level.list.level)
  }

  #row(): string {
    let text = this.#cells[0]
    for (let column = 1; column < this.#cells.length; column++) text += this.settings.delimiter + this.#cells[column]
    return `${text}\n`
  }

  #cell(value: unknown, quotesStrings: boolean): string {
    if (value === undefined) return ''
    let text = String(value)
    const isString = typeof value === 'string'
    if (this.settings.escapesFormulas && isString && FORMULA.test(text) && !PLAIN_NUMBER.test(text)) {
      text = `'${text}`
      this.guarded++
    }
    // Readers skip a blank line.
    const isAlone = text === '' && this.#cells.length === 1
    return (isString && quotesStrings) || isAlone || this.#needsQuotes.test(text)
      ? `"${text.replaceAll('"', '""')}"`
      : text
  }
}
