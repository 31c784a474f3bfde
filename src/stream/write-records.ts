import type { Chunk } from '../input/chunk.js'
import type { Settings } from '../options/settings.js'
import type { RecordTemplate } from '../template/compile.js'
import { batches, type Pacing } from './batches.js'
import type { TextFormat } from './formats.js'
import { Items } from './items.js'
import type { OpenSource } from './source.js'

export interface Written {
  /** Whole records, as a string or as UTF-8. */
  readonly text: Chunk
  /** How many the stream has had so far. */
  readonly count: number
}

/** The records of `source` as text, without the header. Those before a fault are yielded before it is thrown. */
export async function* writeRecords(
  source: OpenSource,
  template: RecordTemplate,
  settings: Settings,
  format: TextFormat,
  pacing: Pacing,
): AsyncGenerator<Written> {
  const items = new Items(template)
  for await (const batch of batches(
    source,
    { program: template.program, settings, textProgram: format.program },
    pacing,
  )) {
    items.load(batch)
    format.guarded += batch.guarded
    if (batch.text?.length) yield { text: batch.text, count: items.count }
    let text = ''
    try {
      while (items.left > 0) text += format.write(items.take())
    } finally {
      if (text) yield { text, count: items.count }
    }
  }
}
