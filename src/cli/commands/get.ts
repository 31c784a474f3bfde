import { describe } from '../../base/errors.js'
import type { Settings } from '../../options/settings.js'
import { type CompiledTemplate, compileTemplate } from '../../template/compile.js'
import { results } from '../../writers/documents.js'
import { type Arguments, type Command, UsageError } from '../arguments.js'
import { OUTPUT_FLAG, WARNING_FLAG } from '../flags.js'
import { filesOf, settingsOf, unbounded } from '../jobs.js'
import { printAll } from '../output.js'
import { Warnings } from '../warnings.js'

/** A list if `xpath` gives nodes. */
function templateFor(xpath: string, settings: Settings): CompiledTemplate {
  try {
    return compileTemplate([xpath], settings)
  } catch (error) {
    try {
      return compileTemplate(xpath, settings)
    } catch {
      throw error
    }
  }
}

async function run(args: Arguments): Promise<void> {
  const [xpath, ...paths] = args.positionals
  if (xpath === undefined) throw new UsageError('give an XPath expression')
  const settings = unbounded(args, await settingsOf(args))
  const template = templateFor(xpath, settings)
  const [warnings, inputs] = [new Warnings(args, template, settings), filesOf(paths)]
  let hasAny: boolean | undefined
  const job = { inputs, job: { program: template.program, settings }, reader: template, observer: warnings.review }
  const lines = results(job, (result) => {
    const values = [result].flat()
    hasAny ||= values.length > 0
    return values.map((value) => `${value}\n`).join('')
  })
  await printAll(args, inputs, lines, warnings)
  if (hasAny === false) warnings.failFor(`${describe(xpath)} matched nothing`)
  else warnings.print()
}

export const getCommand: Command = {
  operands: '<xpath> [files...]',
  summary: "Print an expression's value, or a line for each node",
  example: "xmlsift get '/project/version' pom.xml",
  flags: { ...OUTPUT_FLAG, ...WARNING_FLAG },
  run,
}
