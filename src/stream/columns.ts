// How the item of a template lies in the rows of a table.
import { templateError } from '../errors.js'
import { keyStep, pathOf, type Shape } from '../template/shape.js'

/** The cells that one item of a list fills, and the one list inside it that multiplies its rows. */
export interface Level {
  readonly cells: { readonly column: number; readonly keys: readonly string[] }[]
  list?: { readonly keys: readonly string[]; readonly level: Level }
}

export interface Table {
  readonly names: readonly string[]
  readonly top: Level
}

export function tableFor(item: Shape): Table {
  const names: string[] = []

  /** `keys` lead from the level's item to the value, and `name` from the record. */
  function add(shape: Shape, level: Level, keys: string[], name: string[], steps: string): void {
    if (shape.kind === 'keyed' || shape.kind === 'tree')
      throw templateError(pathOf(steps), `${shape.kind}() has no fixed columns, so it cannot be written as CSV`)
    if (shape.kind === 'object') {
      for (const [index, key] of shape.keys.entries())
        add(shape.values[index], level, [...keys, key], [...name, key], steps + keyStep(key))
    } else if (shape.kind === 'list') {
      if (level.list)
        throw templateError(pathOf(steps), 'two lists side by side do not make rows: join one with string-join()')
      level.list = { keys, level: { cells: [] } }
      add(shape.item, level.list.level, [], name, `${steps}[]`)
    } else if (shape.kind === 'first' || (shape.kind === 'field' && !shape.options.map)) {
      add(shape.item, level, keys, name, steps)
    } else {
      level.cells.push({ column: names.push(name.length > 0 ? name.join('.') : 'value') - 1, keys })
    }
  }

  const top: Level = { cells: [] }
  add(item, top, [], [], '[]')
  if (names.length === 0) throw templateError('[]', 'the item has no values to make columns of')
  return { names, top }
}
