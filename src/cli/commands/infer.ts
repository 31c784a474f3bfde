import { describe } from '../../base/errors.js'
import { inferTemplate } from '../../explore/infer.js'
import { beginSurvey, outlinesOf } from '../../explore/outline.js'
import { readSettings } from '../../options/settings.js'
import { feedAll } from '../../reading/whole.js'
import { Input } from '../../sources/chunks.js'
import { expandPattern } from '../../sources/patterns.js'
import { type Arguments, type Command, OUTPUT_FLAG, UsageError } from '../arguments.js'
import { RecordSurvey } from '../each.js'
import { printJson } from '../each-file.js'
import { readingOptions } from '../flags.js'

async function run(args: Arguments): Promise<void> {
  if (args.positionals.flatMap(expandPattern).length > 1) throw new UsageError('infer takes one file')
  const settings = readSettings(await readingOptions(args))
  const each = args.text('each')
  const records = each === undefined ? undefined : new RecordSurvey(each, settings)
  await printJson(args, args.positionals, async (input) => {
    if (records) {
      await records.add(input)
      if (records.isEmpty) throw new Error(`${describe(each)} matched nothing; xmlsift paths shows what is there`)
      return records.template('typed')
    }
    const survey = beginSurvey(settings)
    await feedAll(survey, new Input(input.source, undefined))
    return inferTemplate(outlinesOf(survey)[0], 'typed')
  })
}

export const inferCommand: Command = {
  operands: '[file]',
  summary: 'Print a starter template from a sample',
  example: 'xmlsift infer sample.xml -o template.json',
  flags: { each: { value: 'PATH', help: 'Make it a list of the elements at PATH' }, ...OUTPUT_FLAG },
  run,
}
