import type { Column, Table } from '../writers/tables/schema.js'
import { listOf } from '../writers/tables/sql-names.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { isFatal, isFromServer, isOperational, type ServerError } from './server-errors.js'
import type { Session } from './session.js'
import { databaseError, placeOf } from './sql.js'
import type { Target } from './targets.js'

export interface Destination {
  readonly target: Target
  /** A table and its columns, as COPY takes them. */
  readonly into: string
  /** What the server calls that table, and each of the target's columns in it. */
  readonly table: string
  readonly columns: readonly string[]
}

export const directDestination = (target: Target): Destination => ({
  target,
  into: `${target.name} (${listOf(target.columns)})`,
  table: target.table.name,
  columns: target.columns.map(({ name }) => name),
})

/** Which record each row is from, as runs in which both count up. */
export class RowOrigins {
  readonly #runs: [row: number, record: number][] = []

  /** The rows from `row` on are those of the records from `record` on, until it is told otherwise. */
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

/** The server says `COPY table, line 3, column name: "value"`, but in its own language. */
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

/** One COPY statement. Each call has to settle before the next. */
export interface Copy {
  write(rows: Uint8Array): Promise<void>
  end(): Promise<void>
}

export async function startCopy(session: Session, to: Destination, recordIn: (row: number) => string): Promise<Copy> {
  const stream = (await loadCopyStreams()).from(`COPY ${to.into} FROM STDIN (ENCODING 'UTF8')${session.guard}`)
  let failure: Error | undefined
  let interrupt: ((error: Error) => void) | undefined
  stream.on('error', (error) => {
    // It is closed at once, since the stream crashes on an answer that comes after pg's own timeout.
    failure ??= isFromServer(error) && !isFatal(error) ? locate(error, to, recordIn) : session.closeAfter(error)
    interrupt?.(failure)
    session.onFailure(failure)
  })
  // After an error the stream neither takes a call nor answers one.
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

// The text format of COPY, in which no value can be taken for the end of the data.

const SPECIAL = /[\\\t\n\r]/
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' }
const NULL = '\\N'

export function textCell(value: unknown): string {
  if (typeof value !== 'string') return value === undefined ? NULL : String(value)
  return SPECIAL.test(value) ? value.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]) : value
}

/** For a column that is not text. */
export const typedCell = (value: unknown): string => (value === '' ? NULL : textCell(value))

export class InexactNumber extends Error {
  /** `numeric_value_out_of_range`, as the server would say. */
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

/** Whether the column has to have a number just as it was written: it can hold more digits, or tells rows apart. */
export function needsEveryDigit({ table, stored }: Target, column: Column): boolean {
  const isRounded = /^(real|double precision|numeric\((\d|1[0-5]),.*)$/.test(stored(column).baseType)
  return !isRounded || table.key.includes(column)
}

export function cellFor(target: Target, column: Column): typeof textCell | undefined {
  if (!target.columns.includes(column)) return undefined
  const cell = target.stored(column).isText ? textCell : typedCell
  if (!needsEveryDigit(target, column)) return cell
  return (value) => {
    if (Number.isInteger(value) && !Number.isSafeInteger(value))
      throw new InexactNumber(target.table, column, String(value))
    return cell(value)
  }
}
