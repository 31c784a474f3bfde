import { storeResumeOptions } from '../base/abi.js'
import type { Chunk, Problem } from '../encodings/chunk.js'
import type { Decoder } from '../encodings/decoder.js'
import { Engine } from './engine.js'
import { type Job, Reading } from './reading.js'
import { Tape, type TapeData } from './tape.js'

export interface StreamJob extends Job {
  /** How the engine is to write the records as text, if it is. */
  readonly textProgram?: string | undefined
}

/** The records that some input completed: first those that the engine wrote as text, then those on the tape. */
export interface Batch<Records = Tape> {
  readonly text: Uint8Array<ArrayBuffer> | undefined
  readonly written: number
  /** How many cells of the text were guarded against running as formulas. */
  readonly guarded: number
  readonly tape: Records
}

/** All that a reader knows at a boundary. Readers with equal contexts read the same bytes alike. */
export interface Context {
  /** Markup that gives the DTD. */
  readonly prolog: string
  /** The start tags of the open elements, each followed by the headers that it holds. */
  readonly tags: readonly string[]
  /** Where records have looked for headers. */
  readonly visits: string
  /** `Passed` flags. */
  readonly passed: number
}

/** A place between two records of a stream, just behind the "<" of a tag (cpp/read/boundary.cpp). */
export interface Boundary {
  readonly context: Context
  /** In UTF-8. */
  readonly offset: number
  readonly line: number
  readonly column: number
  /** What entities have expanded to so far. */
  readonly entityBytes: number
  /** Where each open element started. */
  readonly openLines: readonly number[]
}

/** All that another reader needs to go on from a boundary. */
export interface State {
  readonly boundary: Boundary
  readonly encoding: string
  readonly followsDeclaration: boolean
}

export const isEmpty = ({ written, tape }: Batch): boolean =>
  written + tape.records + tape.valuesLeft === 0 && tape.probeHits === ''

export const copyOf = (batch: Batch): Batch<TapeData> => ({
  ...batch,
  text: batch.text?.slice(),
  tape: batch.tape.copy(),
})

export const fromCopy = (batch: Batch<TapeData>): Batch => ({ ...batch, tape: Tape.from(batch.tape) })

let spare: Engine | undefined

/** A stream being cut into records. It has an engine to itself, so that no other call can disturb it. */
export class RecordStream {
  /** How much input makes one batch. A record's strings keep their batch's text alive, so for those it is little. */
  readonly batchSize: number
  readonly #engine = spare ?? new Engine()
  readonly #job: StreamJob
  readonly #reading: Reading
  #failed = false
  #mask: string | undefined

  constructor(job: StreamJob) {
    spare = undefined
    this.#job = job
    this.#mask = job.activeProbes?.mask
    this.batchSize = job.textProgram ? 2 ** 18 : 2 ** 16
    this.#reading = this.#engine.guard((engine) => {
      if (job.textProgram) engine.beginText(job.textProgram)
      return new Reading(engine, job)
    })
  }

  get decoder(): Decoder {
    return this.#reading.decoder
  }

  /** Whether a record depends on how many came before it. */
  get countsRecords(): boolean {
    return this.#engine.guard(
      (engine) => engine.exports.counts_records(engine.plan(this.#job.program, []).pointer) !== 0,
    )
  }

  /** The records that `chunk` completes, up to any fault. The text and the tape are valid until the next call. */
  feed(chunk: Chunk, last: boolean): Batch {
    return this.#engine.guard((engine) => {
      const mask = this.#job.activeProbes?.mask
      if (mask && mask !== this.#mask) engine.setActiveProbes(engine.plan(this.#job.program, []).pointer, mask)
      this.#mask = mask
      this.#failed = !this.#reading.feed(chunk, last)
      if (!this.#job.textProgram) return { text: undefined, written: 0, guarded: 0, tape: engine.tape() }
      engine.exports.write_text()
      const { text, textEnd, written, guarded } = engine.report()
      return { text: engine.memory.bytes.subarray(text >>> 0, textEnd >>> 0), written, guarded, tape: engine.tape() }
    })
  }

  get entityBytes(): number {
    return this.#engine.exports.entity_bytes()
  }

  get hasFailed(): boolean {
    return this.#failed
  }

  /** Throws the fault of the last `feed`, if it had one. */
  check(): void {
    if (this.#failed) throw this.#reading.lastError()
  }

  /** Where the stream is, if that is at a boundary. */
  boundary(): Boundary | undefined {
    return this.#engine.guard((engine) => {
      if (!engine.exports.write_boundary()) return undefined
      const tape = engine.tape()
      const prolog = tape.string()
      const tags = Array.from({ length: tape.word() }, () => tape.string())
      const context = { prolog, tags, visits: tape.string(), passed: tape.word() }
      const [offset, line, column, entityBytes, ...openLines] = Array.from({ length: tape.valuesLeft }, () =>
        tape.number(),
      )
      return { context, offset, line, column, entityBytes, openLines }
    })
  }

  /** Forgets what has been read, and goes on from `boundary`. */
  resume({ context, openLines, ...place }: Boundary): void {
    this.#engine.guard(({ exports, memory }) => {
      this.#reading.begin(this.#job)
      memory.writeArgument(`${context.prolog}\0${context.tags.join('')}\0${context.visits}\0`)
      storeResumeOptions(memory, exports.resume_options(), { ...place, passed: context.passed })
      if (!exports.resume()) throw this.#reading.lastError()
      for (const [index, line] of openLines.entries()) exports.set_open_line(index + 1, line)
    })
  }

  /** Starts in the middle of an input. */
  static at(job: StreamJob, { encoding, followsDeclaration, boundary }: State): RecordStream {
    const stream = new RecordStream({
      ...job,
      settings: { ...job.settings, encoding: followsDeclaration ? undefined : encoding },
    })
    stream.decoder.settleOn(encoding)
    stream.resume(boundary)
    return stream
  }

  /** The error for input that cannot go on from here. */
  abandon(problem: Problem): Error {
    this.#reading.abandon(problem)
    return this.#reading.lastError()
  }

  close(): void {
    if (this.#engine.isReusable) spare = this.#engine
  }
}
