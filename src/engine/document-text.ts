// The text of a whole document, which the engine writes itself and gives out in parts.

import { Purpose } from '../base/abi.js'
import type { Engine } from './engine.js'
import { withSharedEngine } from './job.js'
import { instruction } from './program.js'
import { type Job, Reading } from './reading.js'

/** Each part is valid until the next. */
export type Parts = (engine: Engine) => Iterable<Uint8Array>

function* partsBy(engine: Engine, write: () => number): Generator<Uint8Array> {
  while (engine.guard(write)) {
    const { text, textEnd } = engine.report()
    yield engine.memory.bytes.subarray(text >>> 0, textEnd >>> 0)
  }
}

/** After any piece of input: what can no longer change of its formatted text. */
export const formattedParts: Parts = (engine) => partsBy(engine, engine.exports.write_formatted)

/** After the last piece: what `JSON.stringify` would make of `toJson`'s result, and a line end. */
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

/** All of the text, for an input that is small. */
export const wholeText = (job: Job, input: Uint8Array, parts: Parts): Uint8Array =>
  withSharedEngine((engine) => {
    new Reading(engine, job, input).feedWhole(input)
    const copies = Array.from(parts(engine), (part) => Buffer.from(part))
    return copies.length === 1 ? copies[0] : Buffer.concat(copies)
  })
