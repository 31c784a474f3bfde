import { readSettings } from '../../options/settings.js'
import { batches } from '../../reading/stream.js'
import { filesOrStandardInput, withInput } from '../../sources/files.js'
import { compileForRecords } from '../../template/compile.js'
import type { Arguments, Command } from '../arguments.js'
import { readingOptions } from '../flags.js'
import { reportFault } from '../report.js'

async function run(args: Arguments): Promise<void> {
  const settings = readSettings({ ...(await readingOptions(args)), strict: true })
  // A stream with no records reads a file of any size to its end.
  const job = { program: compileForRecords(['*[false()]', ''], settings).program, settings }
  for (const file of filesOrStandardInput(args.positionals))
    await withInput(file, ({ source, size }) => batches(source, job, { expectedBytes: size }).next()).catch((fault) =>
      reportFault(file, fault),
    )
}

export const checkCommand: Command = {
  operands: '[files...]',
  summary: 'Check strict well-formedness, and report file:line:column: message',
  example: 'xmlsift check *.xml',
  flags: {},
  run,
}
