import { type TemplateError, templateError, XmlError } from '../errors.js'
import type { Tape } from './tape.js'

// By `FaultKind` in cpp/base/fault.hpp, from 1. The kind after these is the template's.
const CODES = ['XML_MALFORMED', 'XML_ENCODING', 'XML_LIMIT'] as const

/** `problem` is the decoder's, for a fault of which the engine knows only the place. */
export function readFault(kind: number, tape: Tape, problem = ''): XmlError | TemplateError {
  let [cause, mend] = [tape.string(), tape.string()]
  if (kind > CODES.length) return templateError(tape.string(), cause)
  if (!cause)
    [cause, mend] = [problem.slice(0, problem.lastIndexOf('; ')), problem.slice(problem.lastIndexOf('; ') + 2)]
  const [line, column] = [tape.number(), tape.number()]
  return new XmlError(`${cause} at line ${line}, column ${column}${mend && `; ${mend}`}`, CODES[kind - 1], line, column)
}

/** The error for anything that ended a call abruptly. */
export function describeCrash(cause: unknown): Error {
  const { name, code, message } = Object(cause) as { name?: string; code?: string; message?: string }
  // Out of memory or of stack, or a result longer than a string can be.
  if (name !== 'RangeError' && code !== 'ERR_STRING_TOO_LONG')
    return new Error(`xmlsift's engine failed (${message}), which is a bug; later calls get a fresh one`, { cause })
  const advice = 'ask for less of the document, or stream it with records()'
  return Object.assign(new XmlError(`the job is too large for the engine (${message}); ${advice}`, 'XML_LIMIT', 1, 1), {
    cause,
  })
}
