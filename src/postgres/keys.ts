// Keeps keys unique, among the loaded rows and against the values that sequences will generate next.
import { foreignKeyOf } from '../writers/tables/schema.js'
import { identifier, listOf } from '../writers/tables/sql-names.js'
import { uniquenessOf } from './catalog.js'
import type { Session } from './session.js'
import { databaseError, placeOf } from './sql.js'
import { type Load, snapshotError, type Target } from './targets.js'

/** Whether an existing table has the key's columns, but no unique constraint on them. */
const lacksUniqueKey = async (session: Session, { name, table, columns, isNew }: Target): Promise<boolean> =>
  !isNew && columns.includes(table.key[0]) && !(await uniquenessOf(session, name, table.key))

/** Rejects a load that must see every stored row, if the transaction's snapshot may hide some. */
export async function checkSnapshot({ session, plan, targets }: Load): Promise<void> {
  const shared = targets.find(({ isNew, schema }) => !isNew && !/^pg_temp(_\d+)?$/.test(schema))
  if (!shared || (await session.finds("SELECT WHERE current_setting('transaction_isolation') LIKE 'read %'"))) return
  if (plan.mode === 'replace' || (await lacksUniqueKey(session, targets[0]))) throw snapshotError(shared.table)
}

async function checkUniqueKeys(session: Session, { name, table }: Target): Promise<void> {
  const key = listOf(table.key)
  const [duplicate] = await session.select(
    `SELECT ROW(${key})::text FROM ${name} WHERE ROW(${key}) IS NOT NULL GROUP BY ${key} HAVING count(*) > 1 LIMIT 1`,
  )
  if (duplicate) throw new Error(`${placeOf(table)}: the key (${key})=${duplicate[0]} is there already`)
}

/** Adds the keys of new tables after loading, because building an index at once is faster than row by row. */
export async function completeKeys({ session, plan, targets }: Load): Promise<void> {
  if (plan.mode !== 'merge' && (await lacksUniqueKey(session, targets[0]))) await checkUniqueKeys(session, targets[0])
  for (const { table, name } of targets.filter(({ isNew }) => isNew)) {
    const parent = table.parent && targets[table.parent.index]
    const reference =
      parent && (await uniquenessOf(session, parent.name, parent.table.key)) === 'immediate'
        ? `, ADD FOREIGN KEY (${listOf(foreignKeyOf(table))}) REFERENCES ${parent.name} (${listOf(parent.table.key)}) ON DELETE CASCADE ON UPDATE CASCADE`
        : ''
    await session.run(`ALTER TABLE ${name} ADD PRIMARY KEY (${listOf(table.key)})${reference}`).catch((error) => {
      throw databaseError(placeOf(table), error)
    })
  }
}

/** Advances each sequence past the loaded values. This runs last, because a ROLLBACK cannot undo it. */
export async function advanceSequences({ session, targets }: Load): Promise<void> {
  for (const { table, name, columns, stored } of targets)
    for (const column of columns) {
      const { sequence } = stored(column)
      if (!sequence) continue
      const value = identifier(column.name)
      const furthest = (end: string): string =>
        `(SELECT ${end}(${value}) FROM ${name} WHERE ${value} BETWEEN sequence.seqmin AND sequence.seqmax)::bigint`
      await session
        .select(
          `SELECT setval(seqrelid, loaded)::text FROM pg_sequence sequence,
           LATERAL (SELECT CASE WHEN seqincrement > 0 THEN ${furthest('max')} ELSE ${furthest('min')} END) AS ends (loaded)
           WHERE seqrelid = $1::regclass AND CASE WHEN seqrelid <> $1::regclass OR loaded IS NULL THEN false
           ELSE sign(seqincrement) * (loaded::numeric - coalesce(pg_sequence_last_value(seqrelid), nextval(seqrelid))) > 0 END`,
          sequence,
        )
        .catch((error) => {
          const hint = `; its sequence has to move past what is loaded: GRANT USAGE, UPDATE ON SEQUENCE ${sequence}`
          throw databaseError(placeOf(table, undefined, column.name), error, error.code === '42501' ? hint : '')
        })
    }
}
