import { onAbort } from '../base/abort.js'
import { checkSignal } from '../base/errors.js'
import { Review } from '../explore/review.js'
import type { RecordJob } from '../reading/stream/records.js'
import { writeTables } from '../writers/write.js'
import { Copier } from './copier.js'
import { type Destination, directly, InexactNumber, needsEveryDigit } from './copy.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { advanceSequences, checkSnapshot, completeKeys } from './keys.js'
import { merge } from './merge.js'
import type { LoadPlan } from './plan.js'
import { checkDeleted } from './row-security.js'
import { inTransaction, type Session } from './session.js'
import { peer } from './sql.js'
import { insertion, Mover, stage, stageOf, together } from './staging.js'
import { areTangled, type Load, prepareTargets, type Target } from './targets.js'
import type { PostgresClient } from './types.js'

/** TRUNCATE would hold readers up, and show some of them an empty table. */
async function empty({ session, targets }: Load, isTangled: boolean): Promise<void> {
  const moves = targets
    .toReversed()
    .map((target) => ({ target, sql: (when: string) => `DELETE FROM ${target.name} WHERE ${when}` }))
  for (const move of isTangled ? [together(moves)] : moves) await session.run(move.sql('true'))
  for (const { target, sql } of moves) await checkDeleted(session, target, target.name, sql('true'))
}

/** A number does not show that a fraction has lost digits. Only the engine, which has its text, can tell. */
function checkingDigits({ observer, template, settings }: RecordJob, targets: readonly Target[]): Review | undefined {
  let review = observer as Review | undefined
  for (const target of targets)
    for (const column of target.table.values) {
      if (column.type !== 'number' || !target.columns.includes(column) || !needsEveryDigit(target, column)) continue
      review ??= new Review(template, settings, { sampleBytes: 0, surveysAllFiles: false })
      review.failOnLostDigits(column.path, (text) => {
        throw new InexactNumber(target.table, column, text).placed()
      })
    }
  return review
}

/** Loads all the inputs in one transaction. Gives the rows of each table, unless the load was not to be kept. */
export async function runLoad(
  client: PostgresClient,
  plan: LoadPlan,
  job: RecordJob,
  mayBeKept: (targets: readonly Target[]) => boolean = () => true,
): Promise<Record<string, number> | undefined> {
  const { signal } = job
  await peer(loadCopyStreams())
  checkSignal(signal)
  // A failure of the database also ends the wait for a source.
  const stop = new AbortController()
  const fail = (reason: unknown): void => stop.abort(reason)
  const stopListening = signal && onAbort(signal, () => fail(signal.reason))

  async function work(session: Session): Promise<Record<string, number> | undefined> {
    const targets = await prepareTargets(session, plan)
    const load = { session, plan, targets }
    await checkSnapshot(load)
    const isTangled = await areTangled(load)
    const isStaged = plan.mode === 'merge' || isTangled || targets.some(({ takesCopy }) => !takesCopy)
    if (plan.mode === 'replace') await empty(load, isTangled)
    const destinations: Destination[] = []
    for (const target of targets) destinations.push(isStaged ? await stage(load, target) : directly(target))

    const copier = new Copier(job.template, load, destinations, isStaged)
    const observer = checkingDigits(job, targets)
    await writeTables({ ...job, observer, signal: stop.signal }, copier)
      .then(() => copier.flush())
      .finally(() => copier.abandon())
    observer?.checkDigits()
    if (!mayBeKept(targets)) return undefined

    const mover = new Mover(load, copier, isTangled)
    let { counts } = copier
    if (plan.mode === 'merge') counts = await merge(mover)
    else if (isStaged) await mover.runAll(targets.map((target) => insertion(target)))
    if (isStaged) await session.run(`DROP TABLE ${targets.map(stageOf).join(', ')}`)
    await completeKeys(load)
    checkSignal(stop.signal)
    await advanceSequences(load)
    return Object.fromEntries(plan.tables.map(({ name, index }) => [name, counts[index]]))
  }
  return inTransaction(client, fail, work).finally(stopListening)
}
