// Queries the system catalogs about a table. Each `name` parameter is the table's quoted name.
import type { Column } from '../writers/tables/schema.js'
import type { Session } from './session.js'

export interface StoredColumn {
  readonly type: string
  /** The underlying type, with any domains resolved. */
  readonly baseType: string
  /** A COLLATE clause with a leading space, or empty for the database's default collation. */
  readonly collation: string
  readonly isText: boolean
  /** Set if the column is GENERATED ALWAYS, which no UPDATE may assign. */
  readonly generated: 'identity' | 'expression' | null
  /** The sequence that supplies the column's default, for rows that the application inserts. */
  readonly sequence: string | null
}

const COLUMNS = `
  SELECT attname::text, format_type(atttypid, atttypmod), format_type(base.oid, base.size),
    CASE WHEN attcollation IN (0, 100) THEN '' ELSE ' COLLATE ' || attcollation::regcollation END,
    base.typcategory::text,
    CASE WHEN attgenerated <> '' THEN 'expression' WHEN attidentity = 'a' THEN 'identity' END,
    CASE WHEN base.typcategory = 'N' THEN coalesce(pg_get_serial_sequence($1, attname), (
      SELECT refobjid::regclass::text FROM pg_attrdef JOIN pg_depend ON objid = pg_attrdef.oid
      JOIN pg_sequence ON seqrelid = refobjid WHERE classid = 'pg_attrdef'::regclass AND adrelid = attrelid
      AND adnum = attnum AND pg_get_expr(adbin, adrelid) LIKE 'nextval(%::regclass)')) END
  FROM pg_attribute, LATERAL (
    WITH RECURSIVE chain (oid, size) AS (SELECT atttypid, atttypmod UNION ALL
      SELECT typbasetype, typtypmod FROM chain JOIN pg_type USING (oid) WHERE typtype = 'd')
    SELECT oid, size, typcategory FROM chain JOIN pg_type USING (oid) WHERE typtype <> 'd') base
  WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped`

export async function columnsOf(session: Session, name: string): Promise<Map<string, StoredColumn>> {
  const rows = await session.select(COLUMNS, name)
  return new Map(
    rows.map(([column, type, baseType, collation, category, generated, sequence]) => [
      column,
      { type, baseType, collation, isText: category === 'S', generated, sequence } as StoredColumn,
    ]),
  )
}

export interface Access {
  /** False under row-level security, and for a view without an INSTEAD OF INSERT trigger. COPY refuses both. */
  readonly takesCopy: boolean
  /** Whether row-level security is active, or this is an updatable view whose table may have it. */
  readonly mayHavePolicies: boolean
}

// A tgtype of 68 means INSTEAD OF INSERT, and 28 means UPDATE, INSERT and DELETE. Every view has one rule: its query.
const ACCESS = `
  SELECT row_security_active(oid)::text,
    (relkind = 'v' AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = pg_class.oid AND tgtype & 68 = 68))::text,
    (relkind = 'v' AND NOT relhastriggers AND pg_relation_is_updatable(oid, false) = 28
      AND (SELECT count(*) FROM pg_rewrite WHERE ev_class = pg_class.oid) = 1)::text
  FROM pg_class WHERE oid = to_regclass($1)`

/** Returns `undefined` for a table that is newer than the transaction's snapshot. */
export async function accessTo(session: Session, name: string): Promise<Access | undefined> {
  const [row] = await session.select(ACCESS, name)
  if (!row) return undefined
  const [isSecured, needsInsert, isPlainView] = row.map((value) => value === 'true')
  return { takesCopy: !isSecured && !needsInsert, mayHavePolicies: isSecured || isPlainView }
}

export const exists = (session: Session, name: string): Promise<boolean> =>
  session.finds('SELECT WHERE to_regclass($1) IS NOT NULL', name)

/** Returns the schemas in which the server looks for a table, in search order. */
export async function searchPath(session: Session): Promise<string[]> {
  const rows = await session.select(
    "SELECT name::text FROM unnest(current_schemas(true)) name WHERE name <> 'pg_catalog'",
  )
  return rows.flat()
}

/** Tells whether a unique index covers `key`. A foreign key cannot refer to one that is `deferrable`. */
export async function uniquenessOf(
  session: Session,
  name: string,
  key: readonly Column[],
): Promise<'immediate' | 'deferrable' | undefined> {
  const rows = await session.select<['immediate' | 'deferrable']>(
    `SELECT CASE WHEN indimmediate THEN 'immediate' ELSE 'deferrable' END FROM pg_index
     WHERE indrelid = to_regclass($1) AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL
     AND indnkeyatts = cardinality($2::name[]) AND $2::name[] @> ARRAY(SELECT attname FROM pg_attribute
       WHERE attrelid = indrelid AND attnum = ANY ((indkey::int2[])[0:indnkeyatts - 1]))
     ORDER BY indimmediate DESC`,
    name,
    key.map((column) => column.name),
  )
  return rows[0]?.[0]
}

/** Whether the table or a partition has a foreign key to one of `tables` that uses a column outside `except`. */
export const hasOtherFk = (session: Session, name: string, tables: string[], except: string[]): Promise<boolean> =>
  session.finds(
    `SELECT FROM pg_constraint WHERE contype = 'f' AND confrelid = ANY ($2::text[]::regclass[])
     AND (conrelid = to_regclass($1) OR conrelid IN (SELECT relid FROM pg_partition_tree(to_regclass($1))))
     AND NOT $3::name[] @> ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY (conkey))`,
    name,
    tables,
    except,
  )
