import { readOnInvalid, readSettings, readSignal } from '../options/settings.js'
import type { Source } from '../options/types.js'
import { OpenSource } from '../sources/source.js'
import { compileForRecords } from '../template/compile.js'
import type { ListTemplate } from '../template/types.js'
import { planLoad } from './plan.js'
import { runLoad } from './run.js'
import { checkClient } from './session.js'
import type { LoadOptions, PostgresClient } from './types.js'

/**
 * Loads the records of `source` into a table for each list of the template, all or nothing. Gives how many rows each
 * table has had added or replaced.
 */
export async function load(
  client: PostgresClient,
  source: Source,
  template: ListTemplate,
  options: LoadOptions = {},
): Promise<Record<string, number>> {
  const open = new OpenSource(source)
  try {
    checkClient(client)
    const settings = readSettings(options)
    const plan = planLoad(compileForRecords(template, settings), settings, options)
    const input = { source: open, onInvalid: readOnInvalid(options) }
    const counts = await runLoad(client, plan, (read) => read(input).then(() => true), readSignal(options))
    return counts as Record<string, number>
  } finally {
    // What has happened to the database is the thing to tell.
    await open.close().catch(() => {})
  }
}
