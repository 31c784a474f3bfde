// The text format of COPY, in which no value can be taken for the end of the data.
import type { Column } from '../tables/schema.js'
import type { Target } from './targets.js'

const SPECIAL = /[\\\t\n\r]/
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' }
const NULL = '\\N'

export function textCell(value: unknown): string {
  if (typeof value !== 'string') return value === undefined ? NULL : String(value)
  return SPECIAL.test(value) ? value.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]) : value
}

/** For a column that is not text. */
export const typedCell = (value: unknown): string => (value === '' ? NULL : textCell(value))

export function cellFor({ columns, types }: Target, column: Column): typeof textCell | undefined {
  return columns.includes(column) ? (types.get(column.name)?.isText ? textCell : typedCell) : undefined
}
