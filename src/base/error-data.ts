// Errors as plain data, since a clone or JSON would lose their class and fields.
import { TemplateError, XmlError } from './errors.js'

export type ErrorData =
  | Pick<XmlError, 'name' | 'message' | 'code' | 'line' | 'column'>
  | Pick<TemplateError, 'name' | 'message' | 'code' | 'path'>

/** `undefined` for what is no fault of the input or the template. */
export const packError = (error: unknown): ErrorData | undefined =>
  error instanceof XmlError || error instanceof TemplateError ? { ...error, message: error.message } : undefined

export const unpackError = (errorData: ErrorData): Error =>
  errorData.name === 'XmlError'
    ? Object.assign(new XmlError(errorData.message, errorData.code, errorData.line, errorData.column), errorData)
    : new TemplateError(errorData.message, errorData.code, errorData.path)
