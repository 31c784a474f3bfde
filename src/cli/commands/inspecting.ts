// These commands describe a file: paths and infer.

import { describe } from '../../base/errors.js'
import { inferFrom, listPaths } from '../../explore/paths.js'
import { choiceOption } from '../../options/checks.js'
import type { Inputs } from '../../sources/inputs.js'
import { compileTemplate } from '../../template/compile.js'
import { asUsage, type Command } from '../arguments.js'
import { BAD_FILES_FLAG, COLUMN_FLAG, columnTemplate, HTML_FLAG, OUTPUT_FLAG, WARNING_FLAG } from '../flags.js'
import { TYPING_FLAGS, typingOf } from '../inference.js'
import { filesOf, goodFilesOf, reportAndStop, settingsOf } from '../jobs.js'
import { printAll, writeTo } from '../output.js'
import { printWarning, type Warning } from '../warnings.js'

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
    ...TYPING_FLAGS,
    ...BAD_FILES_FLAG,
    ...WARNING_FLAG,
    ...OUTPUT_FLAG,
    ...HTML_FLAG,
  },
  async run(args) {
    const given = columnTemplate(args)
    const typing = typingOf(args, 'numbers', !given)
    if (given) {
      compileTemplate(given, await settingsOf(args))
      return writeTo(args, async (output) => {
        await output.write(`${JSON.stringify(given, null, 2)}\n`)
        return true
      })
    }
    const settings = await settingsOf(args)
    const files = await filesOf(args, args.positionals)
    files.onError = reportAndStop
    const goodFiles = await goodFilesOf(args, files)
    let findings: Warning[] = []
    function infer(inputs: Inputs): Promise<string | undefined> {
      findings = []
      return inferFrom(inputs, settings, args.text('each'), typing, (finding) => findings.push(finding))
    }
    const template = await (goodFiles ? goodFiles.resultOf(infer) : infer(files))
    if (!args.has('quiet')) findings.forEach(printWarning)
    if (!template) throw new Error(`${describe(args.text('each'))} matched nothing; xmlsift paths shows what is there`)
    if (args.has('fail-on-warning') && findings.length + files.failures > 0) process.exitCode = 1
    else await printAll(args, files, [template])
  },
}
