// The fast twin of build.ts for objects and lists: an object literal has one hidden class from the start.
// A template's only text in the generated code is its keys, as JSON strings.
import { compileFunction, literalKey } from '../base/generated-code.js'
import { atKey, type Build, builderFor, inItem, type Place } from './build.js'
import type { Shape } from './shape.js'

function hasField(shape: Shape): boolean {
  if (shape.kind === 'object') return shape.values.some(hasField)
  return shape.kind === 'field' || ('item' in shape && hasField(shape.item))
}

function expressionFor(shape: Shape, place: Place, parts: Build[]): string {
  if (shape.kind === 'expression') return `tape.${place.types[shape.index]}()`
  if (shape.kind !== 'object') return `part${parts.push(builderFor(shape, place)) - 1}(tape, state)`
  const properties = shape.keys.map(
    (key, index) => `${literalKey(key)}: ${expressionFor(shape.values[index], atKey(place, key), parts)}`,
  )
  return `{ ${properties.join(', ')} }`
}

function bodyFor(shape: Shape, place: Place, parts: Build[]): string | undefined {
  if (shape.kind === 'object') return `return ${expressionFor(shape, place, parts)}`
  if (shape.kind !== 'list') return undefined
  const track = hasField(shape) ? `state.trail[${place.steps.length - 1}] = index` : ''
  return `const count = tape.word(), list = new Array(count)
    for (let index = 0; index < count; index++) { ${track}
      list[index] = ${expressionFor(shape.item, inItem(place), parts)} }
    return list`
}

export function generatedBuilder(shape: Shape, place: Place): Build | undefined {
  const parts: Build[] = []
  const body = bodyFor(shape, place, parts)
  if (!body) return undefined
  const bindings = parts.map((_, index) => `const part${index} = parts[${index}]`).join('\n')
  return compileFunction<(parts: Build[]) => Build>(
    ['parts'],
    `${bindings}\nreturn (tape, state) => { ${body} }`,
  )?.(parts)
}
