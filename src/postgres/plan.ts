// Validates the options of a load and derives its tables, before any query is sent.
import { describe, templateError } from '../base/errors.js'
import { booleanOption, choiceOption, listOption, textOption } from '../options/checks.js'
import type { RecordTemplate } from '../template/compile.js'
import { scalarType } from '../template/declared-types.js'
import { type Column, columnNamed, type Table, tablesFor, type ValueColumn } from '../writers/tables/schema.js'
import { bytesOf, MAX_NAME_BYTES, shortened } from './short-names.js'
import type { LoadOptions } from './types.js'

const MODES = ['append', 'replace', 'merge'] as const
const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid']

export interface LoadPlan {
  readonly tables: readonly Table[]
  readonly mode: (typeof MODES)[number]
  readonly deleteWhen: ValueColumn | undefined
  readonly schema: string | undefined
  readonly addsColumns: boolean
  /** Columns that an existing table may lack. The caller must warn the user about those that it does lack. */
  readonly optionalColumns?: readonly Column[]
}

const optionalText = (name: string, value: unknown): string | undefined =>
  value === undefined ? undefined : textOption(name, value)

/** PostgreSQL silently truncates a long name, which could make two names collide. */
function checkName(what: string, name: string): void {
  const size = bytesOf(name).length
  if (size === 0 || size > MAX_NAME_BYTES || !name.isWellFormed())
    throw templateError('', `the ${what} ${describe(name)} has a name of ${size} bytes, and PostgreSQL takes 1 to 63`)
}

export function planLoad(template: RecordTemplate, options: LoadOptions, isInferred = false): LoadPlan {
  const mode = choiceOption('mode', options.mode ?? 'append', MODES)
  const names = typeof options.key === 'string' ? [options.key] : listOption('key', options.key)
  const key = names.map((name) => textOption('each name in key', name))
  if (mode === 'merge' && key.length === 0) throw new RangeError('the mode merge needs a key')
  const flag = optionalText('deleteWhen', options.deleteWhen)
  if (flag !== undefined && mode !== 'merge') throw new RangeError('deleteWhen goes with the mode merge')

  const addsColumns = booleanOption('addColumns', options.addColumns, false)
  const name = optionalText('name', options.name)
  if (name !== undefined) checkName('table', name)

  const tables = tablesFor(template, {
    isInferred,
    name,
    key,
    listsAsJson: false,
    reservedColumns: SYSTEM_COLUMNS,
    shorten: shortened,
  })
  const deleteWhen = flag === undefined ? undefined : columnNamed(tables[0], 'deleteWhen', flag)
  if (deleteWhen && scalarType(deleteWhen.type) !== 'boolean' && deleteWhen.shape.kind !== 'field')
    throw templateError(
      '',
      `deleteWhen names ${describe(flag)}, which is no boolean: write one, as in @action = "delete"`,
    )
  const schema = optionalText('schema', options.schema)
  if (schema !== undefined) checkName('schema', schema)
  for (const table of tables) {
    checkName('table', table.name)
    for (const column of table.columns) checkName('column', column.name)
  }
  return { tables, mode, deleteWhen, schema, addsColumns }
}
