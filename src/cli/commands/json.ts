import { jsonJob, toJsonSync } from '../../operations/to-json.js'
import { type Arguments, asUsage, type Command, OUTPUT_FLAG } from '../arguments.js'
import { printJson, runnerFor } from '../each-file.js'
import { readingOptions } from '../flags.js'

async function run(args: Arguments): Promise<void> {
  const options = { ...(await readingOptions(args)), arrays: args.list('array'), ordered: args.has('ordered') }
  asUsage(() => toJsonSync('<_/>', { arrays: options.arrays }))
  await printJson(args, args.positionals, runnerFor(args, ...jsonJob(options)))
}

export const jsonCommand: Command = {
  operands: '[files...]',
  summary: 'Convert whole documents to JSON',
  example: 'xmlsift json --array item feed.xml',
  flags: {
    array: { value: 'PATH', repeats: true, help: 'Make these elements an array even if single' },
    ordered: { help: 'Keep all content in order' },
    ...OUTPUT_FLAG,
  },
  run,
}
