// Rows are staged in temporary tables in three cases: under `merge`, so that the server's types decide which keys are
// equal; when rows refer to each other, since the server checks foreign keys at the end of each statement; and when the
// target does not accept COPY.
import type { Column } from '../writers/tables/schema.js'
import { listOf } from '../writers/tables/sql-names.js'
import type { Copier } from './copier.js'
import { type Destination, hintFor } from './copy.js'
import { isCausedByRow, isFromServer, type ServerError } from './server-errors.js'
import { databaseError, placeOf } from './sql.js'
import type { Load, Target } from './targets.js'

const stageName = ({ table }: Target): string => `xmlsift_stage_${table.index}`
export const stageOf = (target: Target): string => `pg_temp.${stageName(target)}`
export const stagedName = ({ columns }: Target, column: Column): string => `c${columns.indexOf(column)}`
export const stagedList = (target: Target, columns = target.columns): string =>
  columns.map((column) => stagedName(target, column)).join(', ')

export async function stage({ session, plan }: Load, target: Target): Promise<Destination> {
  const columns = target.columns.map((column) => stagedName(target, column))
  const definitions = target.columns.map((column, at) => {
    const { type, baseType, collation } = target.stored(column)
    // A deleted record has only its key, and a domain might forbid NULL in the other columns.
    return `${columns[at]} ${plan.deleteWhen && !target.table.key.includes(column) ? baseType : type}${collation}`
  })
  await session.run(
    `CREATE TEMP TABLE ${stageOf(target)} (position bigint, deleted boolean, ${definitions.join(', ')})`,
  )
  return { target, into: stageOf(target), table: stageName(target), columns }
}

/** A statement that applies to the staged rows that meet a condition on `staged.position`. */
export interface Statement {
  readonly target: Target
  sql(condition: string): string
}

export const insertion = (target: Target, from = stageOf(target), filter = 'true'): Statement => ({
  target,
  sql: (condition) =>
    `INSERT INTO ${target.name} (${listOf(target.columns)}) OVERRIDING SYSTEM VALUE
     SELECT ${stagedList(target)} FROM ${from} staged WHERE ${condition} AND ${filter}`,
})

/** Chains `statements` into one, so that they run in order and foreign keys are checked only after the last. */
export function combine(statements: readonly Statement[]): Statement {
  const after = (index: number): string => (index > 0 ? `(SELECT count(*) FROM xmlsift_${index - 1}) >= 0` : 'true')
  const step = (statement: Statement, index: number, condition: string): string =>
    `xmlsift_${index} AS (${statement.sql(`${after(index)} AND ${condition}`)} RETURNING 1)`
  return {
    target: statements[0].target,
    sql: (condition) =>
      `WITH ${statements.map((statement, index) => step(statement, index, condition)).join(', ')} SELECT WHERE ${after(statements.length)}`,
  }
}

/** A subset of the records can violate foreign keys that the whole does not, so such errors must name the same key. */
const isSameError = (error: ServerError, other: ServerError): boolean =>
  error.code === other.code &&
  error.message === other.message &&
  (error.code !== '23503' || error.detail === other.detail)

export class StatementRunner {
  constructor(
    readonly load: Load,
    readonly records: Pick<Copier, 'position' | 'recordAt'>,
    private readonly hasCrossRefs: boolean,
  ) {}

  async runAll(statements: readonly Statement[]): Promise<void> {
    for (const each of this.hasCrossRefs && statements.length > 1 ? [combine(statements)] : statements)
      await this.#run(each)
  }

  /** Runs a statement. Its error names the record that caused it, if one record fails by itself. */
  async #run(statement: Statement): Promise<void> {
    const { session, targets } = this.load
    await session.run('SAVEPOINT xmlsift_move')
    try {
      await session.run(`${statement.sql('true')}; RELEASE xmlsift_move`)
    } catch (cause) {
      const isDataError = isFromServer(cause) && isCausedByRow(cause)
      const [position, error] = isDataError
        ? await this.#bisect(statement, 1, this.records.position, cause)
        : [0, cause as ServerError]
      const target = targets.find(({ table }) => table.name === error.table) ?? statement.target
      const record = position ? this.records.recordAt(position) : undefined
      throw databaseError(placeOf(target.table, record, error.column), error, hintFor(error, target))
    }
  }

  /** Finds the failing record by bisection with rollbacks, since the server names no row. Position 0 means none. */
  async #bisect(statement: Statement, first: number, last: number, error: ServerError): Promise<[number, ServerError]> {
    if (first >= last) return [last, error]
    const middle = Math.floor((first + last) / 2)
    for (const [from, to] of [
      [first, middle],
      [middle + 1, last],
    ]) {
      const sql = `ROLLBACK TO xmlsift_move; ${statement.sql(`staged.position BETWEEN ${from} AND ${to}`)}`
      const again = await this.load.session.run(sql).catch((failure: unknown) => failure)
      if (isFromServer(again) && isSameError(error, again)) return this.#bisect(statement, from, to, again)
    }
    return [0, error]
  }
}
