export type XmlErrorCode = 'XML_MALFORMED' | 'XML_ENCODING' | 'XML_LIMIT'
export type TemplateErrorCode = 'TEMPLATE_INVALID' | 'VALUE_REQUIRED' | 'VALUE_INVALID'

/** The input is not well-formed XML, cannot be decoded, or exceeds a limit. */
export class XmlError extends TypeError {
  override readonly name = 'XmlError'
  readonly code: XmlErrorCode
  /** The line of the error, counted from 1. */
  readonly line: number
  /** The column of the error, counted in characters from 1. */
  readonly column: number
  /** The name of the file that was being read, if the source is `files()`. */
  declare readonly file?: string
  /** @internal The error is inside the DOCTYPE, so a retry that skips it may succeed. */
  declare readonly isInDoctype?: true

  constructor(message: string, code: XmlErrorCode, line: number, column: number) {
    super(message)
    this.code = code
    this.line = line
    this.column = column
  }
}

/** The template is invalid, or a value is missing though required, or does not fit its declared type. */
export class TemplateError extends TypeError {
  override readonly name = 'TemplateError'
  readonly code: TemplateErrorCode
  /** The place in the template: `hotels[].name` for an invalid template, `hotels[3].name` for one bad value. */
  readonly path: string
  /** The name of the file that was being read, if the source is `files()`. */
  declare readonly file?: string

  constructor(message: string, code: TemplateErrorCode, path: string, options?: { cause?: unknown }) {
    super(message, options)
    this.code = code
    this.path = path
  }
}

export function templateError(
  path: string,
  reason: string,
  code: TemplateErrorCode = 'TEMPLATE_INVALID',
  options?: { cause?: unknown },
): TemplateError {
  return new TemplateError(path ? `${path}: ${reason}` : reason, code, path, options)
}

export function inputTooLarge(limit: string, bytes: number): XmlError {
  return new XmlError(`the input is larger than limits.${limit} (${bytes})`, 'XML_LIMIT', 1, 1)
}

/** Describes any value briefly, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}...` : value)
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return String(value)
  if (Array.isArray(value)) return 'an array'
  const type = Object.getPrototypeOf(value)?.constructor?.name
  return type && type !== 'Object' ? `an instance of ${type}` : 'an object'
}

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${expected}, not ${describe(value)}`)
}

/** Throws if `signal` is aborted. It avoids `throwIfAborted`, which a polyfill's signal may lack. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason
}
