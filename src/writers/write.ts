// The loop that passes records to a writer, shared by all output formats.

import { TemplateError } from '../base/errors.js'
import type { Batch } from '../engine/record-stream.js'
import { type Items, SKIPPED } from '../reading/stream/items.js'
import { type RecordJob, readRecords } from '../reading/stream/records.js'

export interface Output {
  write(data: string | Uint8Array): Promise<void> | void
  /** Sets a checkpoint: `undo` will not discard what has been written so far. */
  keep(): void
  /** Discards what was written since `keep`. Returns false if this output cannot do that. */
  undo(): boolean
}

export type WrittenRows = Pick<Batch, 'written' | 'guarded'> & { readonly text: Uint8Array }

export interface RecordWriter {
  /** Adds rows that the engine has already formatted. `index` is the index of their first record. */
  addWritten(batch: WrittenRows, index: number): void
  /** Formats and adds one record. Throws a `TemplateError` if the record is invalid. */
  add(record: unknown, index: number): void
}

/** Yields after each batch, even one that fails, so that the caller can flush the records before the error. */
export async function* writeItems(items: Items, writer: RecordWriter): AsyncGenerator<void> {
  for await (const batch of items) {
    if (batch.text?.length) writer.addWritten(batch as WrittenRows, items.count - batch.written)
    try {
      while (items.left > 0) addNext(items, writer)
    } finally {
      yield
    }
  }
}

function addNext(items: Items, writer: RecordWriter): void {
  const record = items.take()
  try {
    if (record !== SKIPPED) writer.add(record, items.count - 1)
  } catch (error) {
    if (!items.onInvalid || !(error instanceof TemplateError)) throw error
    items.skip(error)
  }
}

export interface TableWriter extends RecordWriter {
  /** The program by which the engine writes the rows, or `undefined` if JavaScript must. */
  readonly program: string | undefined
  begin?(name: string): void
  /** Called between batches. Returning a promise applies back-pressure. */
  drain(): Promise<void> | void
}

export async function writeTables(job: RecordJob, writer: TableWriter): Promise<void> {
  function write(items: Items, name: string): AsyncGenerator<void> {
    writer.begin?.(name)
    return writeItems(items, writer)
  }
  for await (const _ of readRecords({ ...job, keepsApart: Boolean(writer.begin) }, writer.program, write))
    await writer.drain()
}
