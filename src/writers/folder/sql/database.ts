// What a database has to tell in order to get a load.sql, and the SQL that they all share.

import type { Table } from '../../tables/schema.js'
import { identifier, listOf } from '../../tables/sql-names.js'

export type SqlType =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'integer' }
  /** `scale` is the most digits after the point. */
  | { readonly kind: 'decimal'; readonly scale: number }

/** The most digits that any value of a column has. */
export interface Digits {
  whole: number
  scale: number
  /** From the first that is not 0, without the zeros that end a fraction. */
  significant: number
}

export interface SqlTable {
  readonly table: Table
  /** One for each column. */
  readonly types: readonly SqlType[]
  /** From the folder. They have no quotation mark, backslash or control character. */
  readonly paths: readonly string[]
  readonly rows: number
  /** In bytes. It is 0 if the rows were not measured. */
  readonly longestRow: number
}

export interface Database {
  readonly name: string
  readonly needsLongestRow: boolean
  /** It would end a text at U+0000, which no XML has, but a `map` or a `default` may give. */
  readonly cutsAtNul: boolean
  holdsDecimal(digits: Digits): boolean
  /** Why it cannot have this table, if it cannot. */
  whyUnsupported(table: Table): string | undefined
  /** Parents come first in `tables`. */
  script(tables: readonly SqlTable[], declaresKeys: boolean): Iterable<string>
}

export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`

/** A cell is read by its place, so that no name has to pass through a CSV reader. */
export const cellName = (at: number): string => `c${at + 1}`

export const indented = (items: readonly string[]): string => `\n  ${items.join(',\n  ')}\n`

/** What follows the name in CREATE TABLE. */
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
