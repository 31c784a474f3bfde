// A list template as related tables, one for each list.

import { describe, templateError } from '../../base/errors.js'
import type { RecordTemplate } from '../../template/compile.js'
import type { Shape } from '../../template/shape.js'
import { parseXPath, type Syntax } from '../../template/xpath-syntax.js'
import { type Cell, type Level, layOut } from '../rows.js'

export interface Column {
  readonly name: string
  readonly type: 'string' | 'number' | 'boolean' | 'position'
}

export type ValueColumn = Column & Cell

export interface Table {
  /** In the list of all tables, where parents come first. */
  readonly index: number
  readonly name: string
  readonly parent: Table | undefined
  /** They lead from the parent's item to the list. */
  readonly keys: readonly string[]
  readonly isKeyed: boolean
  /** The parent's key, the item's place if that is part of its key, and then `values`. */
  readonly columns: Column[]
  readonly values: ValueColumn[]
  readonly key: Column[]
  readonly children: Table[]
}

export interface TableOptions {
  readonly name: string | undefined
  /** With none, a record's position is its key. */
  readonly key: readonly string[]
  readonly listsAsJson: boolean
}

function lastName(syntax: Syntax): string | undefined {
  if (syntax.kind === 'operator') return syntax.operands.map(lastName).findLast(Boolean)
  if (syntax.kind !== 'path') return undefined
  return syntax.steps.map(({ test }) => /([^:*)]+)$/.exec(test)?.[1]).findLast((name) => name && !/^\.\.?$/.test(name))
}

/** The column of `table` that `option` names. */
export function columnNamed(table: Table, option: string, name: string): ValueColumn {
  const column = table.values.find((each) => each.name === name)
  if (column) return column
  const names = table.values.map((each) => each.name).join(', ')
  throw templateError('', `${option} names ${describe(name)}, which is not one of the record's columns: ${names}`)
}

function checkUnique(what: string, named: readonly { name: string }[], mend: string): void {
  const seen = new Set<string>()
  for (const { name } of named)
    if (seen.size === seen.add(name).size) throw templateError('', `two ${what} are named ${describe(name)}: ${mend}`)
}

type Place = Pick<Table, 'name' | 'parent' | 'keys' | 'isKeyed'>

function addTable(tables: Table[], { cells, lists }: Level, place: Place): void {
  const nameOf = (keys: readonly string[]): string => (keys.length > 0 ? keys.join('_') : 'value')
  const values = cells.map((cell) => ({ ...cell, name: nameOf(cell.keys) }))
  const table = { ...place, index: tables.length, values, columns: [], key: [], children: [] }
  tables.push(table)
  place.parent?.children.push(table)
  for (const { kind, keys, path, level } of lists) {
    if (kind === 'tree')
      throw templateError(path, 'tree() has no fixed tables: make its nodes the records, with ../@id as a column')
    addTable(tables, level, { name: `${place.name}_${nameOf(keys)}`, parent: table, keys, isKeyed: kind === 'keyed' })
  }
}

/** The columns of a table that refer to the key of `parent`. */
export function referenceTo(parent: Table): Column[] {
  const isChosen = !parent.parent && parent.key[0].type !== 'position'
  return parent.key.map(({ name, type }) => ({ name: isChosen ? `${parent.name}_${name}` : name, type }))
}

function addKey(table: Table, chosen: readonly string[]): void {
  const { parent, name, isKeyed, key } = table
  if (!parent && chosen.length > 0) {
    key.push(...chosen.map((column) => columnNamed(table, 'key', column)))
  } else {
    const own = parent ? name.slice(parent.name.length + 1) : name
    key.push(...(parent ? referenceTo(parent) : []))
    key.push(isKeyed ? { name: `${own}_key`, type: 'string' } : { name: `${own}_position`, type: 'position' })
    table.columns.push(...key)
  }
  table.columns.push(...table.values)
  checkUnique(`columns of the table ${describe(name)}`, table.columns, 'rename one of their keys, or the table')
}

export function tablesFor(template: RecordTemplate, options: TableOptions): Table[] {
  const name = options.name ?? lastName(parseXPath((template.shape as Shape & { kind: 'list' }).path))
  if (!name) throw templateError('', 'the path of the records has no name for their table: give one in the name option')
  const tables: Table[] = []
  addTable(tables, layOut(template, options.listsAsJson).top, { name, parent: undefined, keys: [], isKeyed: false })
  checkUnique('tables', tables, 'rename one of their keys')
  for (const table of tables) addKey(table, [...new Set(options.key)])
  return tables
}
