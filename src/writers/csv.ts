import { describe, templateError } from '../base/errors.js'
import { booleanOption, choiceOption, listOption, textOption } from '../options/checks.js'
import type { CsvOptions } from '../options/types.js'
import { cellValue, type Table, valueAt } from './rows.js'

/** Checked and copied `CsvOptions`. */
export interface CsvSettings {
  readonly delimiter: string
  readonly header: boolean | readonly string[]
  readonly hasMark: boolean
  readonly escapesFormulas: boolean
  readonly quotesStrings: boolean
  readonly listsAsJson: boolean
}

export function readCsvSettings(options: CsvOptions): CsvSettings {
  const { delimiter = ',', header = true, quote = 'needed', lists = 'rows' } = options
  if (!/^[^"\r\n]$/u.test(textOption('delimiter', delimiter)))
    throw new RangeError(`delimiter must be one character, and no quote or line break, not ${describe(delimiter)}`)
  return {
    delimiter,
    header:
      typeof header === 'boolean'
        ? header
        : listOption('header', header).map((title) => textOption('each name in header', title)),
    hasMark: booleanOption('bom', options.bom, false),
    escapesFormulas: booleanOption('escapeFormulas', options.escapeFormulas, true),
    quotesStrings: choiceOption('quote', quote, ['needed', 'strings']) === 'strings',
    listsAsJson: choiceOption('lists', lists, ['rows', 'json']) === 'json',
  }
}

const FORMULA = /^[=+\-@\t\r]/
const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

export const isGuarded = (text: string, { escapesFormulas }: CsvSettings): boolean =>
  escapesFormulas && FORMULA.test(text) && !PLAIN_NUMBER.test(text)

export class CsvCells {
  /** How many were guarded against running as formulas. */
  guarded = 0
  readonly #needsQuotes: RegExp

  constructor(private readonly settings: CsvSettings) {
    // PostgreSQL takes a line of just \. for the end of the data.
    this.#needsQuotes = new RegExp(`["\\r\\n\\u{${settings.delimiter.codePointAt(0)?.toString(16)}}]|^\\\\\\.$`, 'u')
  }

  /** `value` is what `cellValue` gave. */
  cell(value: unknown, quotesStrings = this.settings.quotesStrings): string {
    if (value === undefined) return ''
    let text = String(value)
    const isString = typeof value === 'string'
    if (isString && isGuarded(text, this.settings)) {
      text = `'${text}`
      this.guarded++
    }
    return (isString && quotesStrings) || this.#needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
}

// The plain twin of cpp/text/csv_text.cpp.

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
export class CsvWriter extends CsvCells {
  readonly header: string
  readonly #delimiter: string
  #cells: string[]

  constructor(
    private readonly table: Table,
    settings: CsvSettings,
    readonly program: string | undefined,
  ) {
    super(settings)
    const { delimiter, header, hasMark } = settings
    this.#delimiter = delimiter
    this.#cells = table.names.map(() => '')
    if (header) this.#cells = titlesFor(table.names, header).map((title) => this.#cell(title, false))
    this.header = (hasMark ? '\uFEFF' : '') + (header ? this.#row() : '')
  }

  write(item: unknown, level = this.table.top): string {
    for (const { column, keys, isJson } of level.cells)
      this.#cells[column] = this.#cell(cellValue(valueAt(item, keys), isJson))
    if (!level.list) return this.#row()
    const list = valueAt(item, level.list.keys)
    if (!Array.isArray(list)) return this.write(list, level.list.level)
    let text = ''
    for (const inner of list) text += this.write(inner, level.list.level)
    return text || this.write(undefined, level.list.level)
  }

  #row(): string {
    let text = this.#cells[0]
    for (let column = 1; column < this.#cells.length; column++) text += this.#delimiter + this.#cells[column]
    return `${text}\n`
  }

  #cell(value: unknown, quotesStrings?: boolean): string {
    // Readers skip a blank line.
    return value === '' && this.#cells.length === 1 ? '""' : this.cell(value, quotesStrings)
  }
}
