export type { LoadOptions } from '../options/types.js'

/** A connected `Client` of the `pg` package, or one that is checked out of its `Pool`. */
export interface PostgresClient {
  query(text: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[]; rowCount: number | null }>
  on(event: 'error', listener: (error: Error) => void): unknown
  off(event: 'error', listener: (error: Error) => void): unknown
}
