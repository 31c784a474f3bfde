// Derives related tables from a list template, one for each list.

import { describe, templateError } from '../../base/errors.js'
import { firstRepeated } from '../../base/values.js'
import type { RecordTemplate } from '../../template/compile.js'
import type { Shape } from '../../template/shape.js'
import { parseXPath, type Syntax } from '../../template/xpath-syntax.js'
import { type Cell, type Level, layOut } from '../rows.js'
import { UniqueNames } from './unique-names.js'

export interface Column {
  readonly name: string
  readonly type: Cell['type'] | 'position'
}

export type ValueColumn = Column & Cell

export interface Table {
  /** The index in the list of all tables, in which parents come first. */
  readonly index: number
  readonly name: string
  readonly parent: Table | undefined
  /** The property path from the parent's item to this table's list. */
  readonly keys: readonly string[]
  readonly isKeyed: boolean
  /** The parent's key, then the item's position or key unless the user chose a key, and then `values`. */
  readonly columns: Column[]
  readonly values: ValueColumn[]
  readonly key: Column[]
  readonly children: Table[]
}

export interface TableOptions {
  readonly name: string | undefined
  /** The key columns of the top table. If there are none, a record's position is its key. */
  readonly key: readonly string[]
  readonly listsAsJson: boolean
  /** Which names are compared without regard to letter case. */
  readonly foldsCase?: 'tables' | 'tables and columns' | undefined
  /** Whether the template was inferred. Duplicate column names are then numbered instead of rejected. */
  readonly isInferred?: boolean
  /** Column names that the database reserves in every table. */
  readonly reservedColumns?: readonly string[]
  /** Fits the name of each table and column to the database's limit. */
  readonly shorten?: ((name: string) => string) | undefined
}

function lastName(syntax: Syntax): string | undefined {
  if (syntax.kind === 'operator') return syntax.operands.map(lastName).findLast(Boolean)
  if (syntax.kind !== 'path') return undefined
  return syntax.steps.map(({ test }) => /([^:*)]+)$/.exec(test)?.[1]).findLast((name) => name && !/^\.\.?$/.test(name))
}

/** Finds the column that `option` names, by its final name or by its name before it was numbered or shortened. */
export function columnNamed(table: Table, option: string, name: string): ValueColumn {
  const column =
    table.values.find((each) => each.name === name) ?? table.values.find(({ keys }) => nameOf(keys) === name)
  if (column) return column
  const names = table.values.map((each) => each.name).join(', ')
  throw templateError('', `${option} names ${describe(name)}, which is not one of the record's columns: ${names}`)
}

/** Finds the columns that `option` names, without duplicates. */
export function columnsNamed(table: Table, option: string, names: readonly string[]): ValueColumn[] {
  return [...new Set(names.map((name) => columnNamed(table, option, name)))]
}

/** Returns the columns by which a table refers to its parent. The top table has none. */
export const foreignKeyOf = ({ key, parent }: Table): Column[] => key.slice(0, parent?.key.length ?? 0)

function referenceTo(parent: Table): Column[] {
  const isChosen = !parent.parent && parent.key[0].type !== 'position'
  return parent.key.map(({ name, type }) => ({ name: isChosen ? `${parent.name}_${name}` : name, type }))
}

const nameOf = (keys: readonly string[]): string => (keys.length > 0 ? keys.join('_') : 'value')

const tableNamesIn = ({ lists }: Level, name: string): string[] => [
  name,
  ...lists.flatMap(({ keys, level }) => tableNamesIn(level, `${name}_${nameOf(keys)}`)),
]

type TableOrigin = Pick<Table, 'name' | 'parent' | 'keys' | 'isKeyed'>

/** Returns the columns that precede a row's values: the foreign key, and the row's position or key. */
function leadingColumns({ name, parent, keys, isKeyed }: TableOrigin): Column[] {
  const own = parent ? nameOf(keys) : name
  return [
    ...(parent ? referenceTo(parent) : []),
    isKeyed ? { name: `${own}_key`, type: 'string' } : { name: `${own}_position`, type: 'position' },
  ]
}

function makeTable(index: number, { cells }: Level, origin: TableOrigin, options: TableOptions): Table {
  const chosen = origin.parent ? [] : options.key
  const leading = chosen.length > 0 ? [] : leadingColumns(origin)
  const own = cells.map(({ keys }) => nameOf(keys))
  const repeated = options.isInferred ? undefined : firstRepeated(own)
  if (repeated !== undefined)
    throw templateError(
      '',
      `two columns of the table ${describe(origin.name)} are named ${describe(repeated)}: rename one of their keys`,
    )
  const wanted = [...leading.map(({ name }) => name), ...own]
  const names = new UniqueNames(wanted, options.foldsCase === 'tables and columns', options.shorten)
  for (const name of options.reservedColumns ?? []) names.take(name)
  const key = leading.map((column) => ({ ...column, name: names.take(column.name) }))
  const values = cells.map((cell) => ({ ...cell, name: names.take(nameOf(cell.keys)) }))
  const table = { ...origin, index, values, columns: [...key, ...values], key, children: [] }
  key.push(...columnsNamed(table, 'key', chosen))
  return table
}

export function tablesFor(template: RecordTemplate, options: TableOptions): Table[] {
  const name = options.name ?? lastName(parseXPath((template.shape as Shape & { kind: 'list' }).path))
  if (!name) throw templateError('', 'the path of the records has no name for their table: give one in the name option')
  const { top } = layOut(template, options.listsAsJson)
  const names = new UniqueNames(tableNamesIn(top, name), options.foldsCase !== undefined, options.shorten)
  const tables: Table[] = []

  function add(own: Level, origin: TableOrigin): void {
    const table = makeTable(tables.length, own, { ...origin, name: names.take(origin.name) }, options)
    tables.push(table)
    origin.parent?.children.push(table)
    for (const { kind, keys, path, level } of own.lists) {
      if (kind === 'tree')
        throw templateError(path, 'tree() has no fixed tables: make its nodes the records, with ../@id as a column')
      add(level, { name: `${table.name}_${nameOf(keys)}`, parent: table, keys, isKeyed: kind === 'keyed' })
    }
  }

  add(top, { name, parent: undefined, keys: [], isKeyed: false })
  return tables
}
