import { readSettings } from '../../options/settings.js'
import { compileTemplate } from '../../template/compile.js'
import type { Arguments } from '../arguments.js'
import { type Command, OUTPUT_FLAG } from '../command.js'
import { printJson } from '../each-file.js'
import { loadTemplate } from '../load-template.js'
import { readingOptions } from '../reading-flags.js'

async function run(args: Arguments): Promise<void> {
  const [source, ...files] = args.positionals
  const settings = readSettings(await readingOptions(args))
  const template = compileTemplate(await loadTemplate(source), settings)
  await printJson(args, files, { program: template.program, settings }, template)
}

export const transformCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Print the values that a template names, as JSON',
  example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
  flags: OUTPUT_FLAG,
  run,
}
