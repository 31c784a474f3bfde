import { onAbort } from '../base/abort.js'
import { checkSignal } from '../base/errors.js'
import { Review } from '../explore/review.js'
import { readOnInvalid, readSettings, readSignal } from '../options/settings.js'
import type { Source } from '../options/types.js'
import { OpenSource } from '../sources/source.js'
import { compileForRecords } from '../template/compile.js'
import type { ListTemplate } from '../template/types.js'
import { eachRecord, type RecordInput } from '../writers/write.js'
import { Copier } from './copier.js'
import { type Destination, directly, InexactNumber, needsEveryDigit } from './copy.js'
import { loadCopyStreams } from './copy-streams.node.js'
import { advanceSequences, checkSnapshot, completeKeys } from './keys.js'
import { merge } from './merge.js'
import { type LoadPlan, planLoad } from './plan.js'
import { checkClient, inTransaction, type Session } from './session.js'
import { explained, peer, placeOf } from './sql.js'
import { insertion, Mover, stage, stageOf, together } from './staging.js'
import { areTangled, prepareTargets, type Target } from './targets.js'
import type { LoadOptions, PostgresClient } from './types.js'

/** Passes each input to `read`, and returns whether the load may be kept. */
export type Inputs = (read: (input: RecordInput) => Promise<void>) => Promise<boolean>

/** TRUNCATE would hold readers up, and show some of them an empty table. */
async function empty(session: Session, targets: readonly Target[], isTangled: boolean): Promise<void> {
  const moves = targets
    .toReversed()
    .map((target) => ({ target, sql: (when: string) => `DELETE FROM ${target.name} WHERE ${when}` }))
  for (const move of isTangled ? [together(moves)] : moves) await session.run(move.sql('true'))
}

/** A number does not show that a fraction has lost digits. Only the engine, which has its text, can tell. */
function watchingDigits(given: Review | undefined, plan: LoadPlan, targets: readonly Target[]): Review | undefined {
  let review = given
  for (const target of targets)
    for (const column of target.table.values) {
      if (column.type !== 'number' || !target.columns.includes(column) || !needsEveryDigit(target, column)) continue
      review ??= new Review(plan.template, plan.settings, { sampleBytes: 0, checksAll: false })
      review.insistOnDigits(column.path, (text) => {
        throw explained(placeOf(target.table, undefined, column.name), new InexactNumber(target.table, column, text))
      })
    }
  return review
}

/** Loads all the inputs in one transaction. Gives the rows of each table, unless the load was not to be kept. */
export async function runLoad(
  client: PostgresClient,
  plan: LoadPlan,
  inputs: Inputs,
  signal?: AbortSignal,
): Promise<Record<string, number> | undefined> {
  await peer(loadCopyStreams())
  checkSignal(signal)
  // A failure of the database also ends the wait for a source.
  const stop = new AbortController()
  const fail = (reason: unknown): void => stop.abort(reason)
  const stopListening = signal && onAbort(signal, () => fail(signal.reason))

  async function work(session: Session): Promise<Record<string, number> | undefined> {
    const targets = await prepareTargets(session, plan)
    await checkSnapshot(session, targets, plan)
    const isTangled = await areTangled(session, targets)
    const isStaged = plan.mode === 'merge' || isTangled
    if (plan.mode === 'replace') await empty(session, targets, isTangled)
    const destinations: Destination[] = []
    for (const target of targets) destinations.push(isStaged ? await stage(session, target, plan) : directly(target))

    const copier = new Copier(session, plan, destinations, isStaged, fail)
    const mayBeKept = await inputs(async (input) => {
      const observer = watchingDigits(input.observer, plan, targets)
      copier.beginInput(input.name)
      await eachRecord({ ...input, observer, signal: stop.signal }, plan.template, plan.settings, copier)
      observer?.checkDigits()
      await copier.flush()
    }).finally(() => copier.abandon())
    if (!mayBeKept) return undefined

    const mover = new Mover(session, targets, copier)
    let { counts } = copier
    if (plan.mode === 'merge') counts = await merge(mover, isTangled)
    else if (isStaged)
      await mover.runAll(
        targets.map((target) => insertion(target)),
        isTangled,
      )
    if (isStaged) await session.run(`DROP TABLE ${targets.map(stageOf).join(', ')}`)
    await completeKeys(session, targets, plan)
    checkSignal(stop.signal)
    await advanceSequences(session, targets)
    return Object.fromEntries(plan.tables.map(({ name, index }) => [name, counts[index]]))
  }
  return inTransaction(client, fail, work).finally(stopListening)
}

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
