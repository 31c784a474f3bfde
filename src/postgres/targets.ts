// Finds the target tables in the database, and creates those that are missing.
import { describe } from '../base/errors.js'
import { type Column, foreignKeyOf, type Table } from '../writers/tables/schema.js'
import { identifier } from '../writers/tables/sql-names.js'
import { type Access, accessTo, columnsOf, exists, hasOtherFk, type StoredColumn, searchPath } from './catalog.js'
import { POSTGRES_TYPES } from './column-types.js'
import type { LoadPlan } from './plan.js'
import type { Session } from './session.js'
import { databaseError, placeOf } from './sql.js'

export interface Target extends Access {
  readonly table: Table
  readonly schema: string
  /** The quoted, schema-qualified name. */
  readonly name: string
  readonly isNew: boolean
  /** The template's columns that exist in the database table. */
  readonly columns: readonly Column[]
  /** Those of `columns` that this load has added to an existing table. */
  readonly addedColumns: readonly Column[]
  stored(column: Column): StoredColumn
}

/** The state that the steps of one load share. */
export interface Load {
  readonly session: Session
  readonly plan: LoadPlan
  readonly targets: readonly Target[]
}

/** Takes an advisory lock that blocks other loads of this name until the transaction ends. Readers are not blocked. */
const lock = (session: Session, name: string): Promise<unknown> =>
  session.select("SELECT pg_advisory_xact_lock(hashtext('xmlsift'), hashtext($1))::text", name)

const nameIn = (schema: string, table: Table): string => `${identifier(schema)}.${identifier(table.name)}`

async function ensureSchema(session: Session, schema: string): Promise<void> {
  const isThere = async (): Promise<boolean> =>
    schema === 'pg_temp' || session.finds('SELECT FROM pg_namespace WHERE nspname = $1', schema)
  if (await isThere()) return
  await lock(session, `${schema}.`)
  if (!(await isThere())) await session.run(`CREATE SCHEMA ${identifier(schema)}`)
}

/** Finds a table's schema. The search for a child stops at its parent's schema, as a later match has another parent. */
async function schemaOf(session: Session, path: string[], table: Table, parent: Target | undefined): Promise<string> {
  for (const schema of path)
    if (schema === parent?.schema || (await exists(session, nameIn(schema, table)))) return schema
  const [[current]] = await session.select('SELECT current_schema()::text')
  if (!current) throw new Error('the search_path has no schema that exists: name one in the schema option')
  return parent?.schema ?? current
}

async function create(session: Session, name: string, table: Table, parent: Target | undefined): Promise<void> {
  // A foreign key column takes the type of the parent's key, which the user may have defined.
  const inherited = parent?.table.key.map(parent.stored).map(({ type, collation }) => type + collation) ?? []
  const columns = table.columns.map(
    (column, index) => `${identifier(column.name)} ${inherited[index] ?? POSTGRES_TYPES[column.type]}`,
  )
  await session.run(`CREATE TABLE ${name} (${columns.join(', ')})`)
}

async function addColumns(session: Session, name: string, table: Table, columns: readonly Column[]): Promise<void> {
  const additions = columns.map((column) => `ADD ${identifier(column.name)} ${POSTGRES_TYPES[column.type]}`)
  await session.run(`ALTER TABLE ${name} ${additions.join(', ')}`).catch((error) => {
    throw databaseError(`${placeOf(table)}: cannot add the column ${describe(columns[0].name)}`, error)
  })
}

export async function prepareTargets(session: Session, plan: LoadPlan): Promise<Target[]> {
  for (const name of plan.tables.map((table) => table.name).sort()) await lock(session, name)
  if (plan.schema !== undefined) await ensureSchema(session, plan.schema)
  const path = await searchPath(session)
  const targets: Target[] = []
  for (const table of plan.tables) {
    const parent = table.parent && targets[table.parent.index]
    const schema = plan.schema ?? (await schemaOf(session, path, table, parent))
    const name = nameIn(schema, table)
    const isNew = !(await exists(session, name))
    if (isNew) await create(session, name, table, parent)
    const access = await accessTo(session, name)
    if (!access) throw snapshotError(table)
    let stored = await columnsOf(session, name)
    const tableError = (reason: string): Error => new Error(`the table ${describe(table.name)} ${reason}`)
    // Earlier releases inferred no #name column, and stored a record's text in the column "value".
    const [first, text, third] = table.values
    if (
      plan.optionalColumns?.includes(first) &&
      text?.name === 'text' &&
      !third &&
      !stored.has('text') &&
      stored.has('value')
    )
      Object.assign(text, { name: 'value' })
    // An existing table may lack the columns that only the load itself uses.
    const isOptional = (column: Column): boolean =>
      column === plan.deleteWhen ||
      plan.optionalColumns?.includes(column) ||
      (column.type === 'position' && plan.tables.length === 1)
    const absent = table.columns.filter((column) => !stored.has(column.name))
    // The stored rows would have no value in a new column, so it cannot be part of their key.
    const canAdd = (column: Column): boolean => !table.key.includes(column) && column !== plan.deleteWhen
    const required = absent.filter((column) => !isOptional(column))
    const missing = required.find((column) => !canAdd(column)) ?? (plan.addsColumns ? undefined : required[0])
    if (missing) {
      const hint = canAdd(missing) ? '; to add it, use addColumns: true' : ', which is part of the key'
      throw tableError(`has no column ${describe(missing.name)}${hint}`)
    }
    const addedColumns = plan.addsColumns ? absent.filter(canAdd) : []
    if (addedColumns.length > 0) {
      await addColumns(session, name, table, addedColumns)
      stored = await columnsOf(session, name)
    }
    const columns = table.columns.filter((column) => stored.has(column.name))
    const computed = columns.find((column) => stored.get(column.name)?.generated === 'expression')
    if (computed) throw tableError(`generates ${describe(computed.name)}: take it out of the template`)
    const storedAs = (column: Column): StoredColumn => stored.get(column.name) as StoredColumn
    targets.push({ ...access, table, schema, name, isNew, columns, addedColumns, stored: storedAs })
  }
  return targets
}

export const snapshotError = (table: Table): Error =>
  new Error(
    `${placeOf(table)}: a REPEATABLE READ or SERIALIZABLE transaction cannot see what other loads have ` +
      'stored since it began; load outside it, or use READ COMMITTED',
  )

/** Whether a row may refer to a row of a later record, by a foreign key other than the one to its parent. */
export async function hasCrossReferences({ session, targets }: Load): Promise<boolean> {
  const names = targets.map(({ name }) => name)
  for (const { name, table, isNew } of targets) {
    const parentKey = foreignKeyOf(table).map((column) => column.name)
    if (!isNew && (await hasOtherFk(session, name, names, parentKey))) return true
  }
  return false
}
