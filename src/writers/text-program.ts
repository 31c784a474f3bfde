// Tells the engine how to write records as text (cpp/text/parts.cpp reads it).
//
// First comes csv(delimiter, flags:column rules) or json(text before, text after), and then the record's parts in prefix order.
// The second field of a part is its column, if it is one cell of CSV. In an object, key(label, place) comes before
// each part. field('required' | 'default' | '') is followed by its part, and then by any default.
import { TextPart } from '../base/abi.js'
import { setOwn } from '../base/values.js'
import type { ValueType } from '../engine/engine.js'
import { instruction } from '../engine/program.js'
import { isDeclared, scalarType } from '../template/declared-types.js'
import { isChecked } from '../template/fields.js'
import type { Shape } from '../template/shape.js'

/** Thrown when the engine cannot write a template, because it has a `map` or a default that it cannot represent. */
class NeedsJavaScript extends Error {}

export function fitsProgram(text: string): boolean {
  return text.isWellFormed() && !text.includes('\0')
}

function constant(value: unknown, column = ''): string {
  if (value === null) return instruction(TextPart.givenNull)
  if (typeof value === 'string' && fitsProgram(value)) return instruction(TextPart.givenString, value, column)
  if (typeof value === 'boolean') return instruction(TextPart.givenBoolean, String(Number(value)))
  if (typeof value === 'number' && Math.abs(value) !== Infinity) return instruction(TextPart.givenNumber, String(value))
  throw new NeedsJavaScript()
}

/** Returns the indexes of `keys` in JavaScript's property order, in which integer keys come first. */
function listedOrder(keys: readonly string[]): number[] {
  const object = {}
  for (const [index, key] of keys.entries()) setOwn(object, key, index)
  return Object.values(object)
}

export function textProgram(
  head: string,
  item: Shape,
  types: readonly ValueType[],
  columns?: ReadonlyMap<Shape, number>,
): string | undefined {
  function part(shape: Shape, inField: boolean): string {
    const column = String(columns?.get(shape) ?? '')
    switch (shape.kind) {
      case 'expression': {
        const type = types[shape.index]
        if (isDeclared(type))
          return instruction(TextPart.declared, '', column) + instruction(TextPart[scalarType(type)])
        const checked = type === 'number' ? 'checkedNumber' : 'checkedString'
        return instruction(TextPart[inField && isChecked(type, shape.source) ? checked : type], '', column)
      }
      case 'constant':
        return constant(shape.source.slice(1), column)
      case 'empty':
        return instruction(TextPart.givenEmpty, '', column)
      case 'object': {
        const order = listedOrder(shape.keys)
        const members = shape.keys.map(
          (key, index) =>
            instruction(TextPart.key, `${JSON.stringify(key)}:`, String(order[index])) +
            part(shape.values[index], false),
        )
        return instruction(TextPart.object, String(members.length), column) + members.join('')
      }
      case 'field': {
        const { map, required, hasDefault, default: value } = shape.options
        if (map) throw new NeedsJavaScript()
        const rule = required ? 'required' : hasDefault ? 'default' : ''
        const fallback = rule === 'default' ? constant(value) : ''
        return instruction(TextPart.field, rule, column) + part(shape.item, true) + fallback
      }
      default:
        return instruction(TextPart[shape.kind], '', column) + part(shape.item, inField && shape.kind === 'first')
    }
  }
  try {
    return head + part(item, false)
  } catch (error) {
    if (error instanceof NeedsJavaScript) return undefined
    throw error
  }
}
