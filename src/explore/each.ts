// A template for the records at a path, from all that they hold.

import { Instruction } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import type { Settings } from '../options/settings.js'
import { recordErrand } from '../reading/records.js'
import { trip } from '../reading/trip.js'
import type { Inputs } from '../sources/inputs.js'
import { compileForRecords } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { inferTemplate, type Typing } from './infer.js'
import { type Outline, Outlines } from './outline.js'

/** What the records of `inputs` at `path` hold, as one outline, or nothing if there is no record. */
export async function outlineOfRecords(inputs: Inputs, path: string, settings: Settings): Promise<Outline | undefined> {
  const program = instruction(Instruction.tally) + compileForRecords([path, 'outer-xml()'], settings).program
  const outlines = new Outlines()
  for await (const { tape } of trip({ inputs }, recordErrand({ job: { program, settings } }), (batches) => batches))
    outlines.add(tape)
  return outlines.all[1]
}

export const eachTemplate = (path: string, record: Outline | undefined, typing: Typing): Template => [
  path,
  record ? inferTemplate(record, typing) : '.',
]
