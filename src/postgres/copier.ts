import { CsvFlag } from '../base/abi.js'
import { RowBuffer } from '../writers/tables/row-buffer.js'
import type { Column } from '../writers/tables/schema.js'
import { addNumbered, RowWriter, rowProgram, valueIn } from '../writers/tables/table-rows.js'
import type { RecordSink, WrittenRows } from '../writers/write.js'
import { type Copy, cellFor, type Destination, InexactNumber, Origins, startCopy } from './copy.js'
import type { LoadPlan } from './plan.js'
import type { Session } from './session.js'
import { explained, placeOf } from './sql.js'

/** Of the children's rows, and of what has yet to reach the server. */
const MOST_WAITING = 2 ** 22
/** The server keeps something for each row until its statement ends. */
const MOST_ROWS = 500_000
const LEAST_WRITE = 2 ** 15
/** A source that is silent for this long may be waiting for the connection itself. */
const PATIENCE_MS = 200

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
  /** How many records it has taken. */
  position = 0
  readonly #rows: RowWriter
  /** Where each input starts, and which record each position in it is. */
  readonly #inputs: { name: string | undefined; first: number; origins: Origins }[] = []
  #batches: Batch[]
  #unsent = 0
  #sending: Promise<void> = Promise.resolve()
  #patience: ReturnType<typeof setTimeout> | undefined
  /** Once the source has been silent, no COPY stays open between batches. */
  #staysOpen = true

  /** A staged row starts with its record's position, and whether that is to be deleted. */
  constructor(
    private readonly session: Session,
    private readonly plan: LoadPlan,
    private readonly destinations: readonly Destination[],
    private readonly isStaged: boolean,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.counts = destinations.map(() => 0)
    this.#batches = destinations.map(() => new Batch())
    this.#rows = new RowWriter(plan.tables, {
      delimiter: '\t',
      keepsPlainText: true,
      cellFor: (table, column) => cellFor(destinations[table.index].target, column),
    })
    if (isStaged) return
    const takesEmptyAsNull = (column: Column): boolean => !destinations[0].target.stored(column).isText
    this.program = rowProgram(plan.template, plan.tables, {
      delimiter: '\t',
      flags: CsvFlag.isForCopy,
      takesEmptyAsNull,
    })
  }

  beginInput(name: string | undefined): void {
    this.#inputs.push({ name, first: this.position + 1, origins: new Origins() })
  }

  /** A staged record, as a message names it. */
  recordAt(position: number): string {
    const input = this.#inputs.findLast(({ first }) => first <= position)
    return `${input?.name ? `${input.name}: ` : ''}record [${input?.origins.recordOf(position)}]`
  }

  addWritten({ text, written }: WrittenRows, index: number): void {
    const [batch] = this.#batches
    const { columns } = this.destinations[0].target
    if (columns[0].type === 'position') addNumbered(batch, text, this.position + 1, '\t', false)
    else batch.addBytes(text)
    batch.origins.note(batch.rows, index)
    batch.noted = batch.rows += written
    this.position += written
  }

  add(record: unknown, index: number): void {
    const { deleteWhen } = this.plan
    const rows = this.#rows
    // Of a deleted record only the key counts, and the rest need not fit its columns.
    rows.isKeyOnly = deleteWhen !== undefined && valueIn(record, deleteWhen) === true
    if (this.isStaged) rows.prefix = `${this.position + 1}\t${rows.isKeyOnly}\t`
    try {
      rows.write(record, index, this.position + 1, this.#batches)
    } catch (error) {
      if (!(error instanceof InexactNumber)) throw error
      throw explained(placeOf(error.table, `record [${index}]`, error.column.name), error)
    }
    this.position++
    this.#inputs.at(-1)?.origins.note(this.position, index)
    for (const batch of this.#batches) while (batch.noted < batch.rows) batch.origins.note(batch.noted++, index)
  }

  async drain(): Promise<void> {
    clearTimeout(this.#patience)
    const [top, ...children] = this.#batches
    const earlier = this.#unsent > MOST_WAITING && this.#sending
    const isFull = top.rows >= MOST_ROWS || children.reduce((size, batch) => size + batch.size, 0) >= MOST_WAITING
    if (isFull || (!this.#staysOpen && top.size >= MOST_WAITING)) this.#endBatches()
    else if (this.#staysOpen && top.size >= LEAST_WRITE) this.#send(0)
    await earlier
    if (!this.#staysOpen) return
    this.#patience = setTimeout(() => {
      this.#staysOpen = false
      this.#endBatches()
    }, PATIENCE_MS)
  }

  /** Settles when the server has taken every row. */
  flush(): Promise<void> {
    clearTimeout(this.#patience)
    this.#endBatches()
    return this.#sending
  }

  /** Frees the connection, with no care for the rows. */
  async abandon(): Promise<void> {
    clearTimeout(this.#patience)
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
      batch.copy ??= await startCopy(this.session, this.destinations[index], batch.origins, this.onFailure)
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
