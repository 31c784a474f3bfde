import { describe } from '../errors.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { explained } from './sql.js'
import type { Target } from './targets.js'
import type { PostgresClient } from './types.js'

export interface Destination {
  readonly target: Target
  /** A table and its columns, as COPY takes them. */
  readonly into: string
}

/** Which record each row is from, as runs in which both count up. */
export class Origins {
  readonly #runs: [row: number, record: number][] = []

  /** The rows from `row` on are those of the records from `record` on, until it is told otherwise. */
  note(row: number, record: number): void {
    const last = this.#runs.at(-1)
    if (!last || last[1] - last[0] !== record - row) this.#runs.push([row, record])
  }

  recordOf(row: number): number {
    const [first, record] = this.#runs.findLast(([start]) => start <= row) ?? [0, 0]
    return record + row - first
  }
}

function placed(error: unknown, { table }: Target, origins: Origins): Error {
  const { where = '', code } = error as { where?: string; code?: string }
  const [, line, column] = /, line (\d+)(?:, column (.*?): ")?/.exec(where) ?? []
  const place = `${line ? `record [${origins.recordOf(Number(line) - 1)}], ` : ''}table ${describe(table.name)}`
  const isByPosition = code === '23505' && table.key[0].type === 'position'
  const advice = isByPosition ? ' Positions start at 1 in each load: give a key, or use the mode replace.' : ''
  return explained(column ? `${place}, column ${describe(column)}` : place, error, advice)
}

/** One COPY statement. Each call has to settle before the next. */
export interface Copy {
  write(rows: Uint8Array): Promise<void>
  end(): Promise<void>
}

export async function startCopy(
  client: PostgresClient,
  { target, into }: Destination,
  origins: Origins,
  onFailure: (error: Error) => void,
): Promise<Copy> {
  const stream = (await loadCopyStreams()).from(`COPY ${into} FROM STDIN (ENCODING 'UTF8')`)
  let failure: Error | undefined
  let interrupt: ((error: Error) => void) | undefined
  stream.on('error', (error) => {
    failure ??= placed(error, target, origins)
    interrupt?.(failure)
    onFailure(failure)
  })
  // After an error the stream neither takes a call nor answers one.
  const step = (call: (done: () => void) => void): Promise<void> =>
    new Promise((resolve, reject) => {
      interrupt = reject
      if (failure) reject(failure)
      else call(() => resolve())
    })
  void client.query(stream as never)
  return { write: (rows) => step((done) => stream.write(rows, done)), end: () => step((done) => stream.end(done)) }
}
