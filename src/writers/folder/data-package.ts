// The folder's datapackage.json, as the Frictionless Data Package standard has it.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type CsvSettings, isGuarded } from '../csv.js'
import type { Author } from '../output/whole-folder.js'
import { type Column, referenceTo, type Table } from '../tables/schema.js'

const loadCrypto = (): typeof import('node:crypto') => require('node:crypto')

export const MANIFEST = 'datapackage.json'
const GENERATOR = 'xmlsift tables'

export interface TableFile {
  readonly table: Table
  /** Empty, or ended by a slash. */
  readonly folder: string
  readonly rows: number
}

export const pathOfFile = ({ folder, table }: TableFile): string => folder + fileNameOf(table.name)

function resourceOf(file: TableFile, csv: CsvSettings, declaresKeys: boolean): object {
  const { delimiter, header } = csv
  const titleOf = ({ name }: Column): string => (header && isGuarded(name, csv) ? `'${name}` : name)
  const namesOf = (columns: readonly Column[]): string[] => columns.map(titleOf)
  const { table, folder, rows } = file
  const { parent } = table
  const reference = parent && { resource: folder + parent.name, fields: namesOf(parent.key) }
  return {
    name: folder + table.name,
    type: 'table',
    path: pathOfFile(file),
    format: 'csv',
    encoding: 'utf-8',
    rows,
    dialect: { delimiter, lineTerminator: '\n', header: header !== false },
    schema: {
      fields: table.columns.map((column) => ({
        name: titleOf(column),
        type: column.type === 'position' ? 'integer' : column.type,
      })),
      ...(declaresKeys && { primaryKey: namesOf(table.key) }),
      ...(declaresKeys && parent && { foreignKeys: [{ fields: namesOf(referenceTo(parent)), reference }] }),
    },
  }
}

/** In pieces, with a line for each file. */
export function* manifestOf(files: readonly TableFile[], csv: CsvSettings, declaresKeys: boolean): Generator<string> {
  yield `{"$schema":"https://datapackage.org/profiles/2.0/datapackage.json","generator":"${GENERATOR}","resources":[`
  for (const [index, file] of files.entries())
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify(resourceOf(file, csv, declaresKeys))}`
  yield '\n]}\n'
}

/** The paths that `tables` wrote in `folder`: none, if it is not one of its folders. */
function pathsWrittenIn(folder: string): Set<string> {
  try {
    const { generator, resources } = JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8'))
    return new Set(generator === GENERATOR ? [MANIFEST, ...resources.map(({ path }: { path: string }) => path)] : [])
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

// Names and values as parts of a path. Neither can add a level to it, or leave its folder.

/** File systems allow 255 bytes. */
const LONGEST = 200
/** What Hive, Athena and DuckDB read as NULL. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__'

const encoded = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(
    /[*']|\.$/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  )

function shortened(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST) return name
  const start = [...name].slice(0, Buffer.byteLength(name) === name.length ? 150 : 40).join('')
  // A cut inside an encoded character would not decode.
  return `${start.replace(/(%[\dA-F]{0,2})+$/, '')}~${loadCrypto().createHash('sha256').update(name).digest('hex').slice(0, 32)}`
}

const fileNameOf = (table: string): string =>
  `${shortened(table.replace(/[\p{Cc}/\\:*?"<>|%]/gu, encoded).replace(/^\./, '%2E'))}.csv`

export const folderNameOf = (column: string, value: string): string =>
  shortened(`${encoded(column)}=${value === '' ? NO_VALUE : encoded(value)}`)
