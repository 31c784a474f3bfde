import type { Chunk } from '../input/chunk.js'
import type { Settings } from '../input/options.js'
import { Engine, type ValueType } from './engine.js'
import { Reading } from './reading.js'
import type { Tape } from './tape.js'

/** How markup is written: `Layout` in cpp/output/formatter.hpp. */
export interface Layout {
  readonly indent: number
  readonly omit: number
}

/** A call on one whole input. It can cross to a worker. */
export interface Job {
  readonly program: string
  readonly settings: Settings
  readonly layout?: Layout
}

// Streams and open documents have engines of their own, so nothing lives in this one between calls.
let shared: Engine | undefined

let needsHost = false

/** A job below this size is cheap to start again, so the first ones try without the host. */
const CHEAP_TO_REPEAT = 2 ** 16

function inShared<T>(size: number, calls: (engine: Engine) => T): T {
  needsHost ||= size > CHEAP_TO_REPEAT
  if (!shared || (needsHost && !shared.hasHost)) shared = new Engine(needsHost)
  const engine = shared
  try {
    return engine.guard(calls)
  } catch (error) {
    if (engine.hasHost || !engine.hasCrashed) throw error
    needsHost = true
    return inShared(size, calls)
  } finally {
    if (shared === engine && !engine.isFit) shared = undefined
  }
}

export function runJob({ program, settings, layout }: Job, input: Chunk): Tape {
  return inShared(input.length, (engine) => {
    if (layout) engine.exports.set_layout(layout.indent, layout.omit)
    new Reading(engine, program, settings, input).feedWhole(input)
    if (!engine.exports.finish()) throw engine.fault()
    return engine.tape()
  })
}

/** Compiles `program`, which throws for a bad template, and gives the types of its expressions. */
export function typesIn(program: string): readonly ValueType[] {
  return inShared(0, (engine) => engine.plan(program, []).types)
}
