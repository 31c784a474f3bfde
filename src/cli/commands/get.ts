import { describe, TemplateError } from '../../base/errors.js'
import { readSettings, type Settings } from '../../options/settings.js'
import { filesOrStandardInput } from '../../sources/files.js'
import { type CompiledTemplate, compileTemplate } from '../../template/compile.js'
import { type Arguments, type Command, OUTPUT_FLAG, UsageError } from '../arguments.js'
import { eachFile, runnerFor } from '../each-file.js'
import { readingOptions } from '../flags.js'
import { WARNING_FLAGS, Warnings } from '../warnings.js'

/** A list if `xpath` gives nodes. */
function templateFor(xpath: string, settings: Settings): CompiledTemplate {
  try {
    return compileTemplate([xpath], settings)
  } catch (error) {
    if (!(error instanceof TemplateError) || !error.message.includes('not a value')) throw error
    return compileTemplate(xpath, settings)
  }
}

async function run(args: Arguments): Promise<void> {
  const [xpath, ...files] = args.positionals
  if (xpath === undefined) throw new UsageError('give an XPath expression')
  const settings = readSettings(await readingOptions(args))
  const template = templateFor(xpath, settings)
  const warnings = new Warnings(args, template, settings)
  const evaluate = runnerFor(args, { program: template.program, settings }, template, warnings)
  let hasAny: boolean | undefined
  const work = async (input: Parameters<typeof evaluate>[0]): Promise<string> => {
    const values = [await evaluate(input)].flat()
    hasAny ||= values.length > 0
    return values.map((value) => `${value}\n`).join('')
  }
  await eachFile(args, filesOrStandardInput(files), work, warnings)
  if (hasAny === false) warnings.failFor(`${describe(xpath)} matched nothing`)
  else warnings.print()
}

export const getCommand: Command = {
  operands: '<xpath> [files...]',
  summary: "Print an expression's value, or a line for each node",
  example: "xmlsift get '/project/version' pom.xml",
  flags: { ...OUTPUT_FLAG, ...WARNING_FLAGS },
  run,
}
