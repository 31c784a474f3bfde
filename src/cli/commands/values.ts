// These commands print one result for each document: get, transform and json.

import { describe } from '../../base/errors.js'
import { jsonJob } from '../../operations/to-json.js'
import type { Settings } from '../../options/settings.js'
import type { Inputs } from '../../sources/inputs.js'
import { type CompiledTemplate, compileTemplate } from '../../template/compile.js'
import { withFileName } from '../../template/file-key.js'
import { csvFormat } from '../../writers/csv.js'
import { results, savedForm, type ValueSpec } from '../../writers/documents.js'
import { jsonOfAll } from '../../writers/json-documents.js'
import { jsonFormat } from '../../writers/text.js'
import { asUsage, type Command, UsageError } from '../arguments.js'
import {
  COLUMN_FLAG,
  CSV_FLAGS,
  columnTemplate,
  csvOptions,
  FILE_NAME_FLAG,
  formatName,
  HTML_FLAG,
  infersTemplate,
  OUTPUT_FLAG,
  readingOptions,
  WARNING_FLAG,
} from '../flags.js'
import { filesOf, loadTemplate, settingsOf, withoutDefaultSizeLimit } from '../jobs.js'
import { printAll, writeTo } from '../output.js'
import { Warnings, warnOfRepairs } from '../warnings.js'

/** Compiles `xpath` as a list template if it selects nodes, and as a single expression otherwise. */
function templateFor(xpath: string, settings: Settings): [source: unknown, compiled: CompiledTemplate] {
  if (settings.printsSpaces) return [[xpath, 'serialize()'], compileTemplate([xpath, 'serialize()'], settings)]
  try {
    return [[xpath], compileTemplate([xpath], settings)]
  } catch (error) {
    try {
      return [xpath, compileTemplate(xpath, settings)]
    } catch {
      throw error
    }
  }
}

/** Several documents are printed as one line of JSON each. A single document is indented. */
const jsonFormFor = ({ names }: Inputs): ValueSpec['form'] => (names.length > 1 ? 'line' : 'indented')

export const getCommand: Command = {
  operands: '<xpath> [files...]',
  summary: "Print an expression's value, or a line for each node",
  example: "xmlsift get '/project/version' pom.xml",
  flags: {
    xml: { help: 'Print each node as markup' },
    ...FILE_NAME_FLAG,
    ...OUTPUT_FLAG,
    ...WARNING_FLAG,
    ...HTML_FLAG,
  },
  async run(args) {
    const [xpath, ...paths] = args.positionals
    if (xpath === undefined) throw new UsageError('give an XPath expression')
    const settings = { ...withoutDefaultSizeLimit(args, await settingsOf(args)), printsSpaces: args.has('xml') }
    const [source, template] = templateFor(xpath, settings)
    const [warnings, inputs] = [new Warnings(args, template, settings), await filesOf(args, paths)]
    const [job, result] = [{ program: template.program, settings }, savedForm(source, settings)]
    const spec = { job, result, form: 'values', namesFile: args.has('with-filename') } as const
    let hasAny: boolean | undefined
    await writeTo(args, async (output) => {
      for await (const lines of results({ inputs, observer: warnings.review }, spec, template)) {
        hasAny ||= lines.length > 0
        await output.write(lines)
      }
      return inputs.hasAnyGood && warnings.finish()
    })
    if (hasAny === false) warnings.failWith(`${describe(xpath)} matched nothing`)
    else warnings.print()
  },
}

const loadRows = (): typeof import('../../writers/whole-rows.js') => require('../../writers/whole-rows.js')

export const transformCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Print the values that a template names, as JSON or as rows',
  example: `xmlsift transform '{"titles": ["//item/title"]}' feed.xml`,
  flags: {
    format: { value: 'NAME', help: 'json (the default), or ndjson or csv for the items of a list' },
    ...CSV_FLAGS,
    each: { value: 'PATH', help: 'With --column, instead of a template: a list of the nodes at PATH' },
    ...COLUMN_FLAG,
    ...FILE_NAME_FLAG,
    ...OUTPUT_FLAG,
    ...WARNING_FLAG,
    ...HTML_FLAG,
  },
  async run(args) {
    const [name, paths] = [formatName(args, 'json'), [...args.positionals]]
    if (infersTemplate(args))
      throw new UsageError('transform takes --each only with --column; try xmlsift records --each')
    const settings = withoutDefaultSizeLimit(args, await settingsOf(args))
    const given = columnTemplate(args) ?? (await loadTemplate(paths.shift()))
    const source = args.has('with-filename') ? withFileName(given, false) : given
    const template = compileTemplate(source, settings)
    const [warnings, inputs] = [new Warnings(args, template, settings), await filesOf(args, paths)]
    const pipelineJob = { inputs, observer: warnings.review }
    if (name === 'json') {
      const job = { program: template.program, settings }
      const spec = { job, result: savedForm(source, settings), form: jsonFormFor(inputs) }
      await printAll(args, inputs, results(pipelineJob, spec, template), warnings)
      return warnings.print()
    }
    const rows = await loadRows().rowTemplate(template, settings, inputs, args.text('lists') === 'columns')
    const format = name === 'csv' ? asUsage(() => csvFormat(rows, csvOptions(args))) : jsonFormat(rows, '', '\n')
    await printAll(args, inputs, loadRows().wholeRows(pipelineJob, template, settings, format), warnings)
    warnings.print(format.guarded)
  },
}

export const jsonCommand: Command = {
  operands: '[files...]',
  summary: 'Convert whole documents to JSON',
  example: 'xmlsift json --array item feed.xml',
  flags: {
    array: { value: 'PATH', repeats: true, help: 'Make these elements an array even if single' },
    ordered: { help: 'Keep all content in order' },
    ...FILE_NAME_FLAG,
    ...OUTPUT_FLAG,
    ...HTML_FLAG,
  },
  async run(args) {
    const options = { ...(await readingOptions(args)), arrays: args.list('array'), ordered: args.has('ordered') }
    const [{ program, settings }] = asUsage(() => jsonJob(options))
    const [inputs, job] = [
      await filesOf(args, args.positionals),
      { program, settings: withoutDefaultSizeLimit(args, settings) },
    ]
    const indent = jsonFormFor(inputs) === 'indented' ? 2 : 0
    const spec = { job, indent, namesFile: args.has('with-filename') }
    await warnOfRepairs(args, (repairs) => printAll(args, inputs, jsonOfAll(inputs, spec, repairs)))
  },
}
