import type { RecordJob } from '../../reading/stream/records.js'
import { writeTables } from '../write.js'
import { RowBuffer } from './row-buffer.js'
import { type Table, tablesFor } from './schema.js'
import { RowWriter } from './table-rows.js'

/** One table with no key rejects nothing that the template itself accepts. */
const ONE_TABLE = { name: 'record', key: [], listsAsJson: true, isInferred: true }

/** Makes the rows of `tables` and discards them, in order to meet the errors that writing them would. */
export function dryRun(job: RecordJob, tables: readonly Table[] = tablesFor(job.template, ONE_TABLE)): Promise<void> {
  const rows = new RowWriter(job.template, tables, {
    delimiter: ',',
    flags: 0,
    keepsPlainText: false,
    cellFor: () => () => '',
  })
  const buffers = tables.map(() => new RowBuffer())
  return writeTables(job, {
    program: rows.program,
    addWritten() {},
    add: (record, index) => rows.write(record, index, buffers),
    drain() {
      for (const buffer of buffers) buffer.size = 0
    },
  })
}
