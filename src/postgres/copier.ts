import { CsvFlag } from '../base/abi.js'
import type { RecordTemplate } from '../template/compile.js'
import { valueIn } from '../writers/rows.js'
import { RowBuffer } from '../writers/tables/row-buffer.js'
import { RowWriter } from '../writers/tables/table-rows.js'
import type { TableWriter, WrittenRows } from '../writers/write.js'
import {
  type Copy,
  cellFor,
  type Destination,
  dropsOffset,
  InexactNumber,
  RowOrigins,
  ruleFor,
  startCopy,
} from './copy.js'
import type { Load } from './targets.js'

/** Limits both the buffered rows of child tables and the bytes not yet sent to the server. */
const MAX_PENDING_BYTES = 2 ** 22
/** Limits the rows of one COPY, because the server holds memory for each row until the statement ends. */
const MAX_ROWS = 500_000
const MIN_WRITE_BYTES = 2 ** 15
/** A source that is idle for this long may be waiting for the same connection, so the open COPY is ended. */
const IDLE_TIMEOUT_MS = 200

/** The rows for one COPY statement. */
class Batch extends RowBuffer {
  readonly origins = new RowOrigins()
  mapped = 0
  copy: Copy | undefined
}

/** Streams the top table's rows as they arrive, and sends the rows of child tables after them in batches. */
export class Copier implements TableWriter {
  readonly program: string | undefined
  readonly counts: number[]
  readonly #rows: RowWriter
  /** The first position of each input, and a map from positions to its record indexes. */
  readonly #inputs: { name: string; first: number; origins: RowOrigins }[] = []
  #batches: Batch[]
  #unsent = 0
  #sending: Promise<void> = Promise.resolve()
  #idleTimer: ReturnType<typeof setTimeout> | undefined
  /** Whether a COPY may stay open between batches. It becomes false once the source has been idle. */
  #staysOpen = true

  /** With `isStaged`, each row starts with its record's position and a flag that marks a deletion. */
  constructor(
    template: RecordTemplate,
    private readonly load: Load,
    private readonly destinations: readonly Destination[],
    private readonly isStaged: boolean,
  ) {
    this.counts = destinations.map(() => 0)
    this.#batches = destinations.map(() => new Batch())
    const { target } = destinations[0]
    const needsJavaScript = isStaged || target.columns.some((column) => dropsOffset(target, column))
    this.#rows = new RowWriter(template, load.plan.tables, {
      delimiter: '\t',
      keepsPlainText: true,
      flags: needsJavaScript ? undefined : CsvFlag.isForCopy,
      ruleFor: (table, column) => ruleFor(destinations[table.index].target, column),
      cellFor: (table, column) => cellFor(destinations[table.index].target, column),
    })
    this.program = this.#rows.program
  }

  /** The position of the last record written. */
  get position(): number {
    return this.#rows.position
  }

  begin(name: string): void {
    this.#inputs.push({ name, first: this.position + 1, origins: new RowOrigins() })
  }

  /** Describes the record at `position` for an error message. */
  recordAt(position: number): string {
    const input = this.#inputs.findLast(({ first }) => first <= position)
    return `${input?.name ? `${input.name}: ` : ''}record [${input?.origins.recordOf(position)}]`
  }

  addWritten(rows: WrittenRows, index: number): void {
    const [batch] = this.#batches
    batch.origins.add(batch.rows, this.position + 1)
    this.#inputs.at(-1)?.origins.add(this.position + 1, index)
    this.#rows.addWritten(rows, batch)
    batch.mapped = batch.rows
  }

  add(record: unknown, index: number): void {
    const { deleteWhen } = this.load.plan
    const rows = this.#rows
    // Only the key of a deleted record is written, so its other values need not fit their columns.
    rows.isKeyOnly = deleteWhen !== undefined && valueIn(record, deleteWhen) === true
    if (this.isStaged) rows.prefix = `${this.position + 1}\t${rows.isKeyOnly}\t`
    this.#inputs.at(-1)?.origins.add(this.position + 1, index)
    try {
      rows.write(record, index, this.#batches)
    } catch (error) {
      throw error instanceof InexactNumber ? error.locate(`record [${index}]`) : error
    }
    for (const batch of this.#batches)
      while (batch.mapped < batch.rows) batch.origins.add(batch.mapped++, this.position)
  }

  async drain(): Promise<void> {
    clearTimeout(this.#idleTimer)
    const [top, ...children] = this.#batches
    const earlier = this.#unsent > MAX_PENDING_BYTES && this.#sending
    const isFull = top.rows >= MAX_ROWS || children.reduce((size, batch) => size + batch.size, 0) >= MAX_PENDING_BYTES
    if (isFull || (!this.#staysOpen && top.size >= MAX_PENDING_BYTES)) this.#endBatches()
    else if (this.#staysOpen && top.size >= MIN_WRITE_BYTES) this.#send(0)
    await earlier
    if (!this.#staysOpen) return
    this.#idleTimer = setTimeout(() => {
      this.#staysOpen = false
      this.#endBatches()
    }, IDLE_TIMEOUT_MS)
  }

  /** Resolves when the server has accepted every row. */
  flush(): Promise<void> {
    clearTimeout(this.#idleTimer)
    this.#endBatches()
    return this.#sending
  }

  /** Ends any open COPY to free the connection, and ignores unsent rows and errors. */
  async abandon(): Promise<void> {
    clearTimeout(this.#idleTimer)
    this.#enqueue(() => this.#batches[0].copy?.end())
    await this.#sending.catch(() => {})
  }

  #enqueue(step: () => Promise<void> | undefined): void {
    this.#sending = this.#sending.then(step)
    this.#sending.catch(this.load.session.onFailure)
  }

  #send(index: number): void {
    const batch = this.#batches[index]
    const rows = batch.take()
    const recordIn = (row: number): string => this.recordAt(batch.origins.recordOf(row))
    this.#unsent += rows.length
    this.#enqueue(async () => {
      batch.copy ??= await startCopy(this.load.session, this.destinations[index], recordIn)
      await batch.copy.write(rows)
      this.#unsent -= rows.length
    })
  }

  #endBatches(): void {
    for (const [index, batch] of this.#batches.entries()) {
      if (batch.size > 0) this.#send(index)
      this.#enqueue(() => batch.copy?.end())
      this.counts[index] += batch.rows
    }
    this.#batches = this.#batches.map(() => new Batch())
  }
}
