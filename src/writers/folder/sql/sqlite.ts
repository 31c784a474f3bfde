// Writes load.sql for the sqlite3 shell.

import { identifier } from '../../tables/sql-names.js'
import { cellName, type Database, definitionOf, indented, literal, type SqlTable, type SqlType } from './database.js'

const MAX_COLUMNS = 2000
/** Any decimal with this many digits survives a round trip through a REAL. */
const REAL_DIGITS = 15
/** This scale is far from the underflow at which a REAL begins to lose digits. */
const MAX_SCALE = 38

const TYPE_NAMES = {
  string: 'TEXT',
  number: 'REAL',
  decimal: 'REAL',
  integer: 'INTEGER',
  boolean: 'BOOLEAN',
  date: 'TEXT',
  timestamp: 'TEXT',
  longDecimal: 'TEXT',
}

/** Returns the SQL that converts a cell. The column's affinity turns the remaining text into a number. */
function valueFor({ kind }: SqlType, at: number): string {
  const cell = cellName(at)
  if (kind === 'string') return cell
  if (kind === 'boolean') return `CASE ${cell} WHEN 'true' THEN 1 WHEN 'false' THEN 0 END`
  if (kind === 'number')
    return `CASE ${cell} WHEN 'INF' THEN 9e999 WHEN '-INF' THEN -9e999 ELSE nullif(${cell}, '') END`
  return `nullif(${cell}, '')`
}

function* loadStatements(loaded: SqlTable, declaresKeys: boolean): Generator<string> {
  const { table, types, paths, rows } = loaded
  const name = `main.${identifier(table.name)}`
  yield `\nCREATE TABLE ${name} ${definitionOf(loaded, declaresKeys, ({ kind }) => TYPE_NAMES[kind])};\n`
  if (rows === 0) return
  yield `CREATE TEMP TABLE xmlsift_cells (${types.map((_, at) => `${cellName(at)} TEXT`).join(', ')});\n`
  // Without "./", a name could be taken for an option or a command to run.
  for (const path of paths) yield `.import --csv --skip 1 "./${path}" xmlsift_cells\n`
  // .import only warns of a broken row, and fills a short one with NULL.
  yield `INSERT OR ROLLBACK INTO temp.xmlsift_check (ok) SELECT count(${cellName(types.length - 1)}) = ${rows} FROM temp.xmlsift_cells;\n`
  yield `INSERT OR ROLLBACK INTO ${name} SELECT${indented(types.map(valueFor))}FROM temp.xmlsift_cells;\n`
  yield 'DROP TABLE temp.xmlsift_cells;\n'
}

/**
 * Fails the script if a child table, known by its keys, remains from an earlier input: its old rows would join the new
 * ones. DuckDB refuses to drop the parent of such a table, but SQLite does not.
 */
function staleTableCheck(tables: readonly SqlTable[]): string {
  const names = tables.map(({ table }) => literal(table.name)).join(', ')
  return `CREATE TEMP TABLE xmlsift_old AS SELECT DISTINCT t.name
FROM main.sqlite_master t CROSS JOIN pragma_foreign_key_list(t.name, 'main') f CROSS JOIN pragma_table_info(t.name, 'main') c
WHERE c.pk AND f."table" || '_' || c.name IN (t.name || '_position', t.name || '_key')
  AND f."table" COLLATE NOCASE IN (${names})
  AND t.name COLLATE NOCASE NOT IN (${names});
SELECT 'This input has no list for the table ' || name || ', whose rows are of an earlier one.' FROM temp.xmlsift_old;
INSERT OR ROLLBACK INTO temp.xmlsift_check (old) SELECT name FROM temp.xmlsift_old;
DROP TABLE temp.xmlsift_old;
`
}

const CHECKS = [
  'ok CONSTRAINT "the CSV files have the rows that were written" CHECK (ok)',
  `old CONSTRAINT "drop the tables of an earlier input's lists first" CHECK (old IS NULL)`,
]

export const SQLITE: Database = {
  name: 'SQLite',
  needsLongestRow: false,
  cutsAtNul: true,
  holdsDecimal: ({ significant, scale }) => significant <= REAL_DIGITS && scale <= MAX_SCALE,

  whyUnsupported({ name, columns }) {
    if (/^sqlite_/i.test(name)) return 'names that start with sqlite_ are its own; choose another in the name option'
    if (columns.length > MAX_COLUMNS) return `it has ${columns.length} columns, and the most is ${MAX_COLUMNS}`
    const isAltered = [{ name }, ...columns].some((each) => each.name.includes('\r\n'))
    return isAltered ? 'its shell would drop the carriage return from a name in it' : undefined
  },

  *script(tables, declaresKeys) {
    yield '-- Run this in its folder: sqlite3 ../my.db ".read load.sql"\n.bail on\nBEGIN IMMEDIATE;\n'
    yield `CREATE TEMP TABLE xmlsift_check (${indented(CHECKS)});\n`
    yield staleTableCheck(tables)
    for (const { table } of tables.toReversed()) yield `DROP TABLE IF EXISTS main.${identifier(table.name)};\n`
    for (const table of tables) yield* loadStatements(table, declaresKeys)
    yield '\nDROP TABLE temp.xmlsift_check;\nCOMMIT;\n'
  },
}
