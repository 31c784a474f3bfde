// Writes records as text. Each format has a program for the engine and a reference implementation in JavaScript.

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
  /** Whether the output is a JSON array, so that the comma before the first item must be dropped. */
  readonly isArray?: boolean
  /** The program by which the engine writes this format, or `undefined` if the template needs JavaScript. */
  readonly program: string | undefined
  /** The number of cells that were escaped so that a spreadsheet will not run them as formulas. */
  guarded: number
  write(record: unknown): string
}

/** Like `JSON.stringify`, but also accepts a bigint or `undefined`, which a field's `map` may return. */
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

/** Yields the text of complete records, as strings or UTF-8 bytes, without the header. */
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

/** Writes every record of a job. The output of a document that fails is rolled back, if `output` supports that. */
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

/** Decodes `written`. The header waits for the first rows, so that an unreadable source throws before any output. */
export async function* asStrings(header: string, written: AsyncIterable<Chunk>): AsyncGenerator<string, void> {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  let before = header
  for await (const text of written) {
    yield before + (typeof text === 'string' ? text : decoder.decode(text))
    before = ''
  }
  if (before) yield before
}
