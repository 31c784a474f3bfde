import { onAbort } from '../base/abort.js'
import { checkSignal } from '../base/errors.js'
import { Review } from '../explore/review.js'
import type { RecordJob } from '../reading/stream/records.js'
import { writeTables } from '../writers/write.js'
import { Copier } from './copier.js'
import { type Destination, directDestination, InexactNumber, needsEveryDigit } from './copy.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { advanceSequences, checkSnapshot, completeKeys } from './keys.js'
import { merge } from './merge.js'
import type { LoadPlan } from './plan.js'
import { checkDeleted } from './row-security.js'
import { inTransaction, type Session } from './session.js'
import { peer } from './sql.js'
import { combine, insertion, StatementRunner, stage, stageOf } from './staging.js'
import { hasCrossReferences, type Load, prepareTargets, type Target } from './targets.js'
import type { PostgresClient } from './types.js'

/** Uses DELETE, because TRUNCATE would block readers and show some of them an empty table. */
async function deleteAllRows({ session, targets }: Load, hasCrossRefs: boolean): Promise<void> {
  const statements = targets
    .toReversed()
    .map((target) => ({ target, sql: (when: string) => `DELETE FROM ${target.name} WHERE ${when}` }))
  for (const each of hasCrossRefs ? [combine(statements)] : statements) await session.run(each.sql('true'))
  for (const { target, sql } of statements) await checkDeleted(session, target, target.name, sql('true'))
}

/** Has the engine report numbers that lose digits. Only it sees their text; the parsed value shows no loss. */
function precisionReview({ observer, template, settings }: RecordJob, targets: readonly Target[]): Review | undefined {
  let review = observer as Review | undefined
  for (const target of targets)
    for (const column of target.table.values) {
      if (column.type !== 'number' || !target.columns.includes(column) || !needsEveryDigit(target, column)) continue
      review ??= new Review(template, settings, { sampleBytes: 0, surveysAllFiles: false })
      review.failOnLostDigits(column.path, (text) => {
        throw new InexactNumber(target.table, column, text).locate()
      })
    }
  return review
}

/** Loads all inputs in one transaction. Returns each table's row count, or `undefined` if `shouldCommit` declines. */
export async function runLoad(
  client: PostgresClient,
  plan: LoadPlan,
  job: RecordJob,
  shouldCommit: (targets: readonly Target[]) => boolean = () => true,
): Promise<Record<string, number> | undefined> {
  const { signal } = job
  await peer(loadCopyStreams())
  checkSignal(signal)
  // A database failure must also abort a read that is waiting for the source.
  const stop = new AbortController()
  const fail = (reason: unknown): void => stop.abort(reason)
  const stopListening = signal && onAbort(signal, () => fail(signal.reason))

  async function work(session: Session): Promise<Record<string, number> | undefined> {
    const targets = await prepareTargets(session, plan)
    const load = { session, plan, targets }
    await checkSnapshot(load)
    const hasCrossRefs = await hasCrossReferences(load)
    const isStaged = plan.mode === 'merge' || hasCrossRefs || targets.some(({ takesCopy }) => !takesCopy)
    if (plan.mode === 'replace') await deleteAllRows(load, hasCrossRefs)
    const destinations: Destination[] = []
    for (const target of targets) destinations.push(isStaged ? await stage(load, target) : directDestination(target))

    const copier = new Copier(job.template, load, destinations, isStaged)
    const observer = precisionReview(job, targets)
    await writeTables({ ...job, observer, signal: stop.signal }, copier)
      .then(() => copier.flush())
      .finally(() => copier.abandon())
    observer?.checkDigits()
    if (!shouldCommit(targets)) return undefined

    const runner = new StatementRunner(load, copier, hasCrossRefs)
    let { counts } = copier
    if (plan.mode === 'merge') counts = await merge(runner)
    else if (isStaged) await runner.runAll(targets.map((target) => insertion(target)))
    if (isStaged) await session.run(`DROP TABLE ${targets.map(stageOf).join(', ')}`)
    await completeKeys(load)
    checkSignal(stop.signal)
    await advanceSequences(load)
    return Object.fromEntries(plan.tables.map(({ name, index }) => [name, counts[index]]))
  }
  return inTransaction(client, fail, work).finally(stopListening)
}
