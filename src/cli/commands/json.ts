import { jsonJob } from '../../operations/to-json.js'
import { jsonResults } from '../../writers/documents.js'
import { type Arguments, asUsage, type Command } from '../arguments.js'
import { OUTPUT_FLAG, readingOptions } from '../flags.js'
import { filesOf, unbounded } from '../jobs.js'
import { printAll } from '../output.js'

async function run(args: Arguments): Promise<void> {
  const options = { ...(await readingOptions(args)), arrays: args.list('array'), ordered: args.has('ordered') }
  const [job, reader] = asUsage(() => jsonJob(options))
  const inputs = filesOf(args.positionals)
  await printAll(
    args,
    inputs,
    jsonResults({ inputs, job: { ...job, settings: unbounded(args, job.settings) }, reader }),
  )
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
