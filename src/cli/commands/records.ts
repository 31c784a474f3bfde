import { sliceChunk } from '../../encodings/chunk.js'
import { choiceOption } from '../../options/checks.js'
import { readSettings } from '../../options/settings.js'
import { withInput } from '../../sources/files.js'
import type { RecordTemplate } from '../../template/compile.js'
import { OutputError } from '../../writers/output/target.js'
import { csvFormat, jsonFormat, type TextFormat } from '../../writers/text.js'
import { writeRecords } from '../../writers/write.js'
import { type Arguments, asUsage, type Command, OUTPUT_FLAG, UsageError } from '../arguments.js'
import { EACH_FLAG, recordInputs } from '../each.js'
import { CSV_FLAGS, csvOptions, readingOptions, reportGuarded } from '../flags.js'
import { writeTo } from '../output.js'
import { reportFault, warn } from '../report.js'
import { SKIP_FLAG, Skipped, WARNING_FLAGS, Warnings } from '../warnings.js'

function formatFor(args: Arguments, name: string, template: RecordTemplate): TextFormat {
  if (name === 'csv') return asUsage(() => csvFormat(template, csvOptions(args)))
  const stray = Object.keys(CSV_FLAGS).find((flag) => args.has(flag))
  if (stray) throw new UsageError(`--${stray} goes with --format csv`)
  return name === 'json' ? jsonFormat(template, ',\n', '') : jsonFormat(template, '', '\n')
}

async function run(args: Arguments): Promise<void> {
  const settings = readSettings(await readingOptions(args))
  const name = asUsage(() => choiceOption('--format', args.text('format') ?? 'ndjson', ['ndjson', 'json', 'csv']))
  const { template, files } = await recordInputs(args, settings)
  const format = formatFor(args, name, template)
  const warnings = new Warnings(args, template, settings)
  if (!args.has('format') && !args.has('quiet') && /\.[ct]sv$/i.test(args.text('output') ?? ''))
    warn(`xmlsift: ${args.text('output')} gets NDJSON; for CSV, add --format csv`)
  const skipped = new Skipped(args)
  const isArray = name === 'json'

  await writeTo(args.text('output'), async (output) => {
    let isEmpty = true
    let anyDone = false
    await output.write(isArray ? '[' : format.header)
    for (const file of files) {
      const wasEmpty: boolean = isEmpty
      output.keep()
      try {
        await withInput(file, async ({ source, size, progress }) => {
          progress.records = 0
          for await (const { text, count } of writeRecords(
            source,
            template,
            settings,
            format,
            {
              expectedBytes: size,
              onInvalid: skipped.handlerFor(file),
            },
            warnings.review,
          )) {
            // No comma before the first item.
            await output.write(isArray && isEmpty ? sliceChunk(text, 1, Infinity) : text)
            isEmpty = false
            progress.records = count
          }
        })
        anyDone = true
      } catch (fault) {
        if (fault instanceof OutputError) throw fault
        reportFault(file, fault)
        if (output.undo()) isEmpty = wasEmpty
      }
    }
    if (isArray) await output.write(isEmpty ? ']\n' : '\n]\n')
    return anyDone && warnings.judge()
  })
  warnings.print()
  skipped.print()
  reportGuarded(format.guarded)
}

export const recordsCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Stream the items of a list from files of any size',
  example: `xmlsift records '["//item", {"id": "@id"}]' export.xml.gz --format csv`,
  flags: {
    format: { value: 'NAME', help: 'ndjson (the default), json or csv' },
    ...EACH_FLAG,
    ...CSV_FLAGS,
    ...SKIP_FLAG,
    ...WARNING_FLAGS,
    ...OUTPUT_FLAG,
  },
  run,
}
