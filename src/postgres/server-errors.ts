// Tells the server's errors from the client's, and those of a statement from those of the connection.

/** As `pg` gives it. */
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
 * Whether the server ends the session with this error. It may translate the severity, so the codes of a shutdown and
 * of a session's timeouts count too. As an ERROR they are those of a foreign server.
 */
export const isFatal = ({ severity, code }: ServerError): boolean =>
  /^(FATAL|PANIC)$/.test(severity) || (severity !== 'ERROR' && /^(57P0[1-5]|25P0[34])$/.test(code))

/** A full disk, a cancelled statement and the like happen at some row, but are not its fault. */
export const isOperational = ({ code }: ServerError): boolean => /^(08|53|57|58|XX)/.test(code)

/** Whether a row's values are the cause. A row that breaks a policy has the code of any missing privilege. */
export const isCausedByRow = ({ code, routine }: ServerError): boolean =>
  /^(22|23|44|P0)/.test(code) || routine === 'ExecWithCheckOptions'

/** The same loss shows as a failed write, a failed read or an end, by chance. All get pg's words for the last. */
export function lostConnection(cause: Error & { code?: string }): Error {
  const reason = /^(EPIPE|ECONNRESET)$/.test(cause.code ?? '') ? 'Connection terminated unexpectedly' : cause.message
  return Object.assign(new Error(`the connection to the database was lost: ${reason}`, { cause }), { code: cause.code })
}
