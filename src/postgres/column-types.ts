import type { Column } from '../writers/tables/schema.js'

/** The type of each column that a load creates. */
export const POSTGRES_TYPES: Readonly<Record<Column['type'], string>> = {
  string: 'text',
  number: 'double precision',
  boolean: 'boolean',
  xsInteger: 'bigint',
  xsDecimal: 'numeric',
  xsBoolean: 'boolean',
  xsDate: 'date',
  xsDateTime: 'timestamptz',
  position: 'bigint',
}
