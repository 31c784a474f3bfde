import { ColumnRule } from '../base/abi.js'
import type { Column, Table } from '../writers/tables/schema.js'
import { listOf } from '../writers/tables/sql-names.js'
import type { Rule } from '../writers/tables/table-rows.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { isFatal, isFromServer, isOperational, type ServerError } from './server-errors.js'
import type { Session } from './session.js'
import { databaseError, placeOf } from './sql.js'
import type { Target } from './targets.js'
import { inUtc, withOffset } from './timestamps.js'

export interface Destination {
  readonly target: Target
  /** The table and its column list, in the syntax of COPY. */
  readonly into: string
  /** The names by which the server's errors refer to that table and to the target's columns. */
  readonly table: string
  readonly columns: readonly string[]
}

export const directDestination = (target: Target): Destination => ({
  target,
  into: `${target.name} (${listOf(target.columns)})`,
  table: target.table.name,
  columns: target.columns.map(({ name }) => name),
})

/** Maps row numbers to record numbers. It stores runs in which both increase by one. */
export class RowOrigins {
  readonly #runs: [row: number, record: number][] = []

  /** Maps `row` to `record`, and the following rows to the following records, until the next call. */
  add(row: number, record: number): void {
    const last = this.#runs.at(-1)
    if (!last || last[1] - last[0] !== record - row) this.#runs.push([row, record])
  }

  recordOf(row: number): number {
    const [first, record] = this.#runs.findLast(([start]) => start <= row) ?? [0, 0]
    return record + row - first
  }
}

export const hintFor = ({ code }: ServerError, { table }: Target): string =>
  code === '23505' && table.key[0].type === 'position'
    ? ' Positions start at 1 in each load: give a key, or use the mode replace.'
    : ''

/** Adds the record and column to an error, by parsing `COPY table, line 3, column name: "value"` in any language. */
function locate(error: ServerError, { target, table, columns }: Destination, recordIn: (row: number) => string): Error {
  if (isOperational(error)) return databaseError(placeOf(target.table), error)
  const [, context = ''] = (error.where ?? '').split(new RegExp(`^COPY ${table.replace(/\W/g, '\\$&')}`, 'm'))
  const [, line, rest = ''] = /^\D*(\d+)(.*)/s.exec(context) ?? []
  const named = rest.replace(/^, \S+ /, '')
  const column =
    target.columns[columns.findIndex((name) => named.startsWith(`${name}:`) || named.startsWith(`${name} :`))]
  const record = line && recordIn(Number(line) - 1)
  return databaseError(placeOf(target.table, record, column?.name ?? error.column), error, hintFor(error, target))
}

/** One running COPY statement. Each call must settle before the next is made. */
export interface Copy {
  write(rows: Uint8Array): Promise<void>
  end(): Promise<void>
}

export async function startCopy(session: Session, to: Destination, recordIn: (row: number) => string): Promise<Copy> {
  const stream = (await loadCopyStreams()).from(`COPY ${to.into} FROM STDIN (ENCODING 'UTF8')${session.guard}`)
  let failure: Error | undefined
  let interrupt: ((error: Error) => void) | undefined
  stream.on('error', (error) => {
    // The connection is closed at once, because the stream crashes on a reply that arrives after pg's timeout.
    failure ??= isFromServer(error) && !isFatal(error) ? locate(error, to, recordIn) : session.closeAfter(error)
    interrupt?.(failure)
    session.onFailure(failure)
  })
  // After an error the stream never calls back, so the error listener rejects the pending step.
  const step = (call: (done: () => void) => void): Promise<void> =>
    session.unlessBlocked(
      new Promise((resolve, reject) => {
        interrupt = reject
        if (failure) reject(failure)
        else call(() => resolve())
      }),
    )
  void session.client.query(stream as never)
  return { write: (rows) => step((done) => stream.write(rows, done)), end: () => step((done) => stream.end(done)) }
}

// Cells use the text format of COPY, in which no value can be mistaken for the end of the data.

const SPECIAL = /[\\\t\n\r]/
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' }
const NULL = '\\N'

export function textCell(value: unknown): string {
  if (typeof value !== 'string') return value === undefined ? NULL : String(value)
  return SPECIAL.test(value) ? value.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]) : value
}

/** Formats a cell of a non-text column, in which an empty string means NULL. */
export const typedCell = (value: unknown): string => (value === '' ? NULL : textCell(value))

const timestampCell = (value: unknown): string => (typeof value === 'string' ? withOffset(value) : NULL)
const utcCell = (value: unknown): string => (typeof value === 'string' ? inUtc(value) : NULL)

/** Whether the server would ignore the offsets in this column. Only JavaScript converts such times to UTC. */
export const dropsOffset = ({ columns, stored }: Target, column: Column): boolean =>
  column.type === 'xsDateTime' && columns.includes(column) && /^timestamp.* without/.test(stored(column).baseType)

export function ruleFor({ columns, stored }: Target, column: Column): Rule {
  if (!columns.includes(column) || stored(column).isText) return ColumnRule.plain
  const isTimestamp = column.type === 'xsDateTime' && stored(column).baseType.endsWith('time zone')
  return isTimestamp ? ColumnRule.timestamp : ColumnRule.null
}

export class InexactNumber extends Error {
  /** The SQLSTATE `numeric_value_out_of_range`, which the server would report. */
  readonly code = '22003'

  constructor(
    readonly table: Table,
    readonly column: Column,
    number: string,
  ) {
    super(`${number} has more digits than a number holds, and may have lost some: take it as text, without number()`)
  }

  locate(record?: string): Error {
    return databaseError(placeOf(this.table, record, this.column.name), this)
  }
}

/** Whether a number must be stored exactly: the column is a key, or holds more digits than a double. */
export function needsEveryDigit({ table, stored }: Target, column: Column): boolean {
  const isRounded = /^(real|double precision|numeric\((\d|1[0-5]),.*)$/.test(stored(column).baseType)
  return !isRounded || table.key.includes(column)
}

export function cellFor(target: Target, column: Column): typeof textCell | undefined {
  if (!target.columns.includes(column)) return undefined
  const rule = ruleFor(target, column)
  if (rule === ColumnRule.timestamp) return dropsOffset(target, column) ? utcCell : timestampCell
  const cell = rule === ColumnRule.plain ? textCell : typedCell
  if (!needsEveryDigit(target, column)) return cell
  return (value) => {
    if (Number.isInteger(value) && !Number.isSafeInteger(value))
      throw new InexactNumber(target.table, column, String(value))
    return cell(value)
  }
}
