import { choiceOption } from '../options/checks.js'
import type { FileSource, Source } from '../options/types.js'
import { recordJob } from '../reading/stream/records.js'
import { withInputs } from '../sources/inputs.js'
import type { ListTemplate } from '../template/types.js'
import { findKeyColumnsIn } from '../writers/key-columns.js'
import { planLoad } from './plan.js'
import { runLoad } from './run.js'
import { checkClient } from './session.js'
import type { LoadOptions, PostgresClient } from './types.js'

/**
 * Loads the records of `source` into PostgreSQL in one transaction, with a table for each list of the template.
 * Resolves to the number of rows added or replaced in each table.
 */
export async function load(
  client: PostgresClient,
  source: Source | FileSource,
  template: ListTemplate,
  options: LoadOptions = {},
): Promise<Record<string, number>> {
  return withInputs(source, async (inputs) => {
    checkClient(client)
    let job = recordJob(inputs, template, options)
    if (choiceOption('lists', options.lists ?? 'rows', ['rows', 'columns']) === 'columns')
      job = await findKeyColumnsIn(source, job)
    return (await runLoad(client, planLoad(job.template, options), job)) as Record<string, number>
  })
}
