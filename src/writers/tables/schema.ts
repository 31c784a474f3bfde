// A list template as related tables, one for each list.
import { describe, templateError } from '../../base/errors.js'
import type { RecordTemplate } from '../../template/compile.js'
import { keyStep, pathOf, type Shape } from '../../template/shape.js'
import { parseXPath, type Syntax } from '../../template/xpath-syntax.js'

export type ColumnType = 'string' | 'number' | 'boolean' | 'position'

export interface Column {
  readonly name: string
  readonly type: ColumnType
}

/** A column that holds a value of the item. */
export interface ValueColumn extends Column {
  /** They lead from the item to the value. */
  readonly keys: readonly string[]
  /** As in a `TemplateError`. */
  readonly path: string
  readonly isJson: boolean
  /** A `map` gives it, so its type is not known. */
  readonly isMapped: boolean
}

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

class Planner {
  readonly tables: Table[] = []

  constructor(
    private readonly template: RecordTemplate,
    private readonly listsAsJson: boolean,
  ) {}

  addTable(name: string, item: Shape, steps: string, place: Pick<Table, 'parent' | 'keys' | 'isKeyed'>): void {
    const table = { ...place, index: this.tables.length, name, columns: [], values: [], key: [], children: [] }
    this.tables.push(table)
    place.parent?.children.push(table)
    this.#add(item, table, [], `${steps}[]`, [])
  }

  /** `defaults` are those of the fields around `shape`. */
  #add(shape: Shape, table: Table, keys: string[], steps: string, defaults: unknown[]): void {
    const name = keys.length > 0 ? keys.join('_') : 'value'
    const isJson = this.listsAsJson && ['list', 'keyed', 'tree', 'empty'].includes(shape.kind)
    if (shape.kind === 'object') {
      for (const [index, key] of shape.keys.entries()) {
        const inner = defaults.map((value) => (value as Record<string, unknown> | null)?.[key])
        this.#add(shape.values[index], table, [...keys, key], steps + keyStep(key), inner)
      }
    } else if (shape.kind === 'tree' && !isJson) {
      throw templateError(
        pathOf(steps),
        'tree() has no fixed tables: make its nodes the records, with ../@id as a column',
      )
    } else if ((shape.kind === 'list' || shape.kind === 'keyed') && !isJson) {
      this.addTable(`${table.name}_${name}`, shape.item, steps, {
        parent: table,
        keys,
        isKeyed: shape.kind === 'keyed',
      })
    } else if (shape.kind === 'first') {
      this.#add(shape.item, table, keys, steps, defaults)
    } else if (shape.kind === 'field' && !shape.options.map) {
      this.#add(shape.item, table, keys, steps, [...defaults, shape.options.default])
    } else {
      const own = shape.kind === 'expression' ? this.template.types[shape.index] : 'string'
      const fits = defaults.every((value) => value === undefined || value === null || typeof value === own)
      table.values.push({
        name,
        type: fits ? own : 'string',
        keys,
        path: pathOf(steps),
        isJson,
        isMapped: shape.kind === 'field',
      })
    }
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
  const planner = new Planner(template, options.listsAsJson)
  planner.addTable(name, template.item, '', { parent: undefined, keys: [], isKeyed: false })
  checkUnique('tables', planner.tables, 'rename one of their keys')
  for (const table of planner.tables) addKey(table, [...new Set(options.key)])
  return planner.tables
}
