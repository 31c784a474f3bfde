import { describe } from '../../base/errors.js'
import { printable, quoted } from '../../base/printable.js'
import type { Finding } from '../../explore/types.js'
import { isWindows } from '../../sources/windows-paths.js'
import type { RecordTemplate } from '../../template/compile.js'
import { readCsvSettings } from '../../writers/csv.js'
import { TABLES_OWNER } from '../../writers/folder/data-package.js'
import { foldsCaseAt } from '../../writers/folder/letter-case.js'
import type { Database } from '../../writers/folder/sql/database.js'
import { DUCKDB } from '../../writers/folder/sql/duckdb.js'
import { SQLITE } from '../../writers/folder/sql/sqlite.js'
import { checkTables } from '../../writers/folder/sql/typed-tables.js'
import { TableFiles } from '../../writers/folder/table-files.js'
import { AtomicFolder } from '../../writers/output/atomic-folder.js'
import { columnsNamed, type Table, tablesFor } from '../../writers/tables/schema.js'
import { writeTables } from '../../writers/write.js'
import { type Arguments, asUsage, type Command, UsageError } from '../arguments.js'
import { CSV_FLAGS, csvOptions, infersTemplate, TABLE_FLAGS } from '../flags.js'
import { typingFlag } from '../inference.js'
import { recordJobOf } from '../jobs.js'

function databaseOf(args: Arguments): Database | undefined {
  const name = args.text('sql')
  if (name === undefined) return undefined
  const database = [SQLITE, DUCKDB].find((each) => each.name.toLowerCase() === name.toLowerCase())
  if (!database)
    throw new UsageError(`--sql takes sqlite or duckdb, not ${describe(name)}; for PostgreSQL, use xmlsift load`)
  const other = ['delimiter', 'quote', 'bom', 'no-header'].find((flag) => args.has(flag))
  if (other) throw new UsageError(`--sql writes the CSV that its load.sql reads, so leave out --${other}`)
  return database
}

function duplicateKeyFinding({ key }: Table, values: readonly string[]): Finding {
  const keyText = key.map(({ name }, at) => `${printable(name)} = ${quoted(values[at], 200)}`).join(', ')
  const message = `more than one record has the key ${keyText}, so no primaryKey is declared; add a column to --key, or leave it out`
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
    sql: { value: 'DATABASE', help: 'Also write load.sql, for sqlite or duckdb' },
    ...CSV_FLAGS,
  },
  async run(args) {
    const name = args.text('output')
    if (!name || name === '-') throw new UsageError('give the folder to write: -o DIR')
    const database = databaseOf(args)
    const csv = asUsage(() => readCsvSettings({ ...csvOptions(args), ...(database && { escapeFormulas: false }) }))
    const folder = new AtomicFolder(name, TABLES_OWNER)
    const system = { foldsCase: foldsCaseAt(folder.path), hasDevices: isWindows() }
    const isInferred = infersTemplate(args)
    const tablesOf = (template: RecordTemplate): Table[] =>
      tablesFor(template, {
        isInferred,
        name: args.text('name'),
        key: args.list('key'),
        listsAsJson: csv.listsAsJson,
        foldsCase: database ? 'tables and columns' : system.foldsCase ? 'tables' : undefined,
      })
    const job = await recordJobOf(args, tablesOf)
    const { template, warnings } = job
    const tables = tablesOf(template)
    if (database) checkTables(tables, database)
    const splitBy = columnsNamed(tables[0], '--split-by', args.list('split-by'))

    const sql = database && { database, infersTypes: isInferred && !typingFlag(args) }
    const output = new TableFiles(folder, template, tables, splitBy, csv, sql)
    try {
      await writeTables(job, output)
      const repeated = output.repeatedKey()
      const keepsOutput = warnings.finish(repeated && [duplicateKeyFinding(tables[0], repeated)])
      warnings.print(keepsOutput ? output.cells.guarded : 0)
      if (keepsOutput) await output.write(system, !repeated)
    } finally {
      output.close()
    }
  },
}
