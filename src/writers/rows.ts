// Maps the item of a template to the cells of a row and to nested lists. CSV and tables share this layout.
import type { ValueType } from '../engine/engine.js'
import type { RecordTemplate } from '../template/compile.js'
import { scalarType } from '../template/declared-types.js'
import { keyStep, pathOf, type Shape } from '../template/shape.js'

const loadDates = (): typeof import('../engine/functions/dates.js') => require('../engine/functions/dates.js')

/** A part of the template that produces one value. */
export interface Cell {
  readonly shape: Shape
  /** The index among all cells of the record, in template order. */
  readonly column: number
  /** `keys` is the property path from the item of the cell's level. `names` is the path from the record. */
  readonly keys: readonly string[]
  readonly names: readonly string[]
  /** The template path, as a `TemplateError` shows it. */
  readonly path: string
  readonly type: ValueType
  readonly isJson: boolean
}

/** The cells and nested lists of one list item. */
export interface Level {
  readonly cells: Cell[]
  readonly lists: (Pick<Cell, 'keys' | 'path'> & { readonly kind: 'list' | 'keyed' | 'tree'; readonly level: Level })[]
}

/** Whether a default is a value that an expression of this type could give. */
function fits(value: unknown, type: ValueType): boolean {
  switch (type) {
    case 'xsInteger':
      return Number.isSafeInteger(value)
    case 'xsDecimal':
      return typeof value !== 'object' && /^(?!-0\.?0*$)-?(0|[1-9]\d*)(\.\d+)?$/.test(String(value))
    case 'xsDate':
    case 'xsDateTime':
      return (
        typeof value === 'string' &&
        loadDates().isoDate(value) === value &&
        (type === 'xsDate' ? value.length === 10 : value !== '')
      )
    default:
      return typeof value === scalarType(type)
  }
}

export function layOut(
  { item, types, keyColumns }: RecordTemplate,
  listsAsJson: boolean,
): { top: Level; cells: Cell[] } {
  const cells: Cell[] = []
  /** `defaults` holds the default values of the fields that enclose `shape`. */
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
      const type = defaults.every((value) => value === undefined || value === null || fits(value, own)) ? own : 'string'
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

/** Converts the result of a `map` or `default` to a string, number or boolean, or `undefined` for no value. */
function scalarOf(value: unknown): unknown {
  if (value === null || Number.isNaN(value) || (Array.isArray(value) && value.length === 0)) return undefined
  if (typeof value !== 'object') return value
  const json = typeof (value as Date).toJSON === 'function' ? (value as Date).toJSON() : value
  return typeof json === 'object' && json !== null ? JSON.stringify(json) : scalarOf(json)
}

/** Returns a cell's string, number or boolean, or `undefined` for no value. A JSON cell shows an empty list as []. */
export function valueIn(item: unknown, { keys, isJson }: Cell): unknown {
  const value = valueAt(item, keys)
  if (typeof value === 'string') return value
  return isJson && Array.isArray(value) && value.length === 0 ? '[]' : scalarOf(value)
}
