import { toJson } from '../../operations/to-json.js'
import { type Arguments, UsageError } from '../arguments.js'
import { type Command, OUTPUT_FLAG } from '../command.js'
import { printJson } from '../each-file.js'
import { inferTemplate } from '../infer-template.js'

async function run(args: Arguments): Promise<void> {
  if (args.positionals.length > 1) throw new UsageError('infer takes one file')
  const options = { ...args.readingOptions(), ordered: true } as const
  await printJson(args, args.positionals, options, async (xml) => inferTemplate(await toJson(xml, options)))
}

export const inferCommand: Command = {
  operands: '[file]',
  summary: 'Print a starter template from a sample',
  example: 'xmlsift infer sample.xml -o template.json',
  flags: OUTPUT_FLAG,
  run,
}
