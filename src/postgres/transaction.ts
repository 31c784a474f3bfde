import { isFromServer, Session } from './session.js'
import { explained, placeOf } from './sql.js'
import type { PostgresClient } from './types.js'

const busy = new WeakSet<PostgresClient>()

const OWN = { begin: 'BEGIN ISOLATION LEVEL READ COMMITTED', keep: 'COMMIT', undo: 'ROLLBACK' }
const NESTED = {
  begin: 'SAVEPOINT xmlsift',
  keep: 'RELEASE xmlsift',
  undo: 'ROLLBACK TO xmlsift; RELEASE xmlsift',
}

// Other code may use the client meanwhile. Its COMMIT would keep half a load, but first has to fill this cursor, and
// fails there. After that or a ROLLBACK the cursor is gone, and so each of the load's statements fails.
const MARK = `DECLARE xmlsift_load CURSOR WITH HOLD FOR
  SELECT ('no COMMIT while xmlsift loads on this client' || pg_backend_pid())::int`
const NO_SUCH_CURSOR = '34000'
const ABORTED = '25P02'
const GUARD = 'MOVE 0 IN xmlsift_load'

const codeOf = (error: unknown): unknown => Object(error).code

function disturbed(cause: unknown): Error {
  const message =
    "another query on this client has failed, or has ended the load's transaction: give each its own client"
  return Object.assign(new Error(message, { cause }), { code: codeOf(cause) })
}

async function transact<T>(session: Session, work: () => Promise<T | undefined>): Promise<T | undefined> {
  // The two are equal only in the statement that starts a transaction.
  const isNested = (await session.run('SELECT WHERE transaction_timestamp() <> statement_timestamp()')) > 0
  const { begin, keep, undo } = isNested ? NESTED : OWN
  let isKeeping = false
  try {
    await session.run(`${begin}; ${MARK}`)
    session.guard = `; ${GUARD}`
    const result = await work().finally(() => (session.guard = ''))
    isKeeping = result !== undefined
    await session.run(isKeeping ? `CLOSE xmlsift_load; ${keep}` : undo)
    return result
  } catch (error) {
    if (isKeeping && session.isClosed && !isNested)
      throw new Error(`COMMIT got no answer, so all or none of the load is stored: ${(error as Error).message}`, {
        cause: error,
      })
    if (session.isClosed) throw error
    const hasEnded = codeOf(isKeeping ? error : await session.run(GUARD).catch((failure) => failure)) === NO_SUCH_CURSOR
    await session.run(undo).catch(() => session.close())
    if (hasEnded || codeOf(error) === ABORTED) throw disturbed(error)
    // A deferred constraint fails at the COMMIT.
    throw isFromServer(error) && error.table ? explained(placeOf({ name: error.table }), error) : error
  }
}

/**
 * Keeps all that `work` does, or none of it if that throws or gives `undefined`. Inside the caller's own transaction
 * it commits nothing. `onLost` is told if the connection ends.
 */
export async function inTransaction<T>(
  client: PostgresClient,
  onLost: (error: Error) => void,
  work: (session: Session) => Promise<T | undefined>,
): Promise<T | undefined> {
  if (busy.has(client)) throw new Error('another load is running on this client: give each its own')
  busy.add(client)
  client.on('error', onLost)
  const session = new Session(client)
  try {
    return await transact(session, () => work(session))
  } finally {
    client.off('error', onLost)
    busy.delete(client)
  }
}
