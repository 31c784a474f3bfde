import { CsvFlag } from '../abi.js'
import type { RecordSink, WrittenRows } from '../tables/each-record.js'
import { addNumbered, rowProgram } from '../tables/engine-rows.js'
import { RowBuffer } from '../tables/row-buffer.js'
import { RowWriter, valueIn } from '../tables/rows.js'
import type { Column } from '../tables/schema.js'
import { cellFor, typedCell } from './cells.js'
import { type Copy, type Destination, Origins, startCopy } from './copy.js'
import type { LoadPlan } from './plan.js'
import type { PostgresClient } from './types.js'

/** Of the children's rows, and of what has yet to reach the server. */
const MOST_WAITING = 2 ** 22
/** The server keeps something for each row until its statement ends. */
const MOST_ROWS = 500_000
const LEAST_WRITE = 2 ** 15

/** The rows for one COPY statement. */
class Batch extends RowBuffer {
  readonly origins = new Origins()
  noted = 0
  copy: Copy | undefined
}

/** Sends the top table's rows as they come, and the children's behind them in batches. */
export class Copier implements RecordSink {
  readonly program: string | undefined
  readonly counts: number[]
  readonly #rows: RowWriter
  #batches: Batch[]
  #position = 0
  #unsent = 0
  #sending: Promise<void> = Promise.resolve()

  /** Under `merge`, each row starts with its record's position, and whether that is to be deleted. */
  constructor(
    private readonly client: PostgresClient,
    private readonly plan: LoadPlan,
    private readonly destinations: readonly Destination[],
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.counts = destinations.map(() => 0)
    this.#batches = destinations.map(() => new Batch())
    this.#rows = new RowWriter(plan.tables, {
      delimiter: '\t',
      keepsPlainText: true,
      cellFor: (table, column) => cellFor(destinations[table.index].target, column),
    })
    if (plan.mode === 'merge') return
    const takesEmptyAsNull = (column: Column): boolean => cellFor(destinations[0].target, column) === typedCell
    this.program = rowProgram(plan.template, plan.tables, {
      delimiter: '\t',
      flags: CsvFlag.isForCopy,
      takesEmptyAsNull,
    })
  }

  addWritten({ text, written }: WrittenRows, index: number): void {
    const [batch] = this.#batches
    const { columns } = this.destinations[0].target
    if (columns[0].type === 'position') addNumbered(batch, text, this.#position + 1, '\t', false)
    else batch.addBytes(text)
    batch.origins.note(batch.rows, index)
    batch.noted = batch.rows += written
    this.#position += written
  }

  add(record: unknown, index: number): void {
    const { mode, deleteWhen } = this.plan
    const rows = this.#rows
    // Of a deleted record only the key counts, and the rest need not fit its columns.
    rows.isKeyOnly = deleteWhen !== undefined && valueIn(record, deleteWhen) === true
    if (mode === 'merge') rows.prefix = `${this.#position + 1}\t${rows.isKeyOnly}\t`
    rows.write(record, index, this.#position + 1, this.#batches)
    this.#position++
    for (const batch of this.#batches) while (batch.noted < batch.rows) batch.origins.note(batch.noted++, index)
  }

  async drain(): Promise<void> {
    const [top, ...children] = this.#batches
    const earlier = this.#unsent > MOST_WAITING && this.#sending
    if (top.rows >= MOST_ROWS || children.reduce((size, batch) => size + batch.size, 0) >= MOST_WAITING)
      this.#endBatches()
    else if (top.size >= LEAST_WRITE) this.#send(0)
    await earlier
  }

  /** Settles when the server has taken every row. */
  flush(): Promise<void> {
    this.#endBatches()
    return this.#sending
  }

  /** Frees the connection, with no care for the rows. */
  async abandon(): Promise<void> {
    this.#then(() => this.#batches[0].copy?.end())
    await this.#sending.catch(() => {})
  }

  #then(step: () => Promise<void> | undefined): void {
    this.#sending = this.#sending.then(step)
    this.#sending.catch(this.onFailure)
  }

  #send(index: number): void {
    const batch = this.#batches[index]
    const rows = batch.take()
    this.#unsent += rows.length
    this.#then(async () => {
      batch.copy ??= await startCopy(this.client, this.destinations[index], batch.origins, this.onFailure)
      await batch.copy.write(rows)
      this.#unsent -= rows.length
    })
  }

  #endBatches(): void {
    for (const [index, batch] of this.#batches.entries()) {
      if (batch.size > 0) this.#send(index)
      this.#then(() => batch.copy?.end())
      this.counts[index] += batch.rows
    }
    this.#batches = this.#batches.map(() => new Batch())
  }
}
