// Chooses the SQL type of each column, for load.sql.

import { describe, templateError } from '../../../base/errors.js'
import type { Column, Table } from '../../tables/schema.js'
import type { TableFile } from '../data-package.js'
import type { Database, SqlTable, SqlType } from './database.js'
import { ColumnProfile, profileRows } from './profile.js'

export interface SqlTarget {
  readonly database: Database
  /** Whether the template was inferred, in which case the values of a text column decide its type. */
  readonly infersTypes: boolean
}

export function checkTables(tables: readonly Table[], database: Database): void {
  for (const table of tables) {
    const hasNul = [table, ...table.columns].some(({ name }) => name.includes('\0'))
    const reason = hasNul ? 'a name in it has the character U+0000' : database.whyUnsupported(table)
    if (reason) throw templateError('', `${database.name} cannot have the table ${describe(table.name)}: ${reason}`)
  }
}

const SQL_KINDS = {
  string: 'string',
  number: 'number',
  boolean: 'boolean',
  position: 'integer',
  xsInteger: 'integer',
  xsBoolean: 'boolean',
  xsDate: 'date',
  xsDateTime: 'timestamp',
} as const

function typeOf({ type }: Column, profile: ColumnProfile | undefined, isKey: boolean, database: Database): SqlType {
  if (type === 'xsDecimal')
    return profile?.isPlain && database.holdsDecimal(profile)
      ? { kind: 'decimal', scale: profile.scale }
      : { kind: 'longDecimal' }
  if (!profile?.isNumeric) return { kind: SQL_KINDS[type] }
  if (profile.scale === 0) return { kind: profile.fits64Bits ? 'integer' : 'string' }
  // A key stays text, because 1.1 and 1.10 are different keys but the same number.
  return !isKey && database.holdsDecimal(profile) ? { kind: 'decimal', scale: profile.scale } : { kind: 'string' }
}

/** `blocksOf` must yield the rows of all the files of a table. */
export function typedTables(
  tables: readonly Table[],
  files: readonly TableFile[],
  blocksOf: (table: Table) => Iterable<Uint8Array>,
  { database, infersTypes }: SqlTarget,
): SqlTable[] {
  const typed: SqlTable[] = []
  for (const table of tables) {
    const { columns, key, parent } = table
    // Foreign key columns take the parent's types, because they may hold only some of the parent's values.
    const inherited = parent?.key.map((column) => typed[parent.index].types[parent.columns.indexOf(column)]) ?? []
    const profiles = columns.map(({ type }, at) =>
      (type === 'xsDecimal' || (infersTypes && type === 'string')) && at >= inherited.length
        ? new ColumnProfile()
        : undefined,
    )
    const longestRow = database.needsLongestRow || profiles.some(Boolean) ? profileRows(blocksOf(table), profiles) : 0
    const own = files.filter((file) => file.table === table)
    typed.push({
      table,
      types: columns.map((column, at) => inherited[at] ?? typeOf(column, profiles[at], key.includes(column), database)),
      paths: own.map(({ path }) => path),
      rows: own.reduce((sum, { rows }) => sum + rows, 0),
      longestRow,
    })
  }
  return typed
}
