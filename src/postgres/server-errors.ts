// Classifies errors: from the server or the client, and of one statement or of the whole connection.

/** An error from the server, with the fields that `pg` sets. */
export interface ServerError extends Error {
  readonly severity: string
  readonly code: string
  readonly detail?: string
  readonly where?: string
  readonly table?: string
  readonly column?: string
  readonly routine?: string
}

export const isFromServer = (error: unknown): error is ServerError => 'severity' in Object(error)

/**
 * Whether this error ends the session. The severity may be translated, so the codes for a shutdown and for session
 * timeouts count too, unless their severity is ERROR: then they come from a foreign server.
 */
export const isFatal = ({ severity, code }: ServerError): boolean =>
  /^(FATAL|PANIC)$/.test(severity) || (severity !== 'ERROR' && /^(57P0[1-5]|25P0[34])$/.test(code))

/** Whether the error is one such as a full disk or a cancellation, which occurs at a row but is not caused by it. */
export const isOperational = ({ code }: ServerError): boolean => /^(08|53|57|58|XX)/.test(code)

/** Whether a row's values caused the error. A policy violation has no code of its own, so its routine is checked. */
export const isCausedByRow = ({ code, routine }: ServerError): boolean =>
  /^(22|23|44|P0)/.test(code) || routine === 'ExecWithCheckOptions'

/** Wraps `cause` in an error with another message and the same code. */
export const wrapError = (message: string, cause: unknown): Error =>
  Object.assign(new Error(message, { cause }), { code: Object(cause).code })

/** A lost connection may surface as a failed write, a failed read or an end of stream. All get the same message. */
export function lostConnection(cause: Error & { code?: string }): Error {
  const reason = /^(EPIPE|ECONNRESET)$/.test(cause.code ?? '') ? 'Connection terminated unexpectedly' : cause.message
  return wrapError(`the connection to the database was lost: ${reason}`, cause)
}
