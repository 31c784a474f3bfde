import { inferFrom } from '../../explore/paths.js'
import { type Arguments, type Command, UsageError } from '../arguments.js'
import { OUTPUT_FLAG } from '../flags.js'
import { filesOf, settingsOf } from '../jobs.js'
import { printAll } from '../output.js'

async function run(args: Arguments): Promise<void> {
  const inputs = filesOf(args.positionals)
  if (inputs.names.length > 1) throw new UsageError('infer takes one file')
  await printAll(args, inputs, inferFrom(inputs, await settingsOf(args), args.text('each')))
}

export const inferCommand: Command = {
  operands: '[file]',
  summary: 'Print a starter template from a sample',
  example: 'xmlsift infer sample.xml -o template.json',
  flags: { each: { value: 'PATH', help: 'Make it a list of the elements at PATH' }, ...OUTPUT_FLAG },
  run,
}
