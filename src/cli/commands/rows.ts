// The commands that stream records into text and tables.

import { printable, quoted } from '../../base/printable.js'
import type { Finding } from '../../explore/types.js'
import { choiceOption } from '../../options/checks.js'
import type { RecordTemplate } from '../../template/compile.js'
import { csvFormat, readCsvSettings } from '../../writers/csv.js'
import { foldsCaseAt } from '../../writers/folder/letter-case.js'
import { TableFiles } from '../../writers/folder/table-files.js'
import { WholeFolder } from '../../writers/output/whole-folder.js'
import { columnNamed, type Table, tablesFor } from '../../writers/tables/schema.js'
import { arrayFormat, jsonFormat, type TextFormat, writeText } from '../../writers/text.js'
import { writeTables } from '../../writers/write.js'
import { type Arguments, asUsage, type Command, UsageError } from '../arguments.js'
import { CSV_FLAGS, csvOptions, OUTPUT_FLAG, RECORD_FLAGS, TABLE_FLAGS } from '../flags.js'
import { recordJobOf } from '../jobs.js'
import { writeTo } from '../output.js'
import { warn } from '../report.js'

function formatFor(args: Arguments, name: string, template: RecordTemplate): TextFormat {
  if (name === 'csv') return asUsage(() => csvFormat(template, csvOptions(args)))
  const stray = Object.keys(CSV_FLAGS).find((flag) => args.has(flag))
  if (stray) throw new UsageError(`--${stray} goes with --format csv`)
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
    const name = asUsage(() => choiceOption('--format', args.text('format') ?? 'ndjson', ['ndjson', 'json', 'csv']))
    const job = await recordJobOf(args, 'good files')
    const format = formatFor(args, name, job.template)
    if (!args.has('format') && !args.has('quiet') && /\.[ct]sv$/i.test(args.text('output') ?? ''))
      warn(`xmlsift: ${args.text('output')} gets NDJSON; for CSV, add --format csv`)
    await writeTo(args, async (output) => {
      await writeText(output, job, format)
      return job.inputs.hasAnyGood && job.warnings.judge()
    })
    job.warnings.print(format.guarded)
  },
}

function duplicateKey({ key }: Table, values: readonly string[]): Finding {
  const told = key.map(({ name }, at) => `${printable(name)} = ${quoted(values[at], 200)}`).join(', ')
  const message = `more than one record has the key ${told}, so no primaryKey is declared; add a column to --key, or leave it out`
  return { code: 'DUPLICATE_KEY', path: '', message }
}

export const tablesCommand: Command = {
  operands: '<template> [files...] -o DIR',
  summary: 'Write a CSV file for each list of a template, linked by keys',
  example: 'xmlsift tables --each //order orders.xml -o orders --key id',
  flags: {
    output: { value: 'DIR', short: 'o', help: 'The folder to write, whole or not at all' },
    ...TABLE_FLAGS,
    'split-by': { value: 'COLUMN', repeats: true, help: "Put each record's rows under DIR/COLUMN=VALUE/" },
    ...CSV_FLAGS,
  },
  async run(args) {
    const name = args.text('output')
    if (!name || name === '-') throw new UsageError('give the folder to write: -o DIR')
    const csv = asUsage(() => readCsvSettings(csvOptions(args)))
    const folder = new WholeFolder(name)
    const job = await recordJobOf(args, 'every file')
    const { template, warnings } = job
    const tables = tablesFor(template, {
      isInferred: args.has('each'),
      name: args.text('name'),
      key: args.list('key'),
      listsAsJson: csv.listsAsJson,
      foldsCase: foldsCaseAt(folder.path) ? 'tables' : undefined,
    })
    const splitBy = [...new Set(args.list('split-by'))].map((column) => columnNamed(tables[0], '--split-by', column))

    const output = new TableFiles(folder, template, tables, splitBy, csv)
    try {
      await writeTables(job, output)
      const repeated = output.repeatedKey()
      const mayBeKept = warnings.judge(repeated && [duplicateKey(tables[0], repeated)])
      warnings.print(mayBeKept ? output.cells.guarded : 0)
      if (mayBeKept) await output.write(!repeated)
    } finally {
      output.close()
    }
  },
}
