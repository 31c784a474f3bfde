import { type Chunk, sliceChunk } from '../input/chunk.js'
import { Decoder } from '../input/decoder.js'
import type { Settings } from '../input/options.js'
import type { Pointer } from './abi.js'
import type { Engine } from './engine.js'

/** Input goes in by pieces of this size: they stay in the cache, and the engine never holds a document whole. */
export const PIECE_SIZE = 2 ** 19

// `Ending` in cpp/read/reader.hpp.
const MORE = 0
const LAST = 1
const BROKEN = 2

/** Where the input is built, if not in the tree that the next job reuses. */
export interface Destination {
  readonly document: Pointer
  readonly fragmentOf: Pointer
}

/** One input on its way into an engine. */
export class Reading {
  readonly #engine: Engine
  readonly #decoder: Decoder
  #problem: string | undefined

  /** `whole` is the input, where it is not a stream. */
  constructor(engine: Engine, program: string, settings: Settings, whole?: Chunk, destination?: Destination) {
    // Bytes count as they were given, however large they become as UTF-8.
    const fits = typeof whole === 'object' && whole.length <= settings.maxBytes
    this.#engine = engine
    this.#decoder = new Decoder(settings)
    engine.useEntities(settings.entities)
    engine.exports.begin_reading(
      engine.plan(program, settings.variables).pointer,
      Number(settings.strict),
      settings.whitespace,
      Math.min(settings.maxDepth, 2 ** 30),
      fits ? Infinity : settings.maxBytes,
      settings.maxEntityBytes,
      whole?.length ?? 0,
      destination?.document ?? 0,
      destination?.fragmentOf ?? 0,
    )
  }

  /** Takes at most `PIECE_SIZE` characters or bytes. Returns false at a fault. */
  feed(chunk: Chunk, last: boolean): boolean {
    const { data, problem } = this.#decoder.decode(chunk, last)
    if (problem) return this.#write(data, BROKEN, problem)
    return this.#write(data, last ? LAST : MORE)
  }

  /** Ends the input with a fault at its current place. */
  abandon(problem: string): false {
    this.#write('', BROKEN, problem)
    return false
  }

  feedWhole(input: Chunk): void {
    let at = 0
    do {
      if (!this.feed(sliceChunk(input, at, PIECE_SIZE), at + PIECE_SIZE >= input.length)) throw this.fault()
      at += PIECE_SIZE
    } while (at < input.length)
  }

  fault(): Error {
    return this.#engine.fault(this.#problem)
  }

  #write(data: Chunk, ending: number, problem?: string): boolean {
    this.#problem = problem
    return this.#engine.exports.feed(this.#engine.memory.writeInput(data), ending) !== 0
  }
}
