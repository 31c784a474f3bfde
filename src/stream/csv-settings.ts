import { describe } from '../base/errors.js'
import { booleanOption, choiceOption, listOption, textOption } from '../options/checks.js'
import type { CsvOptions } from '../options/types.js'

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
