import { readSettings } from '../../options/settings.js'
import { compileTemplate } from '../../template/compile.js'
import { type Arguments, type Command, OUTPUT_FLAG } from '../arguments.js'
import { printJson, runnerFor } from '../each-file.js'
import { loadTemplate, readingOptions } from '../flags.js'
import { WARNING_FLAGS, Warnings } from '../warnings.js'

async function run(args: Arguments): Promise<void> {
  const [source, ...files] = args.positionals
  const settings = readSettings(await readingOptions(args))
  const template = compileTemplate(await loadTemplate(source), settings)
  const warnings = new Warnings(args, template, settings)
  await printJson(args, files, runnerFor(args, { program: template.program, settings }, template, warnings), warnings)
  warnings.print()
}

export const transformCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Print the values that a template names, as JSON',
  example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
  flags: { ...OUTPUT_FLAG, ...WARNING_FLAGS },
  run,
}
