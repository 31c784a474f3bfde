// A template for the records at a path, from all that they hold.

import { Instruction } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import type { Settings } from '../options/settings.js'
import { recordErrand } from '../reading/records.js'
import { trip } from '../reading/trip.js'
import type { Inputs } from '../sources/inputs.js'
import { compileForRecords } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { inferTemplate, objectFor } from './infer.js'
import { Outlines } from './outline.js'

/** `undefined` if there is no record. */
export async function eachTemplate(
  inputs: Inputs,
  path: string,
  settings: Settings,
  isTyped: boolean,
): Promise<Template | undefined> {
  const program = instruction(Instruction.tally) + compileForRecords([path, 'outer-xml()'], settings).program
  const outlines = new Outlines()
  for await (const { tape } of trip({ inputs }, recordErrand({ job: { program, settings } }), (batches) => batches))
    outlines.add(tape)
  // The first is all the records as one, and the rest are their names.
  const [record, ...names] = outlines.all[0].children
  const inference = { isTyped, namespaces: settings.namespaces }
  if (names.length < 2) return record && [path, inferTemplate(record, inference)]
  return [
    path,
    { '#name': settings.namespaces === 'ignore' ? 'local-name()' : 'name()', ...objectFor(record, inference) },
  ]
}
