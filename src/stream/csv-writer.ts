import { describe } from '../errors.js'
import { booleanOption, listOption, textOption } from '../options/checks.js'
import type { CsvOptions } from '../options/types.js'
import type { Level, Table } from './columns.js'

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

/** For what a field's `map` or `default` may give. */
function textOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return ''
  if (typeof value !== 'object') return String(value)
  if (Array.isArray(value) && value.length === 0) return ''
  const json = typeof (value as Date).toJSON === 'function' ? (value as Date).toJSON() : value
  return typeof json === 'object' && json !== null ? JSON.stringify(json) : textOf(json)
}

/** Writes records as the rows of RFC 4180 text. */
export class CsvWriter {
  readonly header: string
  /** How many cells were guarded against running as formulas. */
  guarded = 0
  readonly #top: Level
  readonly #cells: string[]
  readonly #delimiter: string
  readonly #needsQuotes: RegExp
  readonly #escapesFormulas: boolean

  constructor({ names, top }: Table, { delimiter = ',', header = true, escapeFormulas }: CsvOptions) {
    if (!/^[^"\r\n]$/u.test(textOption('delimiter', delimiter)))
      throw new RangeError(`delimiter must be one character, and no quote or line break, not ${describe(delimiter)}`)
    const titles = typeof header === 'boolean' ? names : listOption('header', header)
    if (titles.length !== names.length)
      throw new RangeError(
        `header has ${titles.length} names, but the template has ${names.length} columns: ${names.join(', ')}`,
      )
    this.#top = top
    this.#delimiter = delimiter
    // PostgreSQL takes a line of just \. for the end of the data.
    this.#needsQuotes = new RegExp(`["\\r\\n\\u{${delimiter.codePointAt(0)?.toString(16)}}]|^\\\\\\.$`, 'u')
    this.#escapesFormulas = booleanOption('escapeFormulas', escapeFormulas, true)
    this.#cells = titles.map((title) => (header ? this.#cell(textOption('each name in header', title)) : ''))
    this.header = header ? this.#row() : ''
  }

  rows(item: unknown, level = this.#top): string {
    for (const { column, keys } of level.cells) this.#cells[column] = this.#cell(valueAt(item, keys))
    if (!level.list) return this.#row()
    const list = valueAt(item, level.list.keys)
    if (!Array.isArray(list)) return this.rows(list, level.list.level)
    let text = ''
    for (const inner of list) text += this.rows(inner, level.list.level)
    return text || this.rows(undefined, level.list.level)
  }

  #row(): string {
    let text = this.#cells[0]
    for (let column = 1; column < this.#cells.length; column++) text += this.#delimiter + this.#cells[column]
    return `${text}\n`
  }

  #cell(value: unknown): string {
    let text = typeof value === 'string' ? value : textOf(value)
    if (this.#escapesFormulas && typeof value !== 'number' && FORMULA.test(text) && !PLAIN_NUMBER.test(text)) {
      text = `'${text}`
      this.guarded++
    }
    return this.#needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
}
