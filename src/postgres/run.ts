import { onAbort } from '../abort.js'
import { eachRecord, type RecordInput } from '../tables/each-record.js'
import { Copier } from './copier.js'
import type { Destination } from './copy.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { merge, stage } from './merge.js'
import { peer } from './peers.js'
import type { LoadPlan } from './plan.js'
import { listOf } from './sql.js'
import { completeKeys, prepareTargets } from './targets.js'
import { inTransaction } from './transaction.js'
import type { PostgresClient } from './types.js'

/** Passes each input to `read`, and returns whether the load may be kept. */
export type Inputs = (read: (input: RecordInput) => Promise<void>) => Promise<boolean>

/** Loads all the inputs in one transaction. Gives the rows of each table, unless the load was not to be kept. */
export async function runLoad(
  client: PostgresClient,
  plan: LoadPlan,
  inputs: Inputs,
  signal?: AbortSignal,
): Promise<Record<string, number> | undefined> {
  await peer(loadCopyStreams())
  signal?.throwIfAborted()
  // A failure of the database also ends the wait for a source.
  const stop = new AbortController()
  const fail = (reason: unknown): void => stop.abort(reason)
  const stopListening = signal && onAbort(signal, () => fail(signal.reason))

  async function work(): Promise<Record<string, number> | undefined> {
    const targets = await prepareTargets(client, plan)
    // TRUNCATE would hold readers up, and show some of them an empty table.
    if (plan.mode === 'replace') for (const { name } of targets.toReversed()) await client.query(`DELETE FROM ${name}`)
    const destinations: Destination[] = []
    for (const target of targets)
      destinations.push(
        plan.mode === 'merge'
          ? await stage(client, target)
          : { target, into: `${target.name} (${listOf(target.columns)})` },
      )

    const copier = new Copier(client, plan, destinations, fail)
    const mayBeKept = await inputs(async (input) => {
      await eachRecord({ ...input, signal: stop.signal }, plan.template, plan.settings, copier)
      await copier.flush()
    }).finally(() => copier.abandon())
    if (!mayBeKept) return undefined

    const counts = plan.mode === 'merge' ? await merge(client, targets) : copier.counts
    await completeKeys(client, targets, plan)
    stop.signal.throwIfAborted()
    return Object.fromEntries(plan.tables.map(({ name, index }) => [name, counts[index]]))
  }
  return inTransaction(client, fail, work).finally(stopListening)
}
