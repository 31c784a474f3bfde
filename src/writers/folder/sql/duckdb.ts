// Writes load.sql for DuckDB. It is plain SQL, so that both the shell and client libraries can run it.

import { identifier } from '../../tables/sql-names.js'
import { cellName, type Database, definitionOf, indented, literal, type SqlTable, type SqlType } from './database.js'

/** Decimals get the maximum width, because a product of narrow decimals soon overflows. */
const DECIMAL_DIGITS = 38
/** The default `max_line_size` of read_csv. */
const LINE_SIZE = 2_000_000

const TYPE_NAMES = {
  string: 'VARCHAR',
  number: 'DOUBLE',
  integer: 'BIGINT',
  boolean: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMPTZ',
  longDecimal: 'VARCHAR',
}

const typeName = (type: SqlType): string =>
  type.kind === 'decimal' ? `DECIMAL(${DECIMAL_DIGITS}, ${type.scale})` : TYPE_NAMES[type.kind]

const cellType = (type: SqlType): string => (type.kind === 'timestamp' ? 'VARCHAR' : typeName(type))

function valueFor({ kind }: SqlType, at: number): string {
  const cell = cellName(at)
  if (kind === 'string') return `coalesce(${cell}, '')`
  if (kind !== 'timestamp') return cell
  // A time with no offset gets that of UTC, since DuckDB would take the connection's time zone.
  const withTime = `regexp_replace(${cell}, '^(.{10})([^T]|$)', '\\1T00:00:00\\2')`
  return `regexp_replace(${withTime}, '(T[0-9:.]+)$', '\\1Z')::TIMESTAMPTZ`
}

/** The path is escaped, because read_csv expands globs and a leading "~". */
const patternFor = (path: string): string => literal(`./${path.replaceAll('[', '[[]')}`)

function readCsvCall({ table, types, paths, longestRow }: SqlTable): string {
  const longestHeader = table.columns.reduce((size, { name }) => size + 2 * Buffer.byteLength(name) + 3, 0)
  return `read_csv(${indented([
    `[${paths.map(patternFor).join(',\n   ')}]`,
    `columns = {${types.map((type, at) => `${cellName(at)}: '${cellType(type)}'`).join(', ')}}`,
    `auto_detect = false, hive_partitioning = false, header = true, delim = ',', quote = '"', escape = '"'`,
    // Parallel reading is off, because threads would have to guess where a row starts.
    `new_line = '\\n', parallel = false, max_line_size = ${Math.max(LINE_SIZE, longestRow + longestHeader)}`,
  ])})`
}

function* loadStatements(loaded: SqlTable, declaresKeys: boolean): Generator<string> {
  const { table, types, rows } = loaded
  const name = identifier(table.name)
  yield `\n;CREATE TABLE ${name} ${definitionOf(loaded, declaresKeys, typeName)}\n`
  if (rows === 0) return
  yield `;INSERT INTO ${name} SELECT ${types.map(valueFor).join(', ')}\nFROM ${readCsvCall(loaded)}\n`
  const message = literal(`the CSV files of ${table.name} do not have the rows that were written`)
  yield `;SET VARIABLE xmlsift_check = (SELECT CASE WHEN count(*) <> ${rows} THEN error(${message}) END FROM ${name})\n`
}

export const DUCKDB: Database = {
  name: 'DuckDB',
  needsLongestRow: true,
  cutsAtNul: false,
  holdsDecimal: ({ whole, scale }) => whole + scale <= DECIMAL_DIGITS,

  whyUnsupported: ({ columns }) =>
    columns.some(({ name }) => name === '') ? 'a column has no name; give its key one' : undefined,

  // Some errors leave the transaction open, and the shell would go on to commit it. But the shell sends all lines up to
  // one that ends in a semicolon as one request, which stops at its first error.
  *script(tables, declaresKeys) {
    yield '-- Run this in its folder: duckdb ../my.duckdb ".read load.sql"\n'
    yield '-- Only the last line ends in a semicolon, so that the shell runs nothing after an error.\nBEGIN\n'
    for (const { table } of tables.toReversed()) yield `;DROP TABLE IF EXISTS ${identifier(table.name)}\n`
    for (const table of tables) yield* loadStatements(table, declaresKeys)
    yield '\n;COMMIT;\n'
  },
}
