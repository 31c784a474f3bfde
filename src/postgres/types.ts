import type { StreamOptions } from '../options/types.js'

/** A connected `Client` of the `pg` package, or one that is checked out of its `Pool`. */
export interface PostgresClient {
  query(text: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[]; rowCount: number | null }>
  on(event: 'error', listener: (error: Error) => void): unknown
  off(event: 'error', listener: (error: Error) => void): unknown
}

export interface LoadOptions extends StreamOptions {
  /** Of the top table. By default it is the last name in the records' path. */
  readonly name?: string | undefined
  /** The top table's key. By default it is the record's position. */
  readonly key?: string | readonly string[] | undefined
  /** `append` adds rows, `replace` keeps this input only, and `merge` replaces records by their key. */
  readonly mode?: 'append' | 'replace' | 'merge' | undefined
  /** For `merge`: a boolean column. A record in which it is true is deleted, with its children. */
  readonly deleteWhen?: string | undefined
  /** `'columns'` makes a `keyed` of single values a column for each key, and reads the source twice. */
  readonly lists?: 'rows' | 'columns' | undefined
  readonly schema?: string | undefined
}
