// Records as text. Each format has a program for the engine, and a plain twin in JavaScript.

import { TextPart } from '../base/abi.js'
import { type Chunk, sliceChunk } from '../encodings/chunk.js'
import { instruction } from '../engine/program.js'
import type { Items } from '../reading/stream/items.js'
import { type RecordJob, readRecords } from '../reading/stream/records.js'
import type { RecordTemplate } from '../template/compile.js'
import { textProgram } from './text-program.js'
import { type Output, type RecordWriter, writeItems } from './write.js'

export interface TextFormat {
  readonly header: string
  /** It is a JSON array, whose first item has no comma before it. */
  readonly isArray?: boolean
  /** Absent where the template needs JavaScript. */
  readonly program: string | undefined
  /** How many cells were guarded against running as formulas. */
  guarded: number
  write(record: unknown): string
}

/** JSON has no big integers, and nothing for `undefined`; a field's `map` may give either. */
export function toJsonText(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent) ?? 'null'
  } catch (error) {
    if (error instanceof RangeError) throw error
    return JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each), indent)
  }
}

export function jsonFormat({ item, types }: RecordTemplate, before: string, after: string): TextFormat {
  return {
    header: '',
    program: textProgram(instruction(TextPart.json, before, after), item, types),
    guarded: 0,
    write: (record) => before + toJsonText(record) + after,
  }
}

export const arrayFormat = (template: RecordTemplate): TextFormat => ({
  ...jsonFormat(template, ',\n', ''),
  header: '[',
  isArray: true,
})

/** Whole records, as strings or as UTF-8, without the header. */
export async function* textOf(items: Items, format: TextFormat): AsyncGenerator<Chunk> {
  let [written, text]: [Uint8Array | undefined, string] = [undefined, '']
  const writer: RecordWriter = {
    addWritten(batch) {
      written = batch.text
      format.guarded += batch.guarded
    },
    add(record) {
      text += format.write(record)
    },
  }
  for await (const _ of writeItems(items, writer)) {
    if (written) yield written
    if (text) yield text
    ;[written, text] = [undefined, '']
  }
}

export const textOfJob = (job: RecordJob, format: TextFormat): AsyncGenerator<Chunk> =>
  readRecords(job, format.program, (items) => textOf(items, format))

/** Writes all of a job. What a faulty document has given is taken back, where `output` can do that. */
export async function writeText(output: Output, job: RecordJob, format: TextFormat): Promise<void> {
  let isEmpty = true
  async function* withRollback(items: Items): AsyncGenerator<Chunk> {
    const wasEmpty = isEmpty
    output.keep()
    try {
      yield* textOf(items, format)
    } catch (error) {
      if (output.undo()) isEmpty = wasEmpty
      throw error
    }
  }
  await output.write(format.header)
  for await (const text of readRecords(job, format.program, withRollback)) {
    await output.write(format.isArray && isEmpty ? sliceChunk(text, 1, Infinity) : text)
    isEmpty = false
  }
  if (format.isArray) await output.write(isEmpty ? ']\n' : '\n]\n')
}

/** The header waits for the first rows, so that the source's errors are heard before anything is yielded. */
export async function* asStrings(header: string, written: AsyncIterable<Chunk>): AsyncGenerator<string, void> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  let before = header
  for await (const text of written) {
    yield before + (typeof text === 'string' ? text : decoder.decode(text))
    before = ''
  }
  if (before) yield before
}
