// Converts errors to and from plain data, since a structured clone or JSON would lose their class and fields.
import { TemplateError, XmlError } from './errors.js'

export type ErrorData =
  | Pick<XmlError, 'name' | 'message' | 'code' | 'line' | 'column'>
  | Pick<TemplateError, 'name' | 'message' | 'code' | 'path'>

/** Returns `undefined` for anything but an `XmlError` or a `TemplateError`. */
export const packError = (error: unknown): ErrorData | undefined =>
  error instanceof XmlError || error instanceof TemplateError ? { ...error, message: error.message } : undefined

export const unpackError = (errorData: ErrorData): Error =>
  errorData.name === 'XmlError'
    ? Object.assign(new XmlError(errorData.message, errorData.code, errorData.line, errorData.column), errorData)
    : new TemplateError(errorData.message, errorData.code, errorData.path)
