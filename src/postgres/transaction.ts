import { wrongType } from '../errors.js'
import type { PostgresClient } from './types.js'

const busy = new WeakSet<PostgresClient>()

const OWN = { begin: 'BEGIN ISOLATION LEVEL READ COMMITTED', keep: 'COMMIT', undo: 'ROLLBACK' }
const NESTED = {
  begin: 'SAVEPOINT xmlsift',
  keep: 'RELEASE xmlsift',
  undo: 'ROLLBACK TO xmlsift; RELEASE xmlsift',
}

export function checkClient(client: PostgresClient): void {
  if (typeof client?.query !== 'function' || typeof client.on !== 'function')
    throw wrongType('client', 'a connected client of pg', typeof client === 'string' ? 'a string' : client)
  if ('totalCount' in client)
    throw new TypeError('client must be one connection, not a pool: pass what await pool.connect() gives')
}

/**
 * Keeps all that `work` does, or none of it if that throws or gives `undefined`. Inside the caller's own transaction
 * it commits nothing. `onLost` is told if the connection ends.
 */
export async function inTransaction<T>(
  client: PostgresClient,
  onLost: (error: Error) => void,
  work: () => Promise<T | undefined>,
): Promise<T | undefined> {
  if (busy.has(client)) throw new Error('another load is running on this client: give each its own')
  busy.add(client)
  client.on('error', onLost)
  try {
    // The two are equal only in the statement that starts a transaction.
    const { rows } = await client.query('SELECT transaction_timestamp() <> statement_timestamp() AS nested')
    const { begin, keep, undo } = rows[0].nested === true ? NESTED : OWN
    await client.query(begin)
    try {
      const result = await work()
      await client.query(result === undefined ? undo : keep)
      return result
    } catch (error) {
      // Without a connection, the server has undone it already.
      await client.query(undo).catch(() => {})
      throw error
    }
  } finally {
    client.off('error', onLost)
    busy.delete(client)
  }
}
