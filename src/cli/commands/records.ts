import type { RecordTemplate } from '../../template/compile.js'
import { csvFormat } from '../../writers/csv.js'
import { arrayFormat, jsonFormat, type TextFormat, writeText } from '../../writers/text.js'
import { type Arguments, asUsage, type Command } from '../arguments.js'
import { CSV_FLAGS, csvOptions, formatName, OUTPUT_FLAG, RECORD_FLAGS } from '../flags.js'
import { recordJobOf } from '../jobs.js'
import { writeTo } from '../output.js'
import { warn } from '../report.js'

function formatFor(args: Arguments, name: string, template: RecordTemplate): TextFormat {
  if (name === 'csv') return asUsage(() => csvFormat(template, csvOptions(args)))
  return name === 'json' ? arrayFormat(template) : jsonFormat(template, '', '\n')
}

export const recordsCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Stream the items of a list from files of any size',
  example: `xmlsift records '["//item", {"id": "@id"}]' export.xml.gz --format csv`,
  flags: {
    format: { value: 'NAME', help: 'ndjson (the default), json or csv' },
    ...CSV_FLAGS,
    ...RECORD_FLAGS,
    ...OUTPUT_FLAG,
  },
  async run(args) {
    const name = formatName(args, 'ndjson')
    const job = await recordJobOf(args)
    const format = formatFor(args, name, job.template)
    if (!args.has('format') && !args.has('quiet') && /\.[ct]sv$/i.test(args.text('output') ?? ''))
      warn(`xmlsift: ${args.text('output')} gets NDJSON; for CSV, add --format csv`)
    await writeTo(args, async (output) => {
      await writeText(output, job, format)
      return job.files.hasAnyGood && job.warnings.finish()
    })
    job.warnings.print(format.guarded)
  },
}
