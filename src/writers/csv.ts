import { CsvFlag, TextPart } from '../base/abi.js'
import { describe, templateError } from '../base/errors.js'
import { firstRepeated } from '../base/values.js'
import { instruction } from '../engine/program.js'
import { booleanOption, choiceOption, listOption, textOption } from '../options/checks.js'
import type { CsvOptions } from '../options/types.js'
import type { RecordTemplate } from '../template/compile.js'
import { type Cell, type Level, layOut, valueAt, valueIn } from './rows.js'
import type { TextFormat } from './text.js'
import { fitsProgram, textProgram } from './text-program.js'

/** A validated copy of `CsvOptions`. Its property names are hashed into shard receipts, so they must not change. */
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
    listsAsJson: choiceOption('lists', lists, ['rows', 'json', 'columns']) === 'json',
  }
}

const FORMULA = /^[=+\-@\t\r]/
const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

export const looksLikeFormula = (text: string, { escapesFormulas }: CsvSettings): boolean =>
  escapesFormulas && FORMULA.test(text) && !PLAIN_NUMBER.test(text)

export class CsvCells {
  /** The number of cells that were escaped so that a spreadsheet will not run them as formulas. */
  guarded = 0
  readonly #needsQuotes: RegExp

  constructor(private readonly settings: CsvSettings) {
    // A cell of just \. is quoted too, because PostgreSQL reads such a line as the end of the data.
    this.#needsQuotes = new RegExp(`["\\r\\n\\u{${settings.delimiter.codePointAt(0)?.toString(16)}}]|^\\\\\\.$`, 'u')
  }

  /** Formats a result of `valueIn` as a CSV field. */
  cell(value: unknown, quotesStrings = this.settings.quotesStrings): string {
    if (value === undefined) return ''
    let text = String(value)
    const isString = typeof value === 'string'
    if (isString && looksLikeFormula(text, this.settings)) {
      text = `'${text}`
      this.guarded++
    }
    return (isString && quotesStrings) || this.#needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text
  }
}

function titlesFor(names: readonly string[], given: true | readonly string[]): readonly string[] {
  const titles = given === true ? names : given
  if (titles.length !== names.length)
    throw new RangeError(
      `header has ${titles.length} names, but the template has ${names.length} columns: ${names.join(', ')}`,
    )
  const repeated = firstRepeated(titles)
  if (repeated === undefined) return titles
  if (given !== true) throw new RangeError(`header has the name ${describe(repeated)} twice`)
  throw templateError('[]', `two columns are named ${describe(repeated)}: rename one of their keys`)
}

function checkFlat({ lists: [list, second] }: Level): void {
  for (const { kind, path } of [list, second].filter(Boolean))
    if (kind !== 'list')
      throw templateError(
        path,
        `${kind}() has no fixed columns: make it one cell with lists: 'json'${kind === 'keyed' ? ", or, if its values are single, a column for each key with lists: 'columns'" : ''}`,
      )
  if (list) checkFlat(list.level)
  if (second)
    throw templateError(
      second.path,
      "two lists side by side do not make rows: join one with string-join(), or use lists: 'json'",
    )
}

export const csvFlagsOf = (settings: CsvSettings): number =>
  (settings.escapesFormulas ? CsvFlag.escapesFormulas : 0) |
  (settings.quotesStrings ? CsvFlag.quotesStrings : 0) |
  (settings.listsAsJson ? CsvFlag.listsAsJson : 0)

/** Builds the engine's CSV program, if it can write these cells. `rules` is empty or has a `ColumnRule` per column. */
export function csvProgram(
  { item, types, keyColumns }: RecordTemplate,
  cells: readonly Cell[],
  delimiter: string,
  flags: number,
  rules = '',
): string | undefined {
  const columns = new Map(cells.map(({ shape, column }) => [shape, column]))
  const head = instruction(TextPart.csv, delimiter, `${flags}:${rules}`)
  return fitsProgram(delimiter) && !keyColumns ? textProgram(head, item, types, columns) : undefined
}

export const csvFormat = (template: RecordTemplate, options: CsvOptions): TextFormat =>
  new CsvWriter(template, readCsvSettings(options))

/** Writes records as RFC 4180 rows. It is the reference implementation of cpp/text/csv_text.cpp. */
class CsvWriter extends CsvCells {
  readonly header: string
  readonly program: string | undefined
  readonly #top: Level
  readonly #delimiter: string
  #cells: string[]

  constructor(template: RecordTemplate, settings: CsvSettings) {
    super(settings)
    const { delimiter, header, hasMark } = settings
    const { top, cells } = layOut(template, settings.listsAsJson)
    checkFlat(top)
    // Having no key columns is not an error yet: the input may be malformed, which the second pass will report.
    if (cells.length === 0 && !template.keyColumns)
      throw templateError('[]', 'the item has no values to make columns of')
    this.#top = top
    this.#delimiter = delimiter
    this.program = csvProgram(template, cells, delimiter, csvFlagsOf(settings))
    this.#cells = cells.map(({ names }) => (names.length > 0 ? names.join('.') : 'value'))
    if (header) this.#cells = titlesFor(this.#cells, header).map((title) => this.#cell(title, false))
    this.header = (hasMark ? '\uFEFF' : '') + (header && cells.length > 0 ? this.#row() : '')
  }

  write(item: unknown, level = this.#top): string {
    for (const cell of level.cells) this.#cells[cell.column] = this.#cell(valueIn(item, cell))
    if (level.lists.length === 0) return this.#row()
    const { keys, level: below } = level.lists[0]
    const list = valueAt(item, keys)
    if (!Array.isArray(list)) return this.write(list, below)
    let text = ''
    for (const inner of list) text += this.write(inner, below)
    return text || this.write(undefined, below)
  }

  #row(): string {
    if (this.#cells.length === 0) throw templateError('[]', 'no record has a key to make a column of')
    let text = this.#cells[0]
    for (let column = 1; column < this.#cells.length; column++) text += this.#delimiter + this.#cells[column]
    return `${text}\n`
  }

  #cell(value: unknown, quotesStrings?: boolean): string {
    // A lone empty cell is quoted, because CSV readers skip blank lines.
    return value === '' && this.#cells.length === 1 ? '""' : this.cell(value, quotesStrings)
  }
}
