import { storeResumeOptions } from '../base/abi.js'
import type { Chunk, Problem } from '../encodings/chunk.js'
import type { Decoder } from '../encodings/decoder.js'
import { Engine } from './engine.js'
import { type Job, Reading } from './reading.js'
import { Tape, type TapeData } from './tape.js'

export interface StreamJob extends Job {
  /** If this is set, the engine writes the records as text, such as CSV, in the format that it describes. */
  readonly textProgram?: string | undefined
}

/** The records that one piece of input completed: `written` of them as `text`, followed by those on the tape. */
export interface Batch<Records = Tape> {
  readonly text: Uint8Array<ArrayBuffer> | undefined
  readonly written: number
  /** The number of CSV cells in `text` that were escaped so that a spreadsheet does not run them as formulas. */
  readonly guarded: number
  readonly tape: Records
}

/** The parser's state at a boundary. Two parsers with equal contexts read the same bytes in the same way. */
export interface Context {
  /** The markup that declares the DTD. */
  readonly prolog: string
  /** The start tags of the open elements, each followed by its headers (non-record elements that records read). */
  readonly tags: readonly string[]
  /** Where records have already looked for headers, so that one that comes too late is an error. Only the engine reads it. */
  readonly visits: string
  /** The `Passed` flags, which note what lies behind the reader, such as the root's end or `standalone="yes"`. */
  readonly passed: number
}

/** A position between two records of a stream, just after the "<" of a tag (cpp/read/boundary.cpp). */
export interface Boundary {
  readonly context: Context
  /** The position in UTF-8 bytes. */
  readonly offset: number
  readonly line: number
  readonly column: number
  /** The number of bytes that entities have expanded to so far. */
  readonly entityBytes: number
  /** The line on which each open element started. */
  readonly openLines: readonly number[]
}

/** Everything that another reader needs to resume from a boundary. */
export interface ResumePoint {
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

/** Parses a stream into records. It has its own engine, so that no other call can disturb it. */
export class RecordStream {
  /** The input size of one batch. It is smaller for objects, whose strings keep the batch's whole text alive. */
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
  get usesRecordPosition(): boolean {
    return this.#engine.guard(
      (engine) => engine.exports.counts_records(engine.plan(this.#job.program, []).pointer) !== 0,
    )
  }

  /** Returns the records that `chunk` completes, up to any error. The batch is valid until the next call. */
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

  /** Whether `recover` has repaired something. There is then no further boundary. */
  get hasRepaired(): boolean {
    return this.#engine.exports.has_repaired() !== 0
  }

  get hasFailed(): boolean {
    return this.#failed
  }

  /** Throws the error of the last `feed`, if it had one. */
  check(): void {
    if (this.#failed) throw this.#reading.lastError()
  }

  /** Returns the current position if it is a boundary between records. */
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

  /** Discards the parser's state, and continues from the given boundary. */
  resume({ context, openLines, ...place }: Boundary): void {
    this.#engine.guard(({ exports, memory }) => {
      this.#reading.begin(this.#job)
      memory.writeArgument(`${context.prolog}\0${context.tags.join('')}\0${context.visits}\0`)
      storeResumeOptions(memory, exports.resume_options(), { ...place, passed: context.passed })
      if (!exports.resume()) throw this.#reading.lastError()
      for (const [index, line] of openLines.entries()) exports.set_open_line(index + 1, line)
    })
  }

  /** Creates a stream that starts at a boundary in the middle of an input. */
  static at(job: StreamJob, { encoding, followsDeclaration, boundary }: ResumePoint): RecordStream {
    const stream = new RecordStream({
      ...job,
      settings: { ...job.settings, encoding: followsDeclaration ? undefined : encoding },
    })
    stream.decoder.setEncoding(encoding)
    stream.resume(boundary)
    return stream
  }

  /** Ends the input at its current position because of `problem`, and returns the error to throw. */
  abandon(problem: Problem): Error {
    this.#reading.abandon(problem)
    return this.#reading.lastError()
  }

  close(): void {
    if (this.#engine.isReusable) spare = this.#engine
  }
}
