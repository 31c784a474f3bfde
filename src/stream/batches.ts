import { RecordStream } from '../engine/record-stream.js'
import type { Tape } from '../engine/tape.js'
import { sliceChunk } from '../input/chunk.js'
import type { Settings } from '../options/settings.js'
import type { Build } from '../template/build.js'
import type { CompiledTemplate } from '../template/compile.js'
import { FieldState } from '../template/fields.js'
import { TimeSlice } from '../time-slices.js'
import { GzipError } from './gzip-error.js'
import { chunksOf } from './source.js'

/** A string of a record is a slice of its batch's text and keeps that alive, so batches are small. */
const BATCH_SIZE = 2 ** 16

/** The records that one piece of input completed. Each is built only when it is taken. */
export class Batch {
  left = 0
  #taken = 0
  #tape!: Tape
  #build!: Build
  readonly #template: CompiledTemplate
  readonly #state: FieldState

  constructor(template: CompiledTemplate) {
    this.#template = template
    this.#state = new FieldState(template.fields)
  }

  load(tape: Tape): boolean {
    this.#tape = tape
    this.#build = this.#template.recipe.builderFor(tape)
    this.left = tape.records
    return this.left > 0
  }

  take(): unknown {
    this.left--
    this.#state.trail[0] = this.#taken++
    return this.#build(this.#tape, this.#state)
  }
}

/** Reads from `source` only as batches are asked for. Each must be emptied before the next. */
export async function* batches(
  source: unknown,
  template: CompiledTemplate,
  settings: Settings,
  signal?: AbortSignal,
): AsyncGenerator<Batch> {
  if (signal?.aborted) throw signal.reason
  const stream = new RecordStream(template.program, settings)
  const batch = new Batch(template)
  const slice = new TimeSlice()
  try {
    for await (const chunk of chunksOf(source, signal)) {
      for (let at = 0; at < chunk.length; at += BATCH_SIZE) {
        if (slice.isOver) await slice.renew()
        if (signal?.aborted) throw signal.reason
        if (batch.load(stream.feed(sliceChunk(chunk, at, BATCH_SIZE), false))) yield batch
        stream.check()
      }
    }
    if (batch.load(stream.feed('', true))) yield batch
    stream.check()
  } catch (error) {
    throw error instanceof GzipError
      ? stream.abandon({ cause: error.message, mend: 'the file may be truncated' })
      : error
  } finally {
    stream.close()
  }
}
