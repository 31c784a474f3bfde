import type { CsvOptions } from '../options/types.js'
import type { Arguments, Flags } from './arguments.js'
import { warn } from './report.js'

export const CSV_FLAGS: Flags = {
  delimiter: { value: 'CHAR', help: 'For csv: a comma by default; \\t for a tab' },
  quote: { value: 'WHICH', help: 'For csv: needed (the default) or strings' },
  lists: { value: 'HOW', help: 'For csv: rows (the default), or json for one cell' },
  bom: { help: 'For csv: start with a byte order mark, for Excel' },
  'no-header': { help: 'For csv: leave out the names of the columns' },
  'no-escape-formulas': { help: "For csv: put no ' before text that a spreadsheet would run" },
}

export function csvOptions(args: Arguments): CsvOptions {
  return {
    delimiter: args.text('delimiter')?.replace(/^\\t$/, '\t'),
    quote: args.text('quote') as CsvOptions['quote'],
    lists: args.text('lists') as CsvOptions['lists'],
    bom: args.has('bom'),
    header: !args.has('no-header'),
    escapeFormulas: !args.has('no-escape-formulas'),
  }
}

export function reportGuarded(cells: number): void {
  if (cells === 0) return
  const counted = `${cells} ${cells === 1 ? 'cell' : 'cells'}`
  warn(`xmlsift: ${counted} got a leading ' so as not to run as a formula; --no-escape-formulas turns this off`)
}
