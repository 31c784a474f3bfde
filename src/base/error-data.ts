// Errors as plain data, since a clone or JSON would lose their class and fields.
import { TemplateError, XmlError } from './errors.js'

export type FaultData =
  | Pick<XmlError, 'name' | 'message' | 'code' | 'line' | 'column'>
  | Pick<TemplateError, 'name' | 'message' | 'code' | 'path'>

/** `undefined` for what is no fault of the input or the template. */
export const packFault = (error: unknown): FaultData | undefined =>
  error instanceof XmlError || error instanceof TemplateError ? { ...error, message: error.message } : undefined

export const unpackFault = (fault: FaultData): Error =>
  fault.name === 'XmlError'
    ? Object.assign(new XmlError(fault.message, fault.code, fault.line, fault.column), fault)
    : new TemplateError(fault.message, fault.code, fault.path)
