// These commands describe or check a file: paths, infer and check.

import { describe } from '../../base/errors.js'
import { inferFrom, listPaths } from '../../explore/paths.js'
import { choiceOption } from '../../options/checks.js'
import { readSettings } from '../../options/settings.js'
import { runToEnd } from '../../reading/pipeline.js'
import { readRecords } from '../../reading/stream/records.js'
import { compileForRecords, compileTemplate } from '../../template/compile.js'
import { asUsage, type Command, UsageError } from '../arguments.js'
import { COLUMN_FLAG, columnTemplate, HTML_FLAG, OUTPUT_FLAG, readingOptions } from '../flags.js'
import { filesOf, reportAndStop, settingsOf } from '../jobs.js'
import { printAll, writeTo } from '../output.js'
import { printWarning } from '../warnings.js'

export const pathsCommand: Command = {
  operands: '[files...]',
  summary: 'List each path once, with its count and first value',
  example: 'xmlsift paths export.xml.gz',
  flags: { format: { value: 'NAME', help: 'tree (the default) or json' }, ...OUTPUT_FLAG, ...HTML_FLAG },
  async run(args) {
    const settings = await settingsOf(args)
    const format = asUsage(() => choiceOption('--format', args.text('format') ?? 'tree', ['tree', 'json'] as const))
    const inputs = await filesOf(args, args.positionals)
    await printAll(args, inputs, listPaths(inputs, settings, format))
  },
}

export const inferCommand: Command = {
  operands: '[files...]',
  summary: 'Print a starter template from a sample',
  example: 'xmlsift infer sample.xml -o template.json',
  flags: {
    each: { value: 'PATH', help: 'Make it a list of the elements at PATH' },
    ...COLUMN_FLAG,
    ...OUTPUT_FLAG,
    ...HTML_FLAG,
  },
  async run(args) {
    const given = columnTemplate(args)
    if (given) {
      compileTemplate(given, await settingsOf(args))
      return writeTo(args, async (output) => {
        await output.write(`${JSON.stringify(given, null, 2)}\n`)
        return true
      })
    }
    const inputs = await filesOf(args, args.positionals)
    inputs.onError = reportAndStop
    const onFinding = args.has('quiet') ? undefined : printWarning
    const template = await inferFrom(inputs, await settingsOf(args), args.text('each'), onFinding)
    if (!template) throw new Error(`${describe(args.text('each'))} matched nothing; xmlsift paths shows what is there`)
    await printAll(args, inputs, [template])
  },
}

export const checkCommand: Command = {
  operands: '[files...]',
  summary: 'Check strict well-formedness, and report file:line:column: message',
  example: 'xmlsift check *.xml',
  flags: {},
  async run(args) {
    if (args.has('recover')) throw new UsageError('check is always strict, so it takes no --recover')
    const settings = readSettings({ ...(await readingOptions(args)), strict: true })
    // Streaming with a path that matches nothing parses a file of any size in bounded memory.
    const template = compileForRecords(['*[false()]', ''], settings)
    await runToEnd(
      readRecords({ inputs: await filesOf(args, args.positionals), template, settings }, undefined, (items) => items),
    )
  },
}
