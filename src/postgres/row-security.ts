// A row-level security policy makes DELETE and UPDATE skip rows silently. A load must fail instead of claiming success.
import type { Session } from './session.js'
import { placeOf } from './sql.js'
import type { Target } from './targets.js'

/** Checks that the DELETE in `deletion` has removed all of `rows`, which is a FROM list with its WHERE clause. */
export async function checkDeleted(session: Session, target: Target, rows: string, deletion: string): Promise<void> {
  if (!target.mayHavePolicies) return
  // The DELETE is repeated, because another session may have added a row in the meantime.
  while (await session.finds(`SELECT FROM ${rows} LIMIT 1`))
    if ((await session.run(deletion)) === 0)
      throw policyError(placeOf(target.table), 'has rows that this role can see but may not delete')
}

export const policyError = (place: string, reason: string): Error =>
  Object.assign(new Error(`${place}: it ${reason}; check its row-level security policies`), { code: '42501' })
