import type { OrderedNode } from '../../json/types.js'
import { jsonJob } from '../../operations/to-json.js'
import { type Arguments, UsageError } from '../arguments.js'
import { type Command, OUTPUT_FLAG } from '../command.js'
import { printJson } from '../each-file.js'
import { inferTemplate } from '../infer-template.js'
import { readingOptions } from '../reading-flags.js'

async function run(args: Arguments): Promise<void> {
  if (args.positionals.length > 1) throw new UsageError('infer takes one file')
  const options = { ...(await readingOptions(args)), ordered: true } as const
  const [job, reader] = jsonJob(options)
  await printJson(args, args.positionals, job, { read: (tape) => inferTemplate(reader.read(tape) as OrderedNode[]) })
}

export const inferCommand: Command = {
  operands: '[file]',
  summary: 'Print a starter template from a sample',
  example: 'xmlsift infer sample.xml -o template.json',
  flags: OUTPUT_FLAG,
  run,
}
