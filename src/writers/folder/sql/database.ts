// The interface of a database for which load.sql can be written, and the SQL that all such databases share.

import type { Table } from '../../tables/schema.js'
import { identifier, listOf } from '../../tables/sql-names.js'

export type SqlType =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'integer' | 'date' | 'timestamp' }
  /** Decimals that the database has no number type for. They are stored as text, in which an empty cell is NULL. */
  | { readonly kind: 'longDecimal' }
  /** `scale` is the maximum number of digits after the decimal point. */
  | { readonly kind: 'decimal'; readonly scale: number }

/** The maximum digit counts over all values of a column. */
export interface Digits {
  whole: number
  scale: number
  /** Counted from the first non-zero digit, without the trailing zeros of a fraction. */
  significant: number
}

export interface SqlTable {
  readonly table: Table
  readonly types: readonly SqlType[]
  /** The CSV files, relative to the folder. No path has a quotation mark, backslash or control character. */
  readonly paths: readonly string[]
  readonly rows: number
  /** The size of the longest row in bytes, or 0 if the rows were not measured. */
  readonly longestRow: number
}

export interface Database {
  readonly name: string
  readonly needsLongestRow: boolean
  /** Whether the database truncates text at U+0000. XML has no such character, but a `map` or `default` may. */
  readonly cutsAtNul: boolean
  holdsDecimal(digits: Digits): boolean
  /** Returns the reason why the database cannot hold this table, if there is one. */
  whyUnsupported(table: Table): string | undefined
  /** Yields the text of load.sql. Parents come before their children in `tables`. */
  script(tables: readonly SqlTable[], declaresKeys: boolean): Iterable<string>
}

export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`

/** Columns are read by position, so that no column name has to survive a CSV reader. */
export const cellName = (at: number): string => `c${at + 1}`

export const indented = (items: readonly string[]): string => `\n  ${items.join(',\n  ')}\n`

/** Returns the columns and constraints of a CREATE TABLE statement. */
export function definitionOf(
  { table, types }: SqlTable,
  declaresKeys: boolean,
  nameOf: (type: SqlType) => string,
): string {
  const { columns, key, parent } = table
  const lines = columns.map(
    (column, at) => `${identifier(column.name)} ${nameOf(types[at])}${key.includes(column) ? ' NOT NULL' : ''}`,
  )
  if (declaresKeys) lines.push(`PRIMARY KEY (${listOf(key)})`)
  if (declaresKeys && parent)
    lines.push(
      `FOREIGN KEY (${listOf(key.slice(0, -1))}) REFERENCES ${identifier(parent.name)} (${listOf(parent.key)})`,
    )
  return `(${indented(lines)})`
}
