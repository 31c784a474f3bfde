// A policy makes DELETE and UPDATE pass over rows without an error. A load must not then report that it changed them.
import type { Session } from './session.js'
import { placeOf } from './sql.js'
import type { Target } from './targets.js'

/** Follows a DELETE of `rows`, which is a FROM list and its condition. `deletion` is that statement. */
export async function checkDeleted(session: Session, target: Target, rows: string, deletion: string): Promise<void> {
  if (!target.mayHavePolicies) return
  // A row that another session has added meanwhile goes with the next try.
  while (await session.finds(`SELECT FROM ${rows} LIMIT 1`))
    if ((await session.run(deletion)) === 0)
      throw policyError(placeOf(target.table), 'has rows that this role can see but may not delete')
}

export const policyError = (place: string, reason: string): Error =>
  Object.assign(new Error(`${place}: it ${reason}; check its row-level security policies`), { code: '42501' })
