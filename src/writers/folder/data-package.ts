// The folder's datapackage.json, as the Frictionless Data Package standard has it.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type CsvSettings, isGuarded } from '../csv.js'
import type { Author } from '../output/whole-folder.js'
import { type Column, referenceTo, type Table } from '../tables/schema.js'
import type { SqlTable } from './sql/database.js'

export const MANIFEST = 'datapackage.json'
export const SCRIPT = 'load.sql'
const GENERATOR = 'xmlsift tables'

export interface TableFile {
  readonly table: Table
  /** Empty, or ended by a slash. */
  readonly folder: string
  readonly path: string
  readonly rows: number
}

const FIELD_TYPES: Record<string, string> = { position: 'integer', decimal: 'number' }

function resourceOf(file: TableFile, csv: CsvSettings, declaresKeys: boolean, sql: SqlTable | undefined): object {
  const { delimiter, header } = csv
  const titleOf = ({ name }: Column): string => (header && isGuarded(name, csv) ? `'${name}` : name)
  const namesOf = (columns: readonly Column[]): string[] => columns.map(titleOf)
  const { table, folder, path, rows } = file
  const { parent } = table
  const reference = parent && { resource: folder + parent.name, fields: namesOf(parent.key) }
  return {
    name: folder + table.name,
    type: 'table',
    path,
    format: 'csv',
    encoding: 'utf-8',
    rows,
    dialect: { delimiter, lineTerminator: '\n', header: header !== false },
    schema: {
      fields: table.columns.map((column, at) => {
        const type = sql?.types[at].kind ?? column.type
        return { name: titleOf(column), type: FIELD_TYPES[type] ?? type }
      }),
      ...(declaresKeys && { primaryKey: namesOf(table.key) }),
      ...(declaresKeys && parent && { foreignKeys: [{ fields: namesOf(referenceTo(parent)), reference }] }),
    },
  }
}

/** In pieces, with a line for each file. `sql` has the tables as the folder's script makes them, if it has one. */
export function* manifestOf(
  files: readonly TableFile[],
  csv: CsvSettings,
  declaresKeys: boolean,
  sql: readonly SqlTable[] | undefined,
): Generator<string> {
  const script = sql ? `"script":"${SCRIPT}",` : ''
  yield `{"$schema":"https://datapackage.org/profiles/2.0/datapackage.json","generator":"${GENERATOR}",${script}"resources":[`
  for (const [index, file] of files.entries())
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify(resourceOf(file, csv, declaresKeys, sql?.[file.table.index]))}`
  yield '\n]}\n'
}

/** The paths that `tables` wrote in `folder`: none, if it is not one of its folders. */
function pathsWrittenIn(folder: string): Set<string> {
  try {
    const { generator, script, resources } = JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8'))
    return new Set(
      generator === GENERATOR ? [MANIFEST, script, ...resources.map(({ path }: { path: string }) => path)] : [],
    )
  } catch {
    return new Set()
  }
}

export const TABLES_AUTHOR: Author = {
  command: GENERATOR,
  wroteIn(folder) {
    const written = pathsWrittenIn(folder)
    return (path) => written.has(path)
  },
}
