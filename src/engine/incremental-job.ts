import type { Chunk, Problem } from '../encodings/chunk.js'
import type { Parts } from './document-text.js'
import { Engine } from './engine.js'
import { type Job, Reading } from './reading.js'
import type { Tape } from './tape.js'

/** A job whose input arrives over time, and so has an engine to itself. */
export class IncrementalJob {
  readonly #engine = new Engine()
  #reading: Reading

  constructor(job: Job) {
    this.#reading = this.#engine.guard((engine) => new Reading(engine, job))
  }

  /** Reads the input anew, with what the engine has learnt of it. */
  restart(job: Job): void {
    this.#reading = this.#engine.guard((engine) => new Reading(engine, job))
  }

  text(parts: Parts): Iterable<Uint8Array> {
    return parts(this.#engine)
  }

  /** Takes at most `PIECE_SIZE` characters or bytes, and throws at a fault. */
  feed(chunk: Chunk, last = false): void {
    if (!this.#engine.guard(() => this.#reading.feed(chunk, last))) throw this.#reading.lastError()
  }

  /** The error for input that cannot go on from here. */
  abandon(problem: Problem): Error {
    this.#reading.abandon(problem)
    return this.#reading.lastError()
  }

  /** The result for what has been read so far. */
  finish(): Tape {
    return this.#engine.guard((engine) => {
      if (!engine.exports.finish()) throw engine.lastError()
      return engine.tape()
    })
  }
}
