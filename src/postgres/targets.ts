// The tables in the database: finding them, making those that are missing, and their keys.
import { describe } from '../errors.js'
import { type Column, referenceTo, type Table } from '../tables/schema.js'
import type { LoadPlan } from './plan.js'
import { explained, listOf, quoted } from './sql.js'
import type { PostgresClient } from './types.js'

const TYPES = { string: 'text', number: 'double precision', boolean: 'boolean', position: 'bigint' }

export interface Target {
  readonly table: Table
  /** With its schema, quoted. */
  readonly name: string
  readonly isNew: boolean
  /** Those of the table's columns that are stored. */
  readonly columns: readonly Column[]
  /** The type of each column in the database, by its name. */
  readonly types: ReadonlyMap<string, { readonly sql: string; readonly isText: boolean }>
}

/** Until the transaction ends, other loads of this name wait. Readers do not. */
const lock = (client: PostgresClient, name: string): Promise<unknown> =>
  client.query('SELECT pg_advisory_xact_lock(hashtext($1), hashtext($2))', ['xmlsift', name])

async function findSchema(client: PostgresClient, { schema, tables }: LoadPlan): Promise<string> {
  if (schema === undefined) {
    const { rows } = await client.query(
      `SELECT coalesce((SELECT name FROM unnest(current_schemas(false)) name
         WHERE to_regclass(format('%I.%I', name, $1::text)) IS NOT NULL LIMIT 1), current_schema(), 'public') AS name`,
      [tables[0].name],
    )
    return rows[0].name as string
  }
  const exists = async (): Promise<boolean> =>
    (await client.query('SELECT FROM pg_namespace WHERE nspname = $1', [schema])).rows.length > 0
  if (await exists()) return schema
  await lock(client, `${schema}.`)
  if (!(await exists())) await client.query(`CREATE SCHEMA ${quoted(schema)}`)
  return schema
}

async function typesIn(client: PostgresClient, name: string): Promise<Target['types']> {
  const { rows } = await client.query(
    `SELECT attname, format_type(atttypid, atttypmod) AS sql, typcategory FROM pg_attribute
     JOIN pg_type ON pg_type.oid = atttypid WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped`,
    [name],
  )
  return new Map(
    rows.map((row) => [row.attname as string, { sql: row.sql as string, isText: row.typcategory === 'S' }]),
  )
}

async function create(client: PostgresClient, name: string, table: Table, parent: Target | undefined): Promise<void> {
  // A reference has the type of what it refers to, which may be the user's own.
  const inherited = parent?.table.key.map((column) => parent.types.get(column.name)?.sql) ?? []
  const columns = table.columns.map(
    (column, index) => `${quoted(column.name)} ${inherited[index] ?? TYPES[column.type]}`,
  )
  await client.query(`CREATE TABLE ${name} (${columns.join(', ')})`)
}

export async function prepareTargets(client: PostgresClient, plan: LoadPlan): Promise<Target[]> {
  for (const name of plan.tables.map((table) => table.name).sort()) await lock(client, name)
  const schema = await findSchema(client, plan)
  const targets: Target[] = []
  for (const table of plan.tables) {
    const name = `${quoted(schema)}.${quoted(table.name)}`
    const isNew = (await typesIn(client, name)).size === 0
    if (isNew) await create(client, name, table, table.parent && targets[table.parent.index])
    const types = await typesIn(client, name)
    // A table of the user's own needs no column for what only the load itself uses.
    const isOptional = (column: Column): boolean =>
      column === plan.deleteWhen || (column.type === 'position' && plan.tables.length === 1)
    const missing = table.columns.find((column) => !types.has(column.name) && !isOptional(column))
    if (missing) throw new Error(`the table ${describe(table.name)} has no column ${describe(missing.name)}`)
    targets.push({ table, name, isNew, types, columns: table.columns.filter((column) => types.has(column.name)) })
  }
  return targets
}

async function hasUniqueKey(client: PostgresClient, { name, table }: Target): Promise<boolean> {
  const { rows } = await client.query(
    `SELECT FROM pg_index WHERE indrelid = to_regclass($1) AND indisunique AND indisvalid AND indpred IS NULL
     AND indexprs IS NULL AND indnkeyatts = cardinality($2::name[]) AND $2::name[] @>
       ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = indrelid AND attnum = ANY (indkey))`,
    [name, table.key.map((column) => column.name)],
  )
  return rows.length > 0
}

/** For a table of the user's own that has no constraint to tell. */
async function checkKeysDiffer(client: PostgresClient, { name, table }: Target): Promise<void> {
  const key = listOf(table.key)
  const { rows } = await client.query(
    `SELECT ROW(${key})::text AS key FROM ${name} WHERE ROW(${key}) IS NOT NULL GROUP BY ${key} HAVING count(*) > 1 LIMIT 1`,
  )
  if (rows.length > 0)
    throw new Error(`table ${describe(table.name)}: the key (${key})=${rows[0].key} is there already`)
}

/** New tables get their keys last, since an index is quicker to build at once than row by row. */
export async function completeKeys(
  client: PostgresClient,
  targets: readonly Target[],
  { mode }: LoadPlan,
): Promise<void> {
  for (const target of targets) {
    const { table, name, isNew, columns } = target
    const parent = table.parent && targets[table.parent.index]
    if (!isNew) {
      const hasKey = mode !== 'merge' && !parent && columns.includes(table.key[0])
      if (hasKey && !(await hasUniqueKey(client, target))) await checkKeysDiffer(client, target)
      continue
    }
    const reference =
      parent && (await hasUniqueKey(client, parent))
        ? `, ADD FOREIGN KEY (${listOf(referenceTo(parent.table))}) REFERENCES ${parent.name} (${listOf(parent.table.key)}) ON DELETE CASCADE ON UPDATE CASCADE`
        : ''
    await client.query(`ALTER TABLE ${name} ADD PRIMARY KEY (${listOf(table.key)})${reference}`).catch((error) => {
      throw explained(`table ${describe(table.name)}`, error)
    })
  }
}
