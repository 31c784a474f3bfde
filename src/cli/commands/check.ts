import { records } from '../../stream/records.js'
import type { Arguments } from '../arguments.js'
import type { Command } from '../command.js'
import { filesOrStandardInput, streamFile } from '../input.js'
import { reportFault } from '../report.js'

async function run(args: Arguments): Promise<void> {
  const options = { ...args.readingOptions(), strict: true }
  for (const file of filesOrStandardInput(args.positionals)) {
    // A stream with no records reads a file of any size to its end.
    await records(streamFile(file), ['*[false()]', ''], options)
      .next()
      .catch((fault) => reportFault(file, fault))
  }
}

export const checkCommand: Command = {
  operands: '[files...]',
  summary: 'Check strict well-formedness, and report file:line:column: message',
  example: 'xmlsift check *.xml',
  flags: {},
  run,
}
