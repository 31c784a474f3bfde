import { describe, type TemplateError, templateError } from '../base/errors.js'
import type { ValueType } from '../engine/engine.js'
import { type DeclaredType, whyInvalid } from './declared-types.js'
import { type FieldOptions, keyStep, pathOf } from './shape.js'

/** The current item of a list: its index, its key, or a function that gives its path in a tree. */
type ListPosition = number | string | (() => string)

/** Whether the tape flags a failed conversion of this expression in a field. It must match program_reader.cpp. */
export const isChecked = (type: ValueType, source: string): boolean =>
  type === 'number' || (type === 'string' && /iso-date|xs:date/.test(source))

/** Applies the options of `field()`, and reports values that do not fit their type, while one result is built. */
export class FieldState {
  /** The current item of each enclosing list, for the path in an error. */
  readonly trail: ListPosition[] = []
  /** The last value, if it is NaN or `''` because its text was not a number or date, rather than missing. */
  unparsed: number | string | null | undefined
  /** The first error since this was last cleared. No `map` runs while it is set. */
  failure: TemplateError | undefined

  /** If `onFailure` is given, a missing or invalid value or a failed `map` is reported to it, and the value is left unchanged. */
  constructor(
    readonly fields: readonly FieldOptions[],
    private readonly onFailure?: (index: number | undefined, error: TemplateError) => void,
  ) {}

  /** `steps` is the field's path, split at each list. */
  apply(index: number, value: unknown, steps: readonly string[]): unknown {
    // A value that does not fit its type has been reported already.
    if (this.unparsed === null) return value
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

  /** Gives the value of a declared type whose text is absent, or else fails, since `text` does not fit. */
  noValue(type: DeclaredType, text: string, steps: readonly string[]): unknown {
    if (text === '') return null
    this.unparsed = null
    return this.#fail(undefined, null, templateError(this.#path(steps), whyInvalid(type, text), 'VALUE_INVALID'))
  }

  #fail(index: number | undefined, value: unknown, error: TemplateError): unknown {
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
