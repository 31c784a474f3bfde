// The one model of rows: how the item of a template lies in cells, and in the lists below it.
import type { ValueType } from '../engine/engine.js'
import type { RecordTemplate } from '../template/compile.js'
import { keyStep, pathOf, type Shape } from '../template/shape.js'

/** A part of the template that is one value. */
export interface Cell {
  readonly shape: Shape
  /** Among all the cells of the record, in the template's order. */
  readonly column: number
  /** They lead from the item of its level to the value, and `names` from the record. */
  readonly keys: readonly string[]
  readonly names: readonly string[]
  /** As in a `TemplateError`. */
  readonly path: string
  readonly type: ValueType
  readonly isJson: boolean
}

/** What one item of a list holds. */
export interface Level {
  readonly cells: Cell[]
  readonly lists: (Pick<Cell, 'keys' | 'path'> & { readonly kind: 'list' | 'keyed' | 'tree'; readonly level: Level })[]
}

export function layOut(
  { item, types, keyColumns }: RecordTemplate,
  listsAsJson: boolean,
): { top: Level; cells: Cell[] } {
  const cells: Cell[] = []
  /** `defaults` are those of the fields around `shape`. */
  function add(shape: Shape, level: Level, keys: string[], names: string[], steps: string, defaults: unknown[]): void {
    const isJson = listsAsJson && ['list', 'keyed', 'tree', 'empty'].includes(shape.kind)
    function addMember(member: Shape, key: string): void {
      const inner = defaults.map((value) => (value as Record<string, unknown> | null)?.[key])
      add(member, level, [...keys, key], [...names, key], steps + keyStep(key), inner)
    }
    if (shape.kind === 'object') {
      for (const [index, key] of shape.keys.entries()) addMember(shape.values[index], key)
    } else if (shape.kind === 'keyed' && keyColumns?.has(shape)) {
      for (const key of keyColumns.get(shape) ?? []) addMember(shape.item, key)
    } else if (!isJson && (shape.kind === 'list' || shape.kind === 'keyed' || shape.kind === 'tree')) {
      const inner = { cells: [], lists: [] }
      level.lists.push({ kind: shape.kind, keys, path: pathOf(steps), level: inner })
      add(shape.item, inner, [], names, `${steps}[]`, [])
    } else if (shape.kind === 'first' || (shape.kind === 'field' && !shape.options.map)) {
      const around = shape.kind === 'field' ? [...defaults, shape.options.default] : defaults
      add(shape.item, level, keys, names, steps, around)
    } else {
      const own = shape.kind === 'expression' ? types[shape.index] : 'string'
      const type = defaults.every((value) => value === undefined || value === null || typeof value === own)
        ? own
        : 'string'
      const cell = { shape, column: cells.length, keys, names, path: pathOf(steps), type, isJson }
      cells.push(cell)
      level.cells.push(cell)
    }
  }
  const top = { cells: [], lists: [] }
  add(item, top, [], [], '[]', [])
  return { top, cells }
}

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
export function valueIn(item: unknown, { keys, isJson }: Cell): unknown {
  const value = valueAt(item, keys)
  if (typeof value === 'string') return value
  return isJson && Array.isArray(value) && value.length === 0 ? '[]' : scalarOf(value)
}
