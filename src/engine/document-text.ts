// Gets the output that the engine writes itself for a whole document: formatted XML or JSON text.

import { Purpose } from '../base/abi.js'
import type { Engine } from './engine.js'
import { withSharedEngine } from './job.js'
import { instruction } from './program.js'
import { type Job, Reading } from './reading.js'

/** Yields output in parts. Each is a view of the engine's memory, valid only until the next is requested. */
export type Parts = (engine: Engine) => Iterable<Uint8Array>

function* partsBy(engine: Engine, write: () => number): Generator<Uint8Array> {
  while (engine.guard(write)) {
    const { text, textEnd } = engine.report()
    yield engine.memory.bytes.subarray(text >>> 0, textEnd >>> 0)
  }
}

/** Yields the formatted text that further input cannot change. It can be called after any piece of input. */
export const formattedParts: Parts = (engine) => partsBy(engine, engine.exports.write_formatted)

/** Yields `JSON.stringify` of `toJson`'s result, and a line end. Call it after the last piece of input. */
export const jsonParts =
  ({ program, fileName = '' }: Job, indent: number, namesFile: boolean): Parts =>
  (engine) => {
    engine.guard(({ exports, memory }) => {
      if (!exports.finish()) throw engine.lastError()
      memory.writeArgument(`${fileName}\0`)
      exports.begin_json(Number(program.endsWith(instruction(Purpose.orderedJson))), indent, Number(namesFile))
    })
    return partsBy(engine, engine.exports.write_json)
  }

/** Returns the probe hit for what `recover` has repaired, or `''`. It overwrites the tape. */
export const repairsOf = (engine: Engine): string =>
  engine.guard(({ exports }) => (exports.report_repairs() ? engine.tape().probeHits : ''))

/** Returns the whole output in one buffer, and the probe hit for any repairs. It is meant for small inputs. */
export const wholeText = (job: Job, input: Uint8Array, parts: Parts): [text: Uint8Array, probeHits: string] =>
  withSharedEngine((engine) => {
    new Reading(engine, job, input).feedWhole(input)
    const copies = Array.from(parts(engine), (part) => Buffer.from(part))
    return [copies.length === 1 ? copies[0] : Buffer.concat(copies), repairsOf(engine)]
  })
