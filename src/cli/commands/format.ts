import { formatAll } from '../../documents/rewrite.js'
import { readLayout } from '../../options/settings.js'
import { type Arguments, asUsage, type Command } from '../arguments.js'
import { OUTPUT_FLAG, WRITE_FLAG } from '../flags.js'
import { rewritingOf } from '../jobs.js'
import { printAll } from '../output.js'

async function run(args: Arguments): Promise<void> {
  const layout = { indentSize: args.number('indent'), useTabs: args.has('tabs') }
  asUsage(() => readLayout(layout))
  const job = await rewritingOf(args, args.positionals, ['check', 'output'])
  await printAll(args, job.inputs, formatAll(job, layout))
}

export const formatCommand: Command = {
  operands: '[files...]',
  summary: 'Indent documents',
  example: 'xmlsift format --indent 4 --write pom.xml',
  flags: {
    indent: { value: 'N', help: 'Spaces per level, 2 by default' },
    tabs: { help: 'A tab per level' },
    ...WRITE_FLAG,
    check: { help: 'Name the files that are not formatted, and change none' },
    ...OUTPUT_FLAG,
  },
  run,
}
