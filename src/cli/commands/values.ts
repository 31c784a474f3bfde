// The commands that give one result for each document.

import { describe } from '../../base/errors.js'
import { jsonJob } from '../../operations/to-json.js'
import type { Settings } from '../../options/settings.js'
import { type CompiledTemplate, compileTemplate } from '../../template/compile.js'
import { jsonResults, results } from '../../writers/documents.js'
import { asUsage, type Command, UsageError } from '../arguments.js'
import { OUTPUT_FLAG, readingOptions, WARNING_FLAG } from '../flags.js'
import { filesOf, loadTemplate, settingsOf, unbounded } from '../jobs.js'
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

export const getCommand: Command = {
  operands: '<xpath> [files...]',
  summary: "Print an expression's value, or a line for each node",
  example: "xmlsift get '/project/version' pom.xml",
  flags: { ...OUTPUT_FLAG, ...WARNING_FLAG },
  async run(args) {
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
  },
}

export const transformCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Print the values that a template names, as JSON',
  example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
  flags: { ...OUTPUT_FLAG, ...WARNING_FLAG },
  async run(args) {
    const [source, ...paths] = args.positionals
    const settings = unbounded(args, await settingsOf(args))
    const template = compileTemplate(await loadTemplate(source), settings)
    const [warnings, inputs] = [new Warnings(args, template, settings), filesOf(paths)]
    const job = { inputs, job: { program: template.program, settings }, reader: template, observer: warnings.review }
    await printAll(args, inputs, jsonResults(job), warnings)
    warnings.print()
  },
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
  async run(args) {
    const options = { ...(await readingOptions(args)), arrays: args.list('array'), ordered: args.has('ordered') }
    const [job, reader] = asUsage(() => jsonJob(options))
    const [inputs, settings] = [filesOf(args.positionals), unbounded(args, job.settings)]
    await printAll(args, inputs, jsonResults({ inputs, job: { ...job, settings }, reader }))
  },
}
