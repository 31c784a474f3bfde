import type { Chunk, Problem } from '../encodings/chunk.js'
import { type Parts, repairsOf } from './document-text.js'
import { Engine } from './engine.js'
import { type Job, Reading } from './reading.js'
import type { Tape } from './tape.js'

/** A job whose input arrives in pieces over time. It has its own engine, so other calls can run in between. */
export class IncrementalJob {
  readonly #engine = new Engine()
  #reading: Reading

  constructor(job: Job) {
    this.#reading = this.#engine.guard((engine) => new Reading(engine, job))
  }

  /** Starts another pass over the input. The engine keeps what it learnt in the earlier pass. */
  restart(job: Job): void {
    this.#reading = this.#engine.guard((engine) => new Reading(engine, job))
  }

  text(parts: Parts): Iterable<Uint8Array> {
    return parts(this.#engine)
  }

  /** Returns the probe hit for any repairs. Call it once the text has been taken. */
  repairs(): string {
    return repairsOf(this.#engine)
  }

  /** Parses at most `FEED_SIZE` characters or bytes. Throws if the input has an error. */
  feed(chunk: Chunk, last = false): void {
    if (!this.#engine.guard(() => this.#reading.feed(chunk, last))) throw this.#reading.lastError()
  }

  /** Ends the input at its current position because of `problem`, and returns the error to throw. */
  abandon(problem: Problem): Error {
    this.#reading.abandon(problem)
    return this.#reading.lastError()
  }

  /** Returns the result for the input read so far. */
  finish(): Tape {
    return this.#engine.guard((engine) => {
      if (!engine.exports.finish()) throw engine.lastError()
      return engine.tape()
    })
  }
}
