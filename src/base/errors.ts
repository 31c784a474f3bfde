export type XmlErrorCode = 'XML_MALFORMED' | 'XML_ENCODING' | 'XML_LIMIT'
export type TemplateErrorCode = 'TEMPLATE_INVALID' | 'VALUE_REQUIRED'

/** The input is not XML, cannot be decoded, or passes a limit. */
export class XmlError extends TypeError {
  override readonly name = 'XmlError'
  readonly code: XmlErrorCode
  /** From 1. */
  readonly line: number
  /** From 1, in characters. */
  readonly column: number
  /** Where the source is `files()`. */
  declare readonly file?: string
  /** @internal Skipping the DOCTYPE may help. */
  declare readonly isInDoctype?: true

  constructor(message: string, code: XmlErrorCode, line: number, column: number) {
    super(message)
    this.code = code
    this.line = line
    this.column = column
  }
}

/** The template is invalid, or a value that it requires is missing. */
export class TemplateError extends TypeError {
  override readonly name = 'TemplateError'
  readonly code: TemplateErrorCode
  /** `hotels[].name` for a fault in the template, `hotels[3].name` for one value. */
  readonly path: string
  /** Where the source is `files()`. */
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

/** A value as a message shows it. */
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

/** Not `throwIfAborted`, which a polyfill's signal may lack. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw signal.reason
}
