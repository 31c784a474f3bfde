import type { CsvSettings } from './csv-settings.js'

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
