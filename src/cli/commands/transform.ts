import { compileTemplate } from '../../template/compile.js'
import { jsonResults } from '../../writers/documents.js'
import type { Arguments, Command } from '../arguments.js'
import { OUTPUT_FLAG, WARNING_FLAG } from '../flags.js'
import { filesOf, loadTemplate, settingsOf, unbounded } from '../jobs.js'
import { printAll } from '../output.js'
import { Warnings } from '../warnings.js'

async function run(args: Arguments): Promise<void> {
  const [source, ...paths] = args.positionals
  const settings = unbounded(args, await settingsOf(args))
  const template = compileTemplate(await loadTemplate(source), settings)
  const [warnings, inputs] = [new Warnings(args, template, settings), filesOf(paths)]
  const job = { inputs, job: { program: template.program, settings }, reader: template, observer: warnings.review }
  await printAll(args, inputs, jsonResults(job), warnings)
  warnings.print()
}

export const transformCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Print the values that a template names, as JSON',
  example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
  flags: { ...OUTPUT_FLAG, ...WARNING_FLAG },
  run,
}
