// Wraps the caller's client, so that a load does not depend on how that client was configured.
import { wrongType } from '../base/errors.js'
import { isFatal, isFromServer, lostConnection, wrapError } from './server-errors.js'
import { databaseError, placeOf } from './sql.js'
import type { PostgresClient } from './types.js'

interface Result {
  readonly rows: (string | null)[][]
  readonly rowCount: number | null
}

/** The members of a `pg` client that are used here, beyond those of `PostgresClient`. */
interface Driver {
  query(config: object): Promise<Result | Result[]>
  end?(): Promise<void> | undefined
  readonly pipeline?: boolean
  readonly _activeQuery?: { read?: unknown } | null
  readonly activeQuery?: { read?: unknown } | null
}

const AS_TEXT = { rowMode: 'array', types: { getTypeParser: () => String } }
const CURSOR_POLL_MS = 500
const BLOCKED = 'a cursor or a stream is open on this client: give the source a connection of its own'
const INTERFERENCE =
  "another query on this client has failed, or has ended the load's transaction: give each its own client"
const NO_ANSWER = 'COMMIT got no answer, so all or none of the load is stored'

export function checkClient(client: PostgresClient): void {
  if (typeof client?.query !== 'function' || typeof client.on !== 'function')
    throw wrongType('client', 'a connected client of pg', typeof client === 'string' ? 'a string' : client)
  if ('totalCount' in client)
    throw new TypeError('client must be one connection, not a pool: pass what await pool.connect() gives')
  if ((client as unknown as Driver).pipeline)
    throw new TypeError('client must not be in pipeline mode, which has no COPY')
}

export class Session {
  /** SQL that is appended to each statement, and fails if other code has ended the load's transaction. */
  guard = ''
  isClosed = false
  /** The error that ended the connection. Any later error is only a consequence of it. */
  failure: Error | undefined
  readonly #driver: Driver

  constructor(
    readonly client: PostgresClient,
    readonly onFailure: (error: unknown) => void,
  ) {
    this.#driver = client as unknown as Driver
  }

  /** Runs `sql`, and returns the row count of its first statement. */
  async run(sql: string): Promise<number> {
    const results = await this.#query(sql + this.guard)
    return [results].flat()[0].rowCount ?? 0
  }

  /** Runs a query. Every column must be cast to text, which reads the same in binary mode. NULL stays `null`. */
  async select<Row extends (string | null)[] = string[]>(text: string, ...values: unknown[]): Promise<Row[]> {
    return ((await this.#query(text, values)) as Result).rows as Row[]
  }

  async finds(text: string, ...values: unknown[]): Promise<boolean> {
    return (await this.select(text, ...values)).length > 0
  }

  /** Rejects if an open cursor blocks the connection. A load that reads from that cursor would otherwise deadlock. */
  unlessBlocked<T>(waiting: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let before = this.#openCursor
      const timer = setInterval(() => {
        if (before && before === this.#openCursor) reject(this.closeAfter(new Error(BLOCKED)))
        before = this.#openCursor
      }, CURSOR_POLL_MS)
      waiting.then(resolve, reject).finally(() => clearInterval(timer))
    })
  }

  /** Closes the connection after `cause`, since a client-side error leaves the outcome of a statement unknown. */
  closeAfter(cause: Error & { code?: string }): Error {
    if (isFromServer(cause)) return this.markLost(cause)
    this.close()
    this.failure ??= wrapError(`${cause.message}; the connection is closed`, cause)
    return this.failure
  }

  /** Records that the server or the network has ended the connection. */
  markLost(cause: Error): Error {
    this.close()
    this.failure ??= lostConnection(cause)
    return this.failure
  }

  /** Closes the connection. The server rolls back what is uncommitted, and a pool discards the client. */
  close(): void {
    if (!this.isClosed) void this.#driver.end?.()?.catch(() => {})
    this.isClosed = true
  }

  #query(text: string, values?: unknown[]): Promise<Result | Result[]> {
    const answer = this.#driver.query({ ...AS_TEXT, text, values })
    return this.unlessBlocked(
      answer.catch((error) => Promise.reject(isFromServer(error) && !isFatal(error) ? error : this.closeAfter(error))),
    )
  }

  get #openCursor(): unknown {
    const driver = this.#driver
    const active = '_activeQuery' in driver ? driver._activeQuery : driver.activeQuery
    return typeof active?.read === 'function' && active
  }
}

const busy = new WeakSet<PostgresClient>()

const OWN = { begin: 'BEGIN ISOLATION LEVEL READ COMMITTED', commit: 'COMMIT', rollback: 'ROLLBACK' }
const NESTED = {
  begin: 'SAVEPOINT xmlsift',
  commit: 'RELEASE xmlsift',
  rollback: 'ROLLBACK TO xmlsift; RELEASE xmlsift',
}

// This cursor guards against other code that uses the client. Its COMMIT would keep half a load, but fails on
// evaluating the cursor. After that or a ROLLBACK the cursor is gone, so each further statement of the load fails.
const DECLARE_GUARD = `DECLARE xmlsift_load CURSOR WITH HOLD FOR
  SELECT ('no COMMIT while xmlsift loads on this client' || pg_backend_pid())::int`
const NO_SUCH_CURSOR = '34000'
const ABORTED = '25P02'
const GUARD = 'MOVE 0 IN xmlsift_load'

const codeOf = (error: unknown): unknown => Object(error).code

type Work<T> = (session: Session) => Promise<T | undefined>

async function transact<T>(session: Session, work: Work<T>): Promise<T | undefined> {
  // The two timestamps are equal only in the statement that starts a transaction.
  const isNested = (await session.run('SELECT WHERE transaction_timestamp() <> statement_timestamp()')) > 0
  const { begin, commit, rollback } = isNested ? NESTED : OWN
  let commits = false
  try {
    await session.run(`${begin}; ${DECLARE_GUARD}`)
    session.guard = `; ${GUARD}`
    const result = await work(session).finally(() => (session.guard = ''))
    if (session.failure) throw session.failure
    commits = result !== undefined
    await session.run(commits ? `CLOSE xmlsift_load; ${commit}` : rollback)
    return result
  } catch (error) {
    const lost = session.failure
    if (lost) throw commits && !isNested ? wrapError(`${NO_ANSWER}: ${lost.message}`, lost) : lost
    const hasEnded = codeOf(commits ? error : await session.run(GUARD).catch((failure) => failure)) === NO_SUCH_CURSOR
    await session.run(rollback).catch(() => session.close())
    if (hasEnded || codeOf(error) === ABORTED) throw wrapError(INTERFERENCE, error)
    // A deferred constraint fails at the COMMIT.
    throw isFromServer(error) && error.table ? databaseError(placeOf({ name: error.table }), error) : error
  }
}

/**
 * Runs `work` in a transaction, or in a savepoint if the caller has one open. It rolls back if `work` throws or returns
 * `undefined`. `onFailure` is called as soon as the connection ends or a COPY fails.
 */
export async function inTransaction<T>(
  client: PostgresClient,
  onFailure: (error: unknown) => void,
  work: Work<T>,
): Promise<T | undefined> {
  if (busy.has(client)) throw new Error('another load is running on this client: give each its own')
  busy.add(client)
  const session = new Session(client, onFailure)
  const onError = (error: Error): void => onFailure(session.markLost(error))
  client.on('error', onError)
  try {
    return await transact(session, work)
  } finally {
    // A closed client keeps the listener: it may emit more errors, and an unhandled one would end the process.
    if (!session.isClosed) client.off('error', onError)
    busy.delete(client)
  }
}
