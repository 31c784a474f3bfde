import type { Chunk, Problem } from '../input/chunk.js'
import type { Settings } from '../options/settings.js'
import { Engine } from './engine.js'
import { Reading } from './reading.js'
import type { Tape } from './tape.js'

let spare: Engine | undefined

/** A stream being cut into records. It has an engine to itself, so that no other call can disturb it. */
export class RecordStream {
  readonly #engine = spare ?? new Engine()
  readonly #reading: Reading
  #failed = false

  constructor(program: string, settings: Settings) {
    spare = undefined
    this.#reading = this.#engine.guard(() => new Reading(this.#engine, { program, settings }))
  }

  /** The records that `chunk` completes, up to any fault. They must be read before `check` or more input. */
  feed(chunk: Chunk, last: boolean): Tape {
    return this.#engine.guard(() => {
      this.#failed = !this.#reading.feed(chunk, last)
      return this.#engine.tape()
    })
  }

  /** Throws the fault of the last `feed`, if it had one. */
  check(): void {
    if (this.#failed) throw this.#reading.fault()
  }

  /** The error for input that cannot go on from here. */
  abandon(problem: Problem): Error {
    this.#reading.abandon(problem)
    return this.#reading.fault()
  }

  close(): void {
    if (this.#engine.isFit) spare = this.#engine
  }
}
