// Under `merge` all rows go to temporary tables first, so that the server's own types say which keys are equal.
import { describe } from '../errors.js'
import type { Column } from '../tables/schema.js'
import type { Destination } from './copy.js'
import { explained, listOf, quoted } from './sql.js'
import type { Target } from './targets.js'
import type { PostgresClient } from './types.js'

const LATEST = 'pg_temp.xmlsift_latest'
const stageOf = ({ table }: Target): string => `pg_temp.xmlsift_stage_${table.index}`
const stagedName = ({ columns }: Target, column: Column): string => `c${columns.indexOf(column)}`
const stagedList = (target: Target, columns = target.columns): string =>
  columns.map((column) => stagedName(target, column)).join(', ')

export async function stage(client: PostgresClient, target: Target): Promise<Destination> {
  const columns = target.columns.map((column) => `${stagedName(target, column)} ${target.types.get(column.name)?.sql}`)
  await client.query(`CREATE TEMP TABLE ${stageOf(target)} (position bigint, deleted boolean, ${columns.join(', ')})`)
  return { target, into: stageOf(target) }
}

/** Moves the staged records into their tables. Returns how many rows each has had added or replaced. */
export async function merge(client: PostgresClient, targets: readonly Target[]): Promise<number[]> {
  const [top, ...children] = targets
  const { key } = top.table
  const run = ({ table }: Target, sql: string): Promise<number> =>
    client.query(sql).then(
      ({ rowCount }) => rowCount ?? 0,
      (error) => Promise.reject(explained(`table ${describe(table.name)}`, error)),
    )
  /** The rows of `stored` that belong to a record of `latest`. Every table's key starts with that of the top one. */
  const belongs = ({ table }: Target): string =>
    key.map((column, at) => `stored.${quoted(table.key[at].name)} = latest.${stagedName(top, column)}`).join(' AND ')
  const insert = (target: Target, rows: string): Promise<number> =>
    run(
      target,
      `INSERT INTO ${target.name} (${listOf(target.columns)}) OVERRIDING SYSTEM VALUE SELECT ${stagedList(target)} FROM ${rows}`,
    )

  const order = stagedList(top, key)
  await run(
    top,
    `CREATE TEMP TABLE ${LATEST} AS SELECT DISTINCT ON (${order}) * FROM ${stageOf(top)} ORDER BY ${order}, position DESC`,
  )
  await run(top, `ANALYZE ${LATEST}`)
  for (const child of children.toReversed())
    await run(child, `DELETE FROM ${child.name} stored USING ${LATEST} latest WHERE ${belongs(child)}`)
  await run(top, `DELETE FROM ${top.name} stored USING ${LATEST} latest WHERE latest.deleted AND ${belongs(top)}`)

  // The row stays, so that what other tables hang on it does too.
  const changes = top.columns
    .filter((column) => !key.includes(column))
    .map((column) => `${quoted(column.name)} = latest.${stagedName(top, column)}`)
  if (changes.length > 0)
    await run(top, `UPDATE ${top.name} stored SET ${changes.join(', ')} FROM ${LATEST} latest WHERE ${belongs(top)}`)
  await insert(
    top,
    `${LATEST} latest WHERE NOT deleted AND NOT EXISTS (SELECT FROM ${top.name} stored WHERE ${belongs(top)})`,
  )

  const { rows } = await client.query(`SELECT count(*) FROM ${LATEST} WHERE NOT deleted`)
  const counts = [Number(rows[0].count)]
  for (const child of children)
    counts.push(await insert(child, `${stageOf(child)} WHERE position IN (SELECT position FROM ${LATEST})`))
  await client.query(`DROP TABLE ${LATEST}, ${targets.map(stageOf).join(', ')}`)
  return counts
}
