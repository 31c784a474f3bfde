import { describe, type TemplateError, templateError } from '../base/errors.js'
import type { ValueType } from '../engine/engine.js'
import { type FieldOptions, keyStep, pathOf } from './shape.js'

/** An index, a key, or a tree's own account of where it is. */
type ListPosition = number | string | (() => string)

/** Whether, in a field, the tape says if this expression failed on text. cpp/template/program_reader.cpp decides the same. */
export const isChecked = (type: ValueType, source: string): boolean =>
  type === 'number' || (type === 'string' && source.includes('iso-date'))

/** What reading a template with fields needs to remember. */
export class FieldState {
  /** Where reading is in each of the lists around it. */
  readonly trail: ListPosition[] = []
  /** The last value, if it was NaN or `''` because of text that is no number or date, rather than for lack of text. */
  unparsed: number | string | undefined
  /** The first since it was cleared. No `map` runs after it. */
  failure: TemplateError | undefined

  /** With `onFailure`, a missing value or a failed `map` is told to that, and the value stays as it is. */
  constructor(
    readonly fields: readonly FieldOptions[],
    private readonly onFailure?: (index: number, error: TemplateError) => void,
  ) {}

  /** `steps` is the field's path, cut at each list. */
  apply(index: number, value: unknown, steps: readonly string[]): unknown {
    const options = this.fields[index]
    const bad = this.unparsed !== undefined && Object.is(value, this.unparsed)
    const empty =
      !bad && (value === '' || value === null || Number.isNaN(value) || (Array.isArray(value) && value.length === 0))
    if (options.required && (empty || bad)) {
      const reason = bad
        ? `a ${value === '' ? 'date' : 'number'} is required, but the text is not one`
        : 'a value is required, but there is none'
      return this.#fail(index, value, templateError(this.#path(steps), reason, 'VALUE_REQUIRED'))
    }
    if (empty && options.hasDefault) return options.default
    const { map } = options
    if (!map || this.failure) return value
    try {
      return map(value)
    } catch (cause) {
      const reason = `map failed for ${describe(value)}: ${(cause as Error | undefined)?.message ?? describe(cause)}`
      return this.#fail(index, value, templateError(this.#path(steps), reason, 'TEMPLATE_INVALID', { cause }))
    }
  }

  #fail(index: number, value: unknown, error: TemplateError): unknown {
    if (!this.onFailure) throw error
    this.failure ??= error
    this.onFailure(index, error)
    return value
  }

  #path(steps: readonly string[]): string {
    const show = (position: ListPosition): string =>
      typeof position === 'function' ? position() : typeof position === 'string' ? keyStep(position) : `[${position}]`
    return pathOf(steps.map((step, depth) => (depth === 0 ? step : show(this.trail[depth - 1]) + step)).join(''))
  }
}
