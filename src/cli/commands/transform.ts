import { transform } from '../../operations/transform.js'
import { readSettings } from '../../options/settings.js'
import { compileTemplate } from '../../template/compile.js'
import type { Template } from '../../template/types.js'
import type { Arguments } from '../arguments.js'
import { type Command, OUTPUT_FLAG } from '../command.js'
import { printJson } from '../each-file.js'
import { loadTemplate } from '../load-template.js'

async function run(args: Arguments): Promise<void> {
  const [source, ...files] = args.positionals
  const options = args.readingOptions()
  const template = (await loadTemplate(source)) as Template
  compileTemplate(template, readSettings(options))
  await printJson(args, files, options, (xml) => transform(xml, template, options))
}

export const transformCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Print the values that a template names, as JSON',
  example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
  flags: OUTPUT_FLAG,
  run,
}
