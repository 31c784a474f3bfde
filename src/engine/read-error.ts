import { ErrorKind } from '../base/abi.js'
import { type TemplateError, templateError, XmlError } from '../base/errors.js'
import { withoutControls } from '../base/printable.js'
import type { Problem } from '../encodings/chunk.js'
import type { Tape } from './tape.js'

/** Reads an error from the tape. `problem` gives the cause of a decoding error, where the engine has only a place. */
export function readError(
  kind: number,
  tape: Tape,
  problem?: Problem,
  suggestsRecover = false,
): XmlError | TemplateError {
  const own = { cause: tape.string(), hint: tape.string() }
  if (kind === ErrorKind.badTemplate) return templateError(tape.string(), own.cause)
  const { cause, hint } = (!own.cause && problem) || own
  const code = kind === ErrorKind.limit ? 'XML_LIMIT' : kind === ErrorKind.encoding ? 'XML_ENCODING' : 'XML_MALFORMED'
  const [line, column] = [tape.number(), tape.number()]
  const isAboutWholeInput = tape.number() || (!own.cause && problem?.isAboutWholeInput && line === 1 && column === 1)
  const place = isAboutWholeInput ? '' : ` at line ${line}, column ${column}`
  const advice = cause.includes('"\uFEFF') ? '\\ufeff is a byte order mark, which belongs only at the very start' : hint
  const isRepairable = tape.number() && (own.cause || problem?.isRepairable)
  const repair = suggestsRecover && isRepairable ? '; recover: true repairs this' : ''
  const error = new XmlError(`${withoutControls(cause)}${place}${advice && `; ${advice}`}${repair}`, code, line, column)
  return tape.number() ? Object.assign(error, { isInDoctype: true as const }) : error
}

/** Turns an exception that interrupted the engine into an error for the user. */
export function describeCrash(cause: unknown): Error {
  const { name, code, message } = Object(cause) as { name?: string; code?: string; message?: string }
  // A RangeError means that memory or stack ran out, or that the result is longer than a string can be.
  if (name !== 'RangeError' && code !== 'ERR_STRING_TOO_LONG')
    return new Error(`xmlsift's engine failed (${message}), which is a bug; later calls get a fresh one`, { cause })
  const advice = 'ask for less of the document, or stream it with records()'
  return Object.assign(new XmlError(`the job is too large for the engine (${message}); ${advice}`, 'XML_LIMIT', 1, 1), {
    cause,
  })
}
