import { readSettings, readSignal } from '../options/settings.js'
import type { AsyncOptions, CsvOptions, Source } from '../options/types.js'
import { type CompiledTemplate, compileForRecords } from '../template/compile.js'
import type { Shape } from '../template/shape.js'
import type { ListTemplate } from '../template/types.js'
import { type Batch, batches } from './batches.js'
import { tableFor } from './columns.js'
import { CsvWriter } from './csv-writer.js'

/** @internal */
export function csvWriterFor(template: CompiledTemplate, options: CsvOptions): CsvWriter {
  return new CsvWriter(tableFor((template.shape as Shape & { kind: 'list' }).item), options)
}

/** @internal One piece of text for each batch. The records before a fault are written before it is thrown. */
export async function* textPieces(
  input: AsyncIterable<Batch>,
  write: (record: unknown) => string,
): AsyncGenerator<string> {
  for await (const batch of input) {
    let text = ''
    try {
      while (batch.left > 0) text += write(batch.take())
    } finally {
      if (text) yield text
    }
  }
}

/** Yields the records of `source` as pieces of CSV text. A nested list gives one row for each of its items. */
export async function* toCsv(
  source: Source,
  template: ListTemplate,
  options?: AsyncOptions & CsvOptions,
): AsyncGenerator<string, void> {
  const settings = readSettings(options)
  const compiled = compileForRecords(template, settings)
  const writer = csvWriterFor(compiled, options ?? {})
  // The header waits for the first rows, so that the source is open, and its errors heard, before anything is yielded.
  let header = writer.header
  for await (const rows of textPieces(batches(source, compiled, settings, readSignal(options)), (record) =>
    writer.rows(record),
  )) {
    yield header + rows
    header = ''
  }
  if (header) yield header
}
