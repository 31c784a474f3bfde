// Implements the mode `merge`: the last staged record of each key replaces the stored one.
import type { Column } from '../writers/tables/schema.js'
import { identifier } from '../writers/tables/sql-names.js'
import { checkDeleted, policyError } from './row-security.js'
import { placeOf } from './sql.js'
import { insertion, type Statement, type StatementRunner, stagedList, stagedName, stageOf } from './staging.js'
import type { Target } from './targets.js'

const LATEST = 'pg_temp.xmlsift_latest'

/** Returns the number of rows added or replaced in each table. */
export async function merge(runner: StatementRunner): Promise<number[]> {
  const { session, plan, targets } = runner.load
  const [top, ...children] = targets
  const { key } = top.table
  const staged = (column: Column): string => `staged.${stagedName(top, column)}`
  /** The SQL condition that joins `stored` rows to their `staged` record. Every key starts with the top table's. */
  const belongs = ({ table }: Target): string =>
    key
      .map(
        (column, at) => `stored.${identifier(table.key[at].name)} = ${staged(column)}${top.stored(column).collation}`,
      )
      .join(' AND ')
  const deletion = (target: Target, filter: string): Statement => ({
    target,
    sql: (condition) =>
      `DELETE FROM ${target.name} stored USING ${LATEST} staged WHERE ${condition} AND ${filter} AND ${belongs(target)}`,
  })
  const checkDeletion = (target: Target, filter: string): Promise<void> =>
    checkDeleted(
      session,
      target,
      `${target.name} stored, ${LATEST} staged WHERE ${filter} AND ${belongs(target)}`,
      deletion(target, filter).sql('true'),
    )
  const count = async (rows: string): Promise<number> =>
    Number((await session.select(`SELECT count(*)::text FROM ${rows}`))[0][0])

  const order = stagedList(top, key)
  await session.run(
    `CREATE TEMP TABLE ${LATEST} AS SELECT DISTINCT ON (${order}) * FROM ${stageOf(top)} ORDER BY ${order}, position DESC;
     ANALYZE ${LATEST}`,
  )
  const values = top.columns.filter((column) => !key.includes(column))
  const identities = values.filter((column) => top.stored(column).generated)
  for (const column of identities) {
    const [changed] = await session.select(
      `SELECT staged.position::text FROM ${top.name} stored, ${LATEST} staged WHERE NOT staged.deleted
       AND ${belongs(top)} AND stored.${identifier(column.name)} IS DISTINCT FROM ${staged(column)} LIMIT 1`,
    )
    const place = changed && placeOf(top.table, runner.records.recordAt(Number(changed[0])), column.name)
    if (place) throw new Error(`${place}: it is GENERATED ALWAYS, so a merge cannot give it another value`)
  }

  // The top row is updated in place, so that rows of other tables that refer to it survive.
  const changes = values
    .filter((column) => !identities.includes(column))
    .map((column) => `${identifier(column.name)} = ${staged(column)}`)
  if (top.mayHavePolicies && changes.length > 0) {
    // A locking clause returns only the rows that the policies allow an UPDATE to change.
    const matches = `SELECT staged.position FROM ${top.name} stored, ${LATEST} staged
      WHERE NOT staged.deleted AND ${belongs(top)}`
    const [denied] = await session.select(
      `WITH allowed AS (${matches} FOR NO KEY UPDATE OF stored)
       SELECT position::text FROM (${matches} EXCEPT ALL TABLE allowed ORDER BY 1 LIMIT 1) barred`,
    )
    const place = denied && placeOf(top.table, runner.records.recordAt(Number(denied[0])))
    if (place) throw policyError(place, 'has a row of this key that this role can see but may not update')
  }
  const update: Statement = {
    target: top,
    sql: (condition) =>
      `UPDATE ${top.name} stored SET ${changes.join(', ')} FROM ${LATEST} staged
       WHERE ${condition} AND NOT staged.deleted AND ${belongs(top)}`,
  }
  const isLatest = `position IN (SELECT position FROM ${LATEST})`
  const statements = [
    deletion(top, 'staged.deleted'),
    ...(changes.length > 0 ? [update] : []),
    insertion(top, LATEST, `NOT deleted AND NOT EXISTS (SELECT FROM ${top.name} stored WHERE ${belongs(top)})`),
    ...children.map((child) => insertion(child, stageOf(child), isLatest)),
  ]
  // Child rows are deleted separately, because a cascade runs at the end of its statement and would delete new rows.
  await runner.runAll(children.toReversed().map((child) => deletion(child, 'true')))
  for (const child of children) await checkDeletion(child, 'true')
  await runner.runAll(statements)
  if (plan.deleteWhen) await checkDeletion(top, 'staged.deleted')

  const counts = [await count(`${LATEST} WHERE NOT deleted`)]
  for (const child of children) counts.push(await count(`${stageOf(child)} WHERE ${isLatest}`))
  await session.run(`DROP TABLE ${LATEST}`)
  return counts
}
