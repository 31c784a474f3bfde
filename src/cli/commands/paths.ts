import { listPaths } from '../../explore/paths.js'
import { choiceOption } from '../../options/checks.js'
import { type Arguments, asUsage, type Command } from '../arguments.js'
import { OUTPUT_FLAG } from '../flags.js'
import { filesOf, settingsOf } from '../jobs.js'
import { printAll } from '../output.js'

async function run(args: Arguments): Promise<void> {
  const settings = await settingsOf(args)
  const format = asUsage(() => choiceOption('--format', args.text('format') ?? 'tree', ['tree', 'json'] as const))
  const inputs = filesOf(args.positionals)
  await printAll(args, inputs, listPaths(inputs, settings, format))
}

export const pathsCommand: Command = {
  operands: '[files...]',
  summary: 'List each path once, with its count and first value',
  example: 'xmlsift paths export.xml.gz',
  flags: { format: { value: 'NAME', help: 'tree (the default) or json' }, ...OUTPUT_FLAG },
  run,
}
