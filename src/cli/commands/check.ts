import { readSettings } from '../../options/settings.js'
import { readRecords, toEnd } from '../../reading/trip.js'
import { compileForRecords } from '../../template/compile.js'
import type { Arguments, Command } from '../arguments.js'
import { readingOptions } from '../flags.js'
import { filesOf } from '../jobs.js'

async function run(args: Arguments): Promise<void> {
  const settings = readSettings({ ...(await readingOptions(args)), strict: true })
  // A stream with no records reads a file of any size to its end.
  const template = compileForRecords(['*[false()]', ''], settings)
  await toEnd(readRecords({ inputs: filesOf(args.positionals), template, settings }, undefined, (items) => items))
}

export const checkCommand: Command = {
  operands: '[files...]',
  summary: 'Check strict well-formedness, and report file:line:column: message',
  example: 'xmlsift check *.xml',
  flags: {},
  run,
}
