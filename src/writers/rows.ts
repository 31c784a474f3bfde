// How the item of a template lies in the rows of a table.
import { templateError } from '../base/errors.js'
import { keyStep, pathOf, type Shape } from '../template/shape.js'

/** The cells that one item of a list fills, and the one list inside it that multiplies its rows. */
export interface Level {
  readonly cells: { readonly column: number; readonly keys: readonly string[]; readonly isJson: boolean }[]
  list?: { readonly keys: readonly string[]; readonly level: Level }
}

export interface Table {
  readonly names: readonly string[]
  readonly top: Level
  /** The parts of the template that are one cell. */
  readonly columns: ReadonlyMap<Shape, number>
}

export function tableFor(item: Shape, listsAsJson: boolean): Table {
  const names: string[] = []
  const columns = new Map<Shape, number>()

  /** `keys` lead from the level's item to the value, and `name` from the record. */
  function add(shape: Shape, level: Level, keys: string[], name: string[], steps: string): void {
    const isJson = listsAsJson && ['list', 'keyed', 'tree', 'empty'].includes(shape.kind)
    if (!isJson && (shape.kind === 'keyed' || shape.kind === 'tree'))
      throw templateError(pathOf(steps), `${shape.kind}() has no fixed columns: make it one cell with lists: 'json'`)
    if (shape.kind === 'object') {
      for (const [index, key] of shape.keys.entries())
        add(shape.values[index], level, [...keys, key], [...name, key], steps + keyStep(key))
    } else if (shape.kind === 'list' && !isJson) {
      if (level.list)
        throw templateError(
          pathOf(steps),
          "two lists side by side do not make rows: join one with string-join(), or use lists: 'json'",
        )
      level.list = { keys, level: { cells: [] } }
      add(shape.item, level.list.level, [], name, `${steps}[]`)
    } else if (shape.kind === 'first' || (shape.kind === 'field' && !shape.options.map)) {
      add(shape.item, level, keys, name, steps)
    } else {
      columns.set(shape, names.length)
      level.cells.push({ column: names.length, keys, isJson })
      names.push(name.length > 0 ? name.join('.') : 'value')
    }
  }

  const top: Level = { cells: [] }
  add(item, top, [], [], '[]')
  if (names.length === 0) throw templateError('[]', 'the item has no values to make columns of')
  return { names, top, columns }
}

// The values of a record's cells.

export function valueAt(item: unknown, keys: readonly string[]): unknown {
  let value = item
  for (const key of keys)
    value =
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Record<string, unknown>)[key]
        : undefined
  return value
}

/** What a field's `map` or `default` gave, as a string, a number or a boolean. `undefined` is no value. */
function scalarOf(value: unknown): unknown {
  if (value === null || Number.isNaN(value) || (Array.isArray(value) && value.length === 0)) return undefined
  if (typeof value !== 'object') return value
  const json = typeof (value as Date).toJSON === 'function' ? (value as Date).toJSON() : value
  return typeof json === 'object' && json !== null ? JSON.stringify(json) : scalarOf(json)
}

/** A string, number or boolean, or `undefined` for no value. A cell that `isJson` shows an empty list too. */
export function cellValue(value: unknown, isJson: boolean): unknown {
  if (typeof value === 'string') return value
  return isJson && Array.isArray(value) && value.length === 0 ? '[]' : scalarOf(value)
}
