import { readCsvSettings } from '../../writers/csv.js'
import { TableFiles } from '../../writers/folder/table-files.js'
import { WholeFolder } from '../../writers/output/whole-folder.js'
import { columnNamed, tablesFor } from '../../writers/tables/schema.js'
import { writeTables } from '../../writers/write.js'
import { type Arguments, asUsage, type Command, UsageError } from '../arguments.js'
import { CSV_FLAGS, csvOptions, TABLE_FLAGS } from '../flags.js'
import { recordJobOf } from '../jobs.js'

async function run(args: Arguments): Promise<void> {
  const name = args.text('output')
  if (!name || name === '-') throw new UsageError('give the folder to write: -o DIR')
  const csv = asUsage(() => readCsvSettings(csvOptions(args)))
  const folder = new WholeFolder(name)
  const job = await recordJobOf(args, 'every file')
  const { template, warnings } = job
  const tables = tablesFor(template, { name: args.text('name'), key: args.list('key'), listsAsJson: csv.listsAsJson })
  const splitBy = [...new Set(args.list('split-by'))].map((column) => columnNamed(tables[0], '--split-by', column))

  const output = new TableFiles(folder, template, tables, splitBy, csv)
  try {
    await writeTables(job, output)
    const mayBeKept = warnings.judge()
    warnings.print(mayBeKept ? output.cells.guarded : 0)
    if (mayBeKept) await output.write()
  } finally {
    output.close()
  }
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
  run,
}
