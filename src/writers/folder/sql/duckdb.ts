// load.sql for DuckDB: plain SQL, so that its shell and its clients can all run it.

import { identifier } from '../../tables/sql-names.js'
import { cellName, type Database, definitionOf, indented, literal, type SqlTable, type SqlType } from './database.js'

/** The widest, since a product of narrow decimals soon overflows. */
const DECIMAL_DIGITS = 38
/** What read_csv takes by default. */
const LINE_SIZE = 2_000_000

const TYPE_NAMES = { string: 'VARCHAR', number: 'DOUBLE', integer: 'BIGINT', boolean: 'BOOLEAN' }

const typeName = (type: SqlType): string =>
  type.kind === 'decimal' ? `DECIMAL(${DECIMAL_DIGITS}, ${type.scale})` : TYPE_NAMES[type.kind]

/** read_csv takes a pattern, and a "~" at its start for the home folder. */
const patternFor = (path: string): string => literal(`./${path.replaceAll('[', '[[]')}`)

function readCsvCall({ table, types, paths, longestRow }: SqlTable): string {
  const longestHeader = table.columns.reduce((size, { name }) => size + 2 * Buffer.byteLength(name) + 3, 0)
  return `read_csv(${indented([
    `[${paths.map(patternFor).join(',\n   ')}]`,
    `columns = {${types.map((type, at) => `${cellName(at)}: '${typeName(type)}'`).join(', ')}}`,
    `auto_detect = false, hive_partitioning = false, header = true, delim = ',', quote = '"', escape = '"'`,
    // Several threads would have to guess where a row starts.
    `new_line = '\\n', parallel = false, max_line_size = ${Math.max(LINE_SIZE, longestRow + longestHeader)}`,
  ])})`
}

function* loadStatements(loaded: SqlTable, declaresKeys: boolean): Generator<string> {
  const { table, types, rows } = loaded
  const name = identifier(table.name)
  yield `\n;CREATE TABLE ${name} ${definitionOf(loaded, declaresKeys, typeName)}\n`
  if (rows === 0) return
  const values = types.map(({ kind }, at) => (kind === 'string' ? `coalesce(${cellName(at)}, '')` : cellName(at)))
  yield `;INSERT INTO ${name} SELECT ${values.join(', ')}\nFROM ${readCsvCall(loaded)}\n`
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

  // Some errors leave a transaction alive, and the shell would go on to commit it. But it takes all the lines up to
  // one that ends in a semicolon as one request, and ends that at its first error.
  *script(tables, declaresKeys) {
    yield '-- Run this in its folder: duckdb ../my.duckdb ".read load.sql"\n'
    yield '-- Only the last line ends in a semicolon, so that the shell runs nothing after an error.\nBEGIN\n'
    for (const { table } of tables.toReversed()) yield `;DROP TABLE IF EXISTS ${identifier(table.name)}\n`
    for (const table of tables) yield* loadStatements(table, declaresKeys)
    yield '\n;COMMIT;\n'
  },
}
