import { Purpose } from '../base/abi.js'
import { BoundedCache } from '../base/bounded-cache.js'
import { TemplateError, templateError } from '../base/errors.js'
import type { Steps } from '../base/steps.js'
import type { ValueType } from '../engine/engine.js'
import { typesIn } from '../engine/job.js'
import { instruction, preamble } from '../engine/program.js'
import type { Tape } from '../engine/tape.js'
import type { Scope } from '../options/settings.js'
import { type Build, builderFor, inItem, type Place } from './build.js'
import type { BuildInSteps } from './build-in-steps.js'
import { FieldState } from './fields.js'
import { helperIn } from './helpers.js'
import { isUnchanged, normalize } from './normalize.js'
import type { FieldOptions, Shape } from './shape.js'

const loadSteps = (): typeof import('./build-in-steps.js') => require('./build-in-steps.js')

/** Generating code costs about as much as it saves on this many values. */
const CODEGEN_THRESHOLD = 4000

/** Holds the result builders that templates with the same program share, and switches to generated code when hot. */
class BuilderCache {
  #build: Build
  #inSteps: BuildInSteps | undefined
  #valuesUntilGenerated: number

  constructor(
    readonly program: string,
    private readonly shape: Shape,
    readonly place: Place,
    plain: boolean,
  ) {
    this.#build = builderFor(shape, place)
    this.#valuesUntilGenerated = plain ? 0 : CODEGEN_THRESHOLD
  }

  builderFor(tape: Tape): Build {
    if (this.#valuesUntilGenerated > 0) {
      this.#valuesUntilGenerated -= tape.valuesLeft + 1
      if (this.#valuesUntilGenerated <= 0) this.#build = builderFor(this.shape, { ...this.place, generatesCode: true })
    }
    return this.#build
  }

  inSteps(): BuildInSteps {
    this.#inSteps ??= loadSteps().buildInSteps(this.shape, { ...this.place, generatesCode: true })
    return this.#inSteps
  }
}

const builderCaches = /* @__PURE__ */ new BoundedCache<BuilderCache>()

export class CompiledTemplate {
  readonly program: string

  constructor(
    readonly shape: Shape,
    readonly preamble: string,
    readonly builders: BuilderCache,
    readonly fields: readonly FieldOptions[],
  ) {
    this.program = builders.program
  }

  read(tape: Tape): unknown {
    // A `map` may call into the engine, which would overwrite a tape that is read in place.
    const own = this.fields.length > 0 ? tape.owned() : tape
    return this.builders.builderFor(own)(own, new FieldState(this.fields))
  }

  readInSteps(tape: Tape): Steps<unknown> {
    return this.builders.inSteps()(tape, new FieldState(this.fields))
  }
}

function compileUncached(template: unknown, scope: Scope, purpose: string): CompiledTemplate {
  const { shape, instructions, fields } = normalize(template)
  const start = preamble(scope)
  const program = start + instruction(purpose) + instructions
  let builders = builderCaches.get(program)
  if (!builders) {
    const place = { types: typesIn(program), steps: [''], inField: false }
    const streams = purpose === Purpose.records && shape.kind === 'list'
    builders = new BuilderCache(
      program,
      streams ? shape.item : shape,
      streams ? inItem(place) : place,
      scope.plain === true,
    )
    builderCaches.add(program, builders)
  }
  return new CompiledTemplate(shape, start, builders, fields)
}

const byIdentity = new WeakMap<object, CompiledTemplate>()
// An inline template is a new object each time, but usually equals the previous template.
let latest: CompiledTemplate | undefined

export function compileTemplate(template: unknown, scope: Scope): CompiledTemplate {
  const start = preamble(scope)
  if (latest?.preamble === start && isUnchanged(template, latest.shape)) return latest
  const known = byIdentity.get(template as object)
  const isKnown = known?.preamble === start && isUnchanged(template, known.shape)
  latest = isKnown ? known : compileUncached(template, scope, Purpose.transform)
  if (typeof template === 'object' && !isKnown) byIdentity.set(template as object, latest)
  return latest
}

/** A list template that is compiled to build one item at a time. */
export interface RecordTemplate extends Pick<CompiledTemplate, 'program' | 'builders' | 'fields' | 'shape'> {
  readonly item: Shape
  /** The XPath types of the template's expressions. */
  readonly types: readonly ValueType[]
  /** The `keyed()` shapes that are written to rows as one column for each key, with those keys. */
  readonly keyColumns?: ReadonlyMap<Shape, readonly string[]>
}

export function compileForRecords(template: unknown, scope: Scope): RecordTemplate {
  if (!Array.isArray(template) || template.length === 0 || helperIn(template))
    throw templateError('', 'a stream needs a template of the form [path, item]')
  const { program, builders, fields, shape } = compileUncached(template, scope, Purpose.records)
  return {
    program,
    builders,
    fields,
    shape,
    item: (shape as Shape & { kind: 'list' }).item,
    types: builders.place.types,
  }
}

export function programFor(template: unknown, scope: Scope, purpose: string): string {
  return preamble(scope) + instruction(purpose) + normalize(template).instructions
}

export const selectProgram = (path: unknown, scope: Scope): string => programFor([path, ''], scope, Purpose.select)

/** Gives `undefined` for a template that a stream cannot run. */
export function tryCompileForRecords(template: unknown, scope: Scope): RecordTemplate | undefined {
  try {
    return compileForRecords(template, scope)
  } catch (error) {
    if (error instanceof TemplateError) return undefined
    throw error
  }
}
