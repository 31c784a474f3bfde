// Builds a template's result from the tape, reading values in the order that cpp/template/evaluator.cpp wrote them.

import { compileFunction, literalKey } from '../base/generated-code.js'
import { allAtOnce, STEP_SIZE, type Steps } from '../base/steps.js'
import { setOwn } from '../base/values.js'
import type { ValueType } from '../engine/engine.js'
import type { Tape } from '../engine/tape.js'
import { type DeclaredType, isDeclared, scalarType } from './declared-types.js'
import { type FieldState, isChecked } from './fields.js'
import { keyStep, type Shape } from './shape.js'

export type Build = (tape: Tape, state: FieldState) => unknown

/** The position of a shape in its template. */
export interface Place {
  readonly types: readonly ValueType[]
  /** The path to the shape, split at each list. */
  readonly steps: readonly string[]
  /** Whether the shape is the direct argument of a `field()`. */
  readonly inField: boolean
  /** Whether the template is used often enough to be worth generating code for. */
  readonly generatesCode?: boolean
}

export const atKey = (place: Place, key: string): Place => ({
  ...place,
  steps: [...place.steps.slice(0, -1), place.steps.at(-1) + keyStep(key)],
  inField: false,
})

export const inItem = (place: Place): Place => ({ ...place, steps: [...place.steps, ''], inField: false })

function buildValue(type: ValueType, checked: boolean): Build {
  if (type === 'boolean') return (tape) => tape.boolean()
  if (!checked) return type === 'string' ? (tape) => tape.string() : (tape) => tape.number()
  return (tape, state) => {
    const isUnparsed = tape.boolean()
    const value = type === 'string' ? tape.string() : tape.number()
    state.unparsed = isUnparsed ? value : undefined
    return value
  }
}

const buildNoValue =
  (type: DeclaredType, { steps }: Place): Build =>
  (tape, state) =>
    state.noValue(type, tape.string(), steps)

function buildDeclared(type: DeclaredType, place: Place): Build {
  const [value, noValue] = [buildValue(scalarType(type), false), buildNoValue(type, place)]
  return (tape, state) => (tape.boolean() ? value : noValue)(tape, state)
}

function buildObject(shape: Shape & { kind: 'object' }, place: Place): Build {
  const { keys } = shape
  const values = shape.values.map((value, index) => builderFor(value, atKey(place, keys[index])))
  return (tape, state) => {
    const object = {}
    for (let index = 0; index < keys.length; index++) setOwn(object, keys[index], values[index](tape, state))
    return object
  }
}

function buildList(item: Build, depth: number): Build {
  return (tape, state) => {
    const list: unknown[] = []
    for (let index = 0, count = tape.word(); index < count; index++) {
      state.trail[depth] = index
      list.push(item(tape, state))
    }
    return list
  }
}

function buildKeyed(item: Build, depth: number): Build {
  return (tape, state) => {
    const object = {}
    for (let left = tape.word(); left > 0; left--) {
      const key = tape.string()
      state.trail[depth] = key
      setOwn(object, key, item(tape, state))
    }
    return object
  }
}

/** Builds a `tree()` without recursion, since it can be deeper than the call stack. */
export function* treeInSteps(item: Build, depth: number, tape: Tape, state: FieldState): Steps<unknown[]> {
  const top: unknown[] = []
  const levels = [{ items: top, count: tape.word() }]
  state.trail[depth] = () =>
    levels.map(({ items }, level) => `[${items.length - Number(level < levels.length - 1)}]`).join('.children')
  for (let done = 1; levels.length > 0; done++) {
    if (done % STEP_SIZE === 0) yield
    const { items, count } = levels[levels.length - 1]
    if (items.length === count) {
      levels.pop()
      continue
    }
    const built = item(tape, state) as { children: unknown[] }
    built.children = []
    items.push(built)
    levels.push({ items: built.children, count: tape.word() })
  }
  return top
}

export function builderFor(shape: Shape, place: Place): Build {
  const generated = place.generatesCode && generatedBuilder(shape, place)
  if (generated) return generated
  const depth = place.steps.length - 1
  switch (shape.kind) {
    case 'expression': {
      const type = place.types[shape.index]
      if (isDeclared(type)) return buildDeclared(type, place)
      return buildValue(type, place.inField && isChecked(type, shape.source))
    }
    case 'constant': {
      const value = shape.source.slice(1)
      return () => value
    }
    case 'empty':
      return () => []
    case 'object':
      return buildObject(shape, place)
    case 'list':
      return buildList(builderFor(shape.item, inItem(place)), depth)
    case 'keyed':
      return buildKeyed(builderFor(shape.item, inItem(place)), depth)
    case 'tree': {
      const item = builderFor(shape.item, inItem(place))
      return (tape, state) => allAtOnce(treeInSteps(item, depth, tape, state))
    }
    case 'first': {
      const item = builderFor(shape.item, place)
      return (tape, state) => (tape.word() ? item(tape, state) : null)
    }
    case 'field': {
      const item = builderFor(shape.item, { ...place, inField: true })
      const { index } = shape
      return (tape, state) => {
        state.unparsed = undefined
        return state.apply(index, item(tape, state), place.steps)
      }
    }
  }
}

// The fast path for objects and lists generates code, since an object literal has one hidden class from the start. The
// only text of a template that enters the generated code is its keys, quoted as JSON strings.

function mayFail(shape: Shape, types: readonly ValueType[]): boolean {
  if (shape.kind === 'expression') return isDeclared(types[shape.index])
  if (shape.kind === 'object') return shape.values.some((value) => mayFail(value, types))
  return shape.kind === 'field' || ('item' in shape && mayFail(shape.item, types))
}

function expressionFor(shape: Shape, place: Place, parts: Build[]): string {
  const call = (part: Build): string => `part${parts.push(part) - 1}(tape, state)`
  if (shape.kind === 'expression') {
    const type = place.types[shape.index]
    const value = `tape.${scalarType(type)}()`
    return isDeclared(type) ? `tape.boolean() ? ${value} : ${call(buildNoValue(type, place))}` : value
  }
  if (shape.kind !== 'object') return call(builderFor(shape, place))
  const properties = shape.keys.map(
    (key, index) => `${literalKey(key)}: ${expressionFor(shape.values[index], atKey(place, key), parts)}`,
  )
  return `{ ${properties.join(', ')} }`
}

function bodyFor(shape: Shape, place: Place, parts: Build[]): string | undefined {
  if (shape.kind === 'object') return `return ${expressionFor(shape, place, parts)}`
  if (shape.kind !== 'list') return undefined
  const track = mayFail(shape, place.types) ? `state.trail[${place.steps.length - 1}] = index` : ''
  return `const count = tape.word(), list = new Array(count)
    for (let index = 0; index < count; index++) { ${track}
      list[index] = ${expressionFor(shape.item, inItem(place), parts)} }
    return list`
}

function generatedBuilder(shape: Shape, place: Place): Build | undefined {
  const parts: Build[] = []
  const body = bodyFor(shape, place, parts)
  if (!body) return undefined
  const bindings = parts.map((_, index) => `const part${index} = parts[${index}]`).join('\n')
  const code = `${bindings}\nreturn (tape, state) => { ${body} }`
  return compileFunction<(parts: Build[]) => Build>(['parts'], code)?.(parts)
}
