// Writes the folder's datapackage.json, following the Frictionless Data Package standard.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type CsvSettings, looksLikeFormula } from '../csv.js'
import type { FolderOwner } from '../output/atomic-folder.js'
import { type Column, foreignKeyOf, type Table } from '../tables/schema.js'
import { UniqueNames } from '../tables/unique-names.js'
import type { SqlTable } from './sql/database.js'

export const MANIFEST = 'datapackage.json'
export const SCRIPT = 'load.sql'
const GENERATOR = 'xmlsift tables'

export interface TableFile {
  readonly table: Table
  /** The subfolder, which is empty or ends with a slash. */
  readonly folder: string
  readonly path: string
  readonly rows: number
}

const FIELD_TYPES: Record<string, string> = {
  position: 'integer',
  decimal: 'number',
  xsInteger: 'integer',
  xsDecimal: 'number',
  xsBoolean: 'boolean',
  xsDate: 'date',
  xsDateTime: 'datetime',
}

/** The default format needs a time of day, which an xs:dateTime may lack. */
const ANY_TIME = { format: 'any' }

const RESOURCE_NAME = /^[-a-z0-9._/]+$/

/** Non-Latin letters become their code points, so that one name does not depend on the other names. */
const asResourceName = (name: string): string =>
  name
    .toUpperCase()
    .toLowerCase()
    .normalize('NFKD')
    .replace(/[\u0300-\u036F]/g, '')
    .replace(/[^-a-z0-9._/]/gu, (each) => (each < '\x80' ? '_' : `u${each.codePointAt(0)?.toString(16)}`)) || '_'

/** Maps each name to a unique, valid Frictionless resource name. Names that are already valid are kept. */
function resourceNamesOf(names: readonly string[]): Map<string, string> {
  const unique = new UniqueNames([], false)
  const kept = names.filter((name) => RESOURCE_NAME.test(name))
  const others = names.filter((name) => !RESOURCE_NAME.test(name))
  return new Map([
    ...kept.map((name) => [name, unique.take(name)] as const),
    ...others.map((name) => [name, unique.take(asResourceName(name))] as const),
  ])
}

function resourceOf(
  file: TableFile,
  names: ReadonlyMap<string, string>,
  csv: CsvSettings,
  declaresKeys: boolean,
  sql: SqlTable | undefined,
): object {
  const { delimiter, header } = csv
  const titleOf = ({ name }: Column): string => (header && looksLikeFormula(name, csv) ? `'${name}` : name)
  const namesOf = (columns: readonly Column[]): string[] => columns.map(titleOf)
  const { table, folder, path, rows } = file
  const { parent } = table
  const reference = parent && { resource: names.get(folder + parent.name), fields: namesOf(parent.key) }
  const title = folder + table.name
  return {
    name: names.get(title),
    ...(names.get(title) !== title && { title }),
    type: 'table',
    path,
    format: 'csv',
    encoding: 'utf-8',
    rows,
    dialect: { delimiter, lineTerminator: '\n', header: header !== false },
    schema: {
      fields: table.columns.map((column, at) => {
        const type = sql && column.type === 'string' ? sql.types[at].kind : column.type
        return { name: titleOf(column), type: FIELD_TYPES[type] ?? type, ...(type === 'xsDateTime' && ANY_TIME) }
      }),
      ...(declaresKeys && { primaryKey: namesOf(table.key) }),
      ...(declaresKeys && parent && { foreignKeys: [{ fields: namesOf(foreignKeyOf(table)), reference }] }),
    },
  }
}

/** Yields the manifest, with a line for each file. `sql` describes the tables of load.sql, if there is one. */
export function* manifestOf(
  files: readonly TableFile[],
  csv: CsvSettings,
  declaresKeys: boolean,
  sql: readonly SqlTable[] | undefined,
): Generator<string> {
  const names = resourceNamesOf(files.map(({ folder, table }) => folder + table.name))
  const script = sql ? `"script":"${SCRIPT}",` : ''
  yield `{"$schema":"https://datapackage.org/profiles/2.0/datapackage.json","generator":"${GENERATOR}",${script}"resources":[`
  for (const [index, file] of files.entries())
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify(resourceOf(file, names, csv, declaresKeys, sql?.[file.table.index]))}`
  yield '\n]}\n'
}

/** Returns the paths in the manifest of `folder`, or none if this package did not write that manifest. */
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

export const TABLES_OWNER: FolderOwner = {
  command: GENERATOR,
  ownedFiles(folder) {
    const written = pathsWrittenIn(folder)
    return (path) => written.has(path)
  },
}
