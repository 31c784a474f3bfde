import { TemplateError } from '../base/errors.js'
import type { Chunk } from '../encodings/chunk.js'
import type { Batch } from '../engine/record-stream.js'
import type { Review } from '../explore/review.js'
import type { Settings } from '../options/settings.js'
import type { StreamOptions } from '../options/types.js'
import { Items, SKIPPED } from '../reading/items.js'
import { batches, type Pacing } from '../reading/stream.js'
import type { OpenSource } from '../sources/source.js'
import type { RecordTemplate } from '../template/compile.js'
import type { TextFormat } from './text.js'

export interface Written {
  /** Whole records, as a string or as UTF-8. */
  readonly text: Chunk
  /** How many the stream has had so far. */
  readonly count: number
}

/** Looks on while a template runs, to tell afterwards what is wrong with it. */
export interface Observer {
  /** The template's, with watches. */
  readonly program: string
  readonly watching: { readonly mask: string }
  readonly onInput: (portion: Chunk) => void
  see(sightings: string, records: number): void
}

/** The records of `source` as text, without the header. Those before a fault are yielded before it is thrown. */
export function writeRecords(
  source: OpenSource,
  template: RecordTemplate,
  settings: Settings,
  format: TextFormat,
  pacing: Pacing & Pick<StreamOptions, 'onInvalid'>,
  observer?: Observer,
): AsyncGenerator<Written> {
  const items = new Items(template, pacing.onInvalid)
  const job = {
    program: observer?.program ?? template.program,
    watching: observer?.watching,
    settings,
    textProgram: format.program,
  }
  return writeBatches(batches(source, job, { ...pacing, onInput: observer?.onInput }), items, format, observer)
}

export async function* writeBatches(
  all: AsyncIterable<Batch>,
  items: Items,
  format: TextFormat,
  observer?: Observer,
): AsyncGenerator<Written> {
  for await (const batch of all) {
    items.load(batch)
    observer?.see(batch.tape.sightings, batch.written + items.left)
    format.guarded += batch.guarded
    if (batch.text?.length) yield { text: batch.text, count: items.count }
    let text = ''
    try {
      while (items.left > 0) {
        const item = items.take()
        if (item !== SKIPPED) text += format.write(item)
      }
    } finally {
      if (text) yield { text, count: items.count }
    }
  }
}

/** The header waits for the first rows, so that the source's errors are heard before anything is yielded. */
export async function* asStrings(header: string, written: AsyncIterable<Written>): AsyncGenerator<string, void> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  let before = header
  for await (const { text } of written) {
    yield before + (typeof text === 'string' ? text : decoder.decode(text))
    before = ''
  }
  if (before) yield before
}

export interface RecordInput extends Pacing, Pick<StreamOptions, 'onInvalid'> {
  readonly source: OpenSource
  /** For messages, where there are several inputs. */
  readonly name?: string | undefined
  readonly observer?: Review | undefined
  /** Is told how many records the input has had so far. */
  readonly onCount?: ((count: number) => void) | undefined
}

export type WrittenRows = Pick<Batch, 'written' | 'guarded'> & { readonly text: Uint8Array }

export interface RecordSink {
  /** How the engine is to write rows, if it can. */
  readonly program: string | undefined
  /** Takes the rows that it wrote, of the records from `index` on. */
  addWritten(batch: WrittenRows, index: number): void
  /** It may throw a `TemplateError`, for a record that is invalid. */
  add(record: unknown, index: number): void
  /** Is called between batches, and may hold the next one back. */
  drain(): Promise<void> | void
}

export async function eachRecord(
  input: RecordInput,
  template: RecordTemplate,
  settings: Settings,
  sink: RecordSink,
): Promise<void> {
  const { source, observer, onInvalid } = input
  const items = new Items(template, onInvalid)
  const job = {
    program: observer?.program ?? template.program,
    watching: observer?.watching,
    settings,
    textProgram: sink.program,
  }
  for await (const batch of batches(source, job, { ...input, onInput: observer?.onInput })) {
    if (batch.text?.length) sink.addWritten({ ...batch, text: batch.text }, items.count)
    items.load(batch)
    observer?.see(batch.tape.sightings, batch.written + items.left)
    while (items.left > 0) {
      const record = items.take()
      try {
        if (record !== SKIPPED) sink.add(record, items.count - 1)
      } catch (error) {
        if (!onInvalid || !(error instanceof TemplateError)) throw error
        onInvalid(error)
      }
    }
    input.onCount?.(items.count)
    await sink.drain()
  }
}
