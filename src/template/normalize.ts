// Validates a template and copies it into a `Shape`, and detects later whether the template has changed.
import { Instruction } from '../base/abi.js'
import { describe, type TemplateError, templateError } from '../base/errors.js'
import { isPlainObject } from '../base/values.js'
import { instruction } from '../engine/program.js'
import { type HelperCall, helperIn } from './helpers.js'
import { type FieldOptions, keyStep, pathOf, type Shape } from './shape.js'

export interface Normalized {
  readonly shape: Shape
  /** The template's instructions for the engine. They do not depend on the options of its fields. */
  readonly instructions: string
  readonly fields: readonly FieldOptions[]
}

const MAX_DEPTH = 500

const isFieldOption = (key: string): boolean => key === 'default' || key === 'required' || key === 'map'

const invalid = (steps: string, reason: string): TemplateError => templateError(pathOf(steps), reason)

function readFieldOptions(options: unknown, steps: string): FieldOptions {
  if (!isPlainObject(options)) throw invalid(steps, `field() takes an object of options, not ${describe(options)}`)
  if (typeof options.notSaved === 'string')
    throw invalid(steps, `this field had a ${options.notSaved} that JSON cannot hold: keep the template in a module`)
  const unknown = Object.keys(options).find((key) => !isFieldOption(key))
  if (unknown) throw invalid(steps, `field() has no option ${describe(unknown)}: use default, required or map`)
  const { required = false, map } = options
  if (typeof required !== 'boolean') throw invalid(steps, `required must be true or false, not ${describe(required)}`)
  if (map !== undefined && typeof map !== 'function')
    throw invalid(steps, `map must be a function, not ${describe(map)}`)
  return { hasDefault: 'default' in options, default: options.default, required, map: map as FieldOptions['map'] }
}

class Normalizer {
  instructions = ''
  readonly fields: FieldOptions[] = []
  #expressions = 0
  readonly #open: unknown[] = []

  read(template: unknown, steps: string): Shape {
    if (typeof template === 'string') return this.#readString(template, steps)
    if (this.#open.includes(template)) throw invalid(steps, 'the template contains itself: use tree() for recursion')
    if (this.#open.push(template) > MAX_DEPTH)
      throw invalid(steps, `the template is nested more than ${MAX_DEPTH} deep`)
    const shape = this.#readContainer(template, steps)
    this.#open.pop()
    return shape
  }

  #readContainer(template: unknown, steps: string): Shape {
    const helper = helperIn(template)
    if (helper) return this.#readHelper(helper, steps)
    if (Array.isArray(template)) return this.#readList(template, steps)
    if (!isPlainObject(template))
      throw invalid(steps, `expected an expression, a list, an object or a helper, not ${describe(template)}`)
    if (template.isXmlsiftHelper === true)
      throw invalid(steps, 'a helper cannot be copied as an object: JSON.stringify gives its form as a list')
    const keys = Object.keys(template)
    this.#emit(Instruction.object, String(keys.length), steps)
    return { kind: 'object', keys, values: keys.map((key) => this.read(template[key], steps + keyStep(key))) }
  }

  #readString(source: string, steps: string): Shape {
    if (source === '' || source[0] === '#') {
      this.#emit(Instruction.constant, JSON.stringify(source), steps)
      return { kind: 'constant', source }
    }
    this.#emitXPath(Instruction.expression, source, steps)
    return { kind: 'expression', source, index: this.#expressions++ }
  }

  #readList(list: readonly unknown[], steps: string): Shape {
    if (list.length > 2) throw invalid(steps, `a list is [path, item], but this one has ${list.length} entries`)
    if (list.length === 0) {
      this.#emit(Instruction.constant, '[]', steps)
      return { kind: 'empty' }
    }
    const path = this.#emitXPath(Instruction.list, list[0], steps)
    return { kind: 'list', path, item: this.read(list.length === 2 ? list[1] : '.', `${steps}[]`) }
  }

  #readHelper({ kind, template, path, extra }: HelperCall, steps: string): Shape {
    if (kind === 'field') {
      const options = readFieldOptions(extra, steps)
      this.#emit(Instruction.field, '', steps)
      return { kind, options, index: this.fields.push(options) - 1, item: this.read(template, steps) }
    }
    if (kind === 'first')
      return { kind, path: this.#emitXPath(Instruction.first, path, steps), item: this.read(template, steps) }
    if (kind === 'tree' && (!isPlainObject(template) || Object.hasOwn(template, 'children')))
      throw invalid(steps, 'tree() takes an object template without the key "children"')
    return {
      kind,
      path: this.#emitXPath(kind === 'tree' ? Instruction.tree : Instruction.keyed, path, steps),
      second: this.#emitXPath(kind === 'tree' ? Instruction.childPath : Instruction.key, extra, steps),
      item: this.read(template, `${steps}[]`),
    }
  }

  #emitXPath(letter: string, source: unknown, steps: string): string {
    if (typeof source !== 'string' || source.includes('\0'))
      throw invalid(steps, `expected an XPath expression, not ${describe(source)}`)
    this.#emit(letter, source, steps)
    return source
  }

  #emit(letter: string, text: string, steps: string): void {
    this.instructions += instruction(letter, text, pathOf(steps))
  }
}

/** Validates everything in a template except its XPath, which the engine checks. */
export function normalize(template: unknown): Normalized {
  const normalizer = new Normalizer()
  const shape = normalizer.read(template, '')
  if (shape.kind === 'object' && shape.keys.length === 0) throw invalid('', 'the template is an empty object')
  return { shape, instructions: normalizer.instructions, fields: normalizer.fields }
}

function sameOptions(given: unknown, known: FieldOptions): boolean {
  if (!isPlainObject(given)) return false
  for (const key in given) if (!isFieldOption(key)) return false
  const { required = false, map } = given
  return (
    required === known.required &&
    map === known.map &&
    'default' in given === known.hasDefault &&
    Object.is(given.default, known.default)
  )
}

/** Whether `template` still equals `shape`. It runs on every call, so it avoids allocating. */
export function isUnchanged(template: unknown, shape: Shape): boolean {
  switch (shape.kind) {
    case 'expression':
    case 'constant':
      return template === shape.source
    case 'object': {
      if (!isPlainObject(template)) return false
      let index = 0
      for (const key in template)
        if (key !== shape.keys[index] || !isUnchanged(template[key], shape.values[index++])) return false
      return index === shape.keys.length
    }
    case 'list':
      return (
        Array.isArray(template) &&
        template[0] === shape.path &&
        template.length <= 2 &&
        isUnchanged(template.length === 2 ? template[1] : '.', shape.item)
      )
    case 'empty':
      return Array.isArray(template) && template.length === 0
    default: {
      const helper = helperIn(template)
      if (helper?.kind !== shape.kind || !isUnchanged(helper.template, shape.item)) return false
      if (shape.kind === 'field') return sameOptions(helper.extra, shape.options)
      return helper.path === shape.path && (!('second' in shape) || helper.extra === shape.second)
    }
  }
}
