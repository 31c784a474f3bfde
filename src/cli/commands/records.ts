import { choiceOption } from '../../options/checks.js'
import { readSettings } from '../../options/settings.js'
import { batches } from '../../stream/batches.js'
import { csvWriterFor, textPieces } from '../../stream/csv.js'
import type { CsvWriter } from '../../stream/csv-writer.js'
import { type CompiledTemplate, compileForRecords } from '../../template/compile.js'
import { type Arguments, asUsage, UsageError } from '../arguments.js'
import { type Command, OUTPUT_FLAG } from '../command.js'
import { filesOrStandardInput, streamFile } from '../input.js'
import { loadTemplate } from '../load-template.js'
import { OutputError, toJsonText, writeTo } from '../output.js'
import { reportFault, warn } from '../report.js'

interface Format {
  readonly start: string
  record(value: unknown, index: number): string
  end(count: number): string
  readonly csv?: CsvWriter
}

const NDJSON: Format = { start: '', record: (value) => `${toJsonText(value)}\n`, end: () => '' }

const JSON_ARRAY: Format = {
  start: '[',
  record: (value, index) => `${index > 0 ? ',' : ''}\n${toJsonText(value)}`,
  end: (count) => (count > 0 ? '\n]\n' : ']\n'),
}

function formatFor(args: Arguments, template: CompiledTemplate): Format {
  const name = args.text('format') ?? 'ndjson'
  asUsage(() => choiceOption('--format', name, ['ndjson', 'json', 'csv']))
  if (name !== 'csv') {
    const stray = ['delimiter', 'no-header', 'no-escape-formulas'].find((flag) => args.has(flag))
    if (stray) throw new UsageError(`--${stray} goes with --format csv`)
    return name === 'json' ? JSON_ARRAY : NDJSON
  }
  const options = {
    delimiter: args.text('delimiter')?.replace(/^\\t$/, '\t'),
    header: !args.has('no-header'),
    escapeFormulas: !args.has('no-escape-formulas'),
  }
  const csv = asUsage(() => csvWriterFor(template, options))
  return { start: csv.header, record: (value) => csv.rows(value), end: () => '', csv }
}

async function run(args: Arguments): Promise<void> {
  const [source, ...files] = args.positionals
  const settings = readSettings(args.readingOptions())
  const template = compileForRecords(await loadTemplate(source), settings)
  const format = formatFor(args, template)

  await writeTo(args.text('output'), async (output) => {
    let count = 0
    let anyDone = false
    await output.write(format.start)
    for (const file of filesOrStandardInput(files)) {
      const countBefore = count
      output.keep()
      try {
        for await (const text of textPieces(batches(streamFile(file), template, settings), (value) =>
          format.record(value, count++),
        ))
          await output.write(text)
        anyDone = true
      } catch (fault) {
        if (fault instanceof OutputError) throw fault
        reportFault(file, fault)
        if (output.undo()) count = countBefore
      }
    }
    await output.write(format.end(count))
    return anyDone
  })

  const guarded = format.csv?.guarded ?? 0
  if (guarded > 0)
    warn(
      `xmlsift: ${guarded} ${guarded === 1 ? 'cell' : 'cells'} got a leading ' so as not to run as a formula; --no-escape-formulas turns this off`,
    )
}

export const recordsCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Stream the items of a list template from files of any size',
  example: `xmlsift records '["//product", {"id": "@id"}]' export.xml.gz --format csv -o products.csv`,
  flags: {
    format: { value: 'NAME', help: 'ndjson (the default), json or csv' },
    delimiter: { value: 'CHAR', help: 'For csv: a comma by default; \\t for a tab' },
    'no-header': { help: 'For csv: leave out the names of the columns' },
    'no-escape-formulas': { help: "For csv: put no ' before text that a spreadsheet would run" },
    ...OUTPUT_FLAG,
  },
  run,
}
