import { describe } from '../../base/errors.js'
import { withoutControls } from '../../base/printable.js'
import { choiceOption } from '../../options/checks.js'
import { POSTGRES_TYPES } from '../../postgres/column-types.js'
import { readParameters } from '../../postgres/parameters.js'
import { type LoadPlan, planLoad } from '../../postgres/plan.js'
import { runLoad } from '../../postgres/run.js'
import { peer } from '../../postgres/sql.js'
import type { Target } from '../../postgres/targets.js'
import type { LoadOptions } from '../../postgres/types.js'
import type { RecordTemplate } from '../../template/compile.js'
import type { Column } from '../../writers/tables/schema.js'
import { identifier } from '../../writers/tables/sql-names.js'
import { type Arguments, asUsage, type Command, UsageError } from '../arguments.js'
import { infersTemplate, TABLE_FLAGS } from '../flags.js'
import { recordJobOf } from '../jobs.js'
import { standardOutput } from '../output.js'
import { warn } from '../report.js'
import type { Warning } from '../warnings.js'

const IS_URL = /^postgres(ql)?:\/\//

/** Rejects a misplaced or malformed URL without quoting it, since a later message would reveal its password. */
function databaseUrl(args: Arguments): string | undefined {
  if (args.positionals.some((word) => IS_URL.test(word)))
    throw new UsageError('the URL of the database goes after --db')
  const url = args.text('db')
  if (url === undefined) return undefined
  if (!IS_URL.test(url)) throw new UsageError('--db takes a URL: postgres://user@host:5432/database')
  return url
}

function missingColumnWarnings({ table, name, columns }: Target, optionalColumns: readonly Column[]): Warning[] {
  return table.values
    .filter((column) => optionalColumns.includes(column) && !columns.includes(column))
    .map((column) => {
      const hint = withoutControls(`ALTER TABLE ${name} ADD ${identifier(column.name)} ${POSTGRES_TYPES[column.type]}`)
      const problem = `the table ${describe(table.name)} has no column ${describe(column.name)}`
      return { path: '', message: `${problem}, so that is left out; to keep it, ${hint}` }
    })
}

function reportAddedColumns({ table, addedColumns }: Target): void {
  for (const { name } of addedColumns)
    warn(withoutControls(`xmlsift: added the column ${identifier(name)} to the table ${identifier(table.name)}`))
}

async function run(args: Arguments): Promise<void> {
  const url = databaseUrl(args)
  const parameters = asUsage(() => readParameters(url, process.env))
  asUsage(() => choiceOption('--lists', args.text('lists') ?? 'rows', ['rows', 'columns']))
  await peer(import('pg'))
  const options = {
    name: args.text('name'),
    key: args.list('key'),
    mode: args.text('mode') as LoadOptions['mode'],
    deleteWhen: args.text('delete-when'),
    schema: args.text('schema'),
    addColumns: args.has('add-columns'),
  }
  const planFor = (template: RecordTemplate): LoadPlan =>
    asUsage(() => planLoad(template, options, infersTemplate(args)))
  const job = await recordJobOf(args, (template) => planFor(template).tables)
  const plan = planFor(job.template)
  // Tables that earlier releases created for --each lack these columns, so a load must not require them.
  const optionalColumns = plan.tables.flatMap(({ values, key }) =>
    values.filter((column) => /#(name|present)$/.test(column.name) && !key.includes(column)),
  )

  // Loading node:tls would slow every other command.
  const { connect } = await import('../../postgres/connect.js')
  const client = await connect(parameters)
  try {
    let loaded: readonly Target[] = []
    const counts = await runLoad(client, { ...plan, optionalColumns }, job, (targets) => {
      loaded = targets
      return job.warnings.finish(targets.flatMap((target) => missingColumnWarnings(target, optionalColumns)))
    })
    job.warnings.print()
    if (counts && !args.has('quiet')) loaded.forEach(reportAddedColumns)
    for (const [table, rows] of Object.entries(counts ?? {}))
      await standardOutput.write(`${withoutControls(table)}: ${rows} ${rows === 1 ? 'row' : 'rows'}\n`)
  } finally {
    await client.end()
  }
}

export const loadCommand: Command = {
  operands: '<template> [files...]',
  summary: 'Load related tables into PostgreSQL, all or nothing',
  example: 'xmlsift load orders.json changes.xml --key id --mode merge',
  flags: {
    db: { value: 'URL', help: 'postgres://user@host/database; by default, what the PG* variables say' },
    mode: { value: 'HOW', help: 'append (the default), replace, or merge by --key' },
    'delete-when': { value: 'COLUMN', help: 'For merge: delete a record in which this is true' },
    schema: { value: 'NAME', help: 'Where the tables are' },
    'add-columns': { help: 'Add the columns that existing tables lack' },
    lists: { value: 'HOW', help: 'rows (the default), or columns for the keys of a keyed' },
    ...TABLE_FLAGS,
  },
  run,
}
