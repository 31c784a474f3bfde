import { PlanCost } from '../base/abi.js'
import { BoundedCache } from '../base/bounded-cache.js'
import type { Chunk } from '../encodings/chunk.js'
import { Engine, type ValueType } from './engine.js'
import { type Job, Reading } from './reading.js'
import type { Tape } from './tape.js'

// One-shot calls share this engine. It holds nothing between calls, since streams and open documents have their own.
let shared: Engine | undefined

export function withSharedEngine<T>(calls: (engine: Engine) => T): T {
  shared ??= new Engine()
  const engine = shared
  try {
    return engine.guard(calls)
  } finally {
    if (shared === engine && !engine.isReusable) shared = undefined
  }
}

export function runJob(job: Job, input: Chunk): Tape {
  return withSharedEngine((engine) => {
    new Reading(engine, job, input).feedWhole(input)
    if (!engine.exports.finish()) throw engine.lastError()
    return engine.tape()
  })
}

/** Compiles `program` and returns the types of its expressions. Throws if the template is invalid. */
export function typesIn(program: string): readonly ValueType[] {
  return withSharedEngine((engine) => engine.plan(program, []).types)
}

/** Returns k such that `program` may take up to nodes^k steps for each byte (cpp/template/growth.hpp). */
export function growthOf(program: string): number {
  return withSharedEngine((engine) => engine.exports.growth(engine.plan(program, []).pointer))
}

export const MAX_WORK_PER_BYTE = 32
// Asking the engine each time would add a tenth to a small call.
const workPerByte = /* @__PURE__ */ new BoundedCache<number>()

function askWorkPerByte(program: string): number {
  const cost = withSharedEngine((engine) => engine.exports.cost(engine.plan(program, []).pointer))
  return cost === PlanCost.plainPaths ? 1 : cost === PlanCost.xpathPerNode ? 4 : MAX_WORK_PER_BYTE
}

/** Estimates the work of `program` on `bytes` of input, as the bytes that plain paths would read in the same time. */
export function workOf(program: string, bytes: number): number {
  return bytes * (workPerByte.get(program) ?? workPerByte.add(program, askWorkPerByte(program)))
}
