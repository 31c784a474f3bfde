// The plain twin of cpp/text/csv_text.cpp.
import { describe, templateError } from '../base/errors.js'
import { cellValue, valueAt } from '../stream/cell-values.js'
import { CsvCells } from '../stream/csv-cells.js'
import type { CsvSettings } from '../stream/csv-settings.js'
import type { Table } from './rows.js'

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
