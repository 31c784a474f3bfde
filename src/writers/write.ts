// The one loop from records to a writer.

import { TemplateError } from '../base/errors.js'
import type { Batch } from '../engine/record-stream.js'
import { type Items, SKIPPED } from '../reading/stream/items.js'
import { type RecordJob, readRecords } from '../reading/stream/records.js'

export interface Output {
  write(data: string | Uint8Array): Promise<void> | void
  /** Keeps what has been written so far. */
  keep(): void
  /** Takes back what was written since `keep`. Returns false if that cannot be done. */
  undo(): boolean
}

export type WrittenRows = Pick<Batch, 'written' | 'guarded'> & { readonly text: Uint8Array }

export interface RecordWriter {
  /** Takes what the engine wrote, of the records from `index` on. */
  addWritten(batch: WrittenRows, index: number): void
  /** It may throw a `TemplateError`, for a record that is invalid. */
  add(record: unknown, index: number): void
}

/** Yields after each batch, and so before a fault is thrown. */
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
  /** How the engine is to write rows, if it can. */
  readonly program: string | undefined
  begin?(name: string): void
  /** Is called between batches, and may hold the next one back. */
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
