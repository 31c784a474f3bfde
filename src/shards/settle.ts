// Verifies receipts in order. From the first that fails, it computes new start states for the shards to read again.

import { unpackError } from '../base/error-data.js'
import { wrongType } from '../base/errors.js'
import type { Boundary, ResumePoint } from '../engine/record-stream.js'
import { prove, relativeStart, sameContext } from '../reading/parallel/proof.js'
import {
  checkMessage,
  type Guess,
  limitOf,
  type Position,
  type ReceiptData,
  type ShardData,
  type Start,
} from './messages.js'
import type { Receipt, Shard } from './types.js'

const shardAt = ({ version, index, plan }: ShardData, start: Start): ShardData => ({ version, index, plan, start })

const hasReadNothing = ({ end, fault }: ReceiptData): boolean => !end && !fault

/** Whether `receipt` is correctly empty, because the previous shard has read past its whole range. */
const isOverrun = (receipt: ReceiptData, byte: number): boolean => hasReadNothing(receipt) && byte > limitOf(receipt)

const sameState = (left: ResumePoint, right: ResumePoint): boolean =>
  left.encoding === right.encoding &&
  left.followsDeclaration === right.followsDeclaration &&
  sameContext(left.boundary.context, right.boundary.context)

const startsAt = ({ start }: ReceiptData, position: Position | Guess): boolean =>
  typeof start === 'object' && start.byte === (position.byte ?? start.byte) && sameState(start, position)

/** Returns the verified end position of `receipt`, or `undefined` if it does not follow from the verified `from`. */
function endOf(receipt: ReceiptData, from: Position | 'start' | 'end'): Position | 'end' | undefined {
  const { start, end, fault } = receipt
  if (from !== 'start' && isOverrun(receipt, from === 'end' ? Infinity : from.byte)) return from
  if (from === 'end' || (from !== 'start' && !startsAt(receipt, from))) return undefined
  if (from === 'start' || !(start as Guess).isGuess) {
    if (fault) throw unpackError(fault)
    return end
  }
  // An error after a guessed start needs a retry, since only a verified start gives the same error as `records`.
  if (!end) return undefined
  const guess = (start as Guess).boundary
  const reached = end === 'end' ? guess : end.boundary
  const boundary = prove(from.boundary, guess, reached, receipt.entityBytes, receipt.maxEntityBytes)
  return boundary && (end === 'end' ? end : { ...end, boundary, records: from.records + end.records })
}

/** Estimates the boundary at which a reader would have ended, had it started at `better` instead of `start`. */
function rebased(end: Boundary, start: Boundary, better: Boundary): Boundary {
  const [before, known] = [start.context, better.context]
  if (sameContext(end.context, before) || before.tags.length !== known.tags.length) return better
  const { prolog, tags } = end.context
  const context = {
    ...end.context,
    prolog: prolog === before.prolog ? known.prolog : prolog,
    tags: tags.map((tag, depth) => (end.openLines[depth] < 0 && tag === before.tags[depth] ? known.tags[depth] : tag)),
  }
  return { ...end, context }
}

/** Estimates the state at the end of `receipt`, assuming that `guess` is the state at its start. */
function guessAfter({ start, end }: ReceiptData, guess: Guess): Guess {
  if (typeof start !== 'object' || typeof end !== 'object') return { ...guess, byte: undefined }
  // After a false cut, such as one inside a comment, the reader's end context cannot be trusted.
  if (start.byte !== (guess.byte ?? start.byte)) return { ...guess, byte: sameState(end, guess) ? end.byte : undefined }
  const boundary = sameState(start, guess) ? end.boundary : rebased(end.boundary, start.boundary, guess.boundary)
  return { ...guess, boundary: relativeStart(boundary), byte: end.byte }
}

/** Returns the first unverified shard, restarted at `from`, and the later ones whose start is probably wrong too. */
function shardsToRetry(unverified: readonly ReceiptData[], from: Position | 'start' | 'end'): ShardData[] {
  const [first, ...rest] = unverified
  if (from === 'end') return unverified.filter((receipt) => !hasReadNothing(receipt)).map((each) => shardAt(each, from))
  const shards = [shardAt(first, from)]
  if (from === 'start' || (first.fault && startsAt(first, from))) return shards

  let guess: Guess = { ...from, boundary: relativeStart(from.boundary), records: 0, isGuess: true }
  if (from.byte <= limitOf(first)) guess = guessAfter(first, guess)
  for (const receipt of rest) {
    if (isOverrun(receipt, guess.byte ?? Infinity)) continue
    if (!startsAt(receipt, guess)) shards.push(shardAt(receipt, guess))
    if ((guess.byte ?? 0) <= limitOf(receipt)) guess = guessAfter(receipt, guess)
  }
  return shards
}

/**
 * Checks the latest receipt of each shard, and returns the shards that must be read again. Once it returns none, the
 * shards' outputs, in order, equal the output of `records`. It throws an error in the input once that is confirmed.
 */
export function settle(receipts: readonly Receipt[]): Shard[] {
  const all = latestReceipts(receipts)
  let position: Position | 'start' | 'end' = 'start'
  for (const [index, receipt] of all.entries()) {
    const next = endOf(receipt, position)
    if (!next) return shardsToRetry(all.slice(index), position)
    position = next
  }
  return []
}

function checkSameJob(receipt: ReceiptData, first: ReceiptData): void {
  const { index, size, plan, job } = receipt
  const mismatch = (reason: string): Error => new RangeError(`the receipt of shard ${index} is from ${reason}`)
  if (size !== plan.size || size !== first.size)
    throw mismatch(`a file of another size: ${size} bytes, not ${size === plan.size ? first.size : plan.size}`)
  if (job !== first.job) throw mismatch(`another template or other options than that of shard ${first.index}`)
  if (plan.count !== first.plan.count || plan.shardBytes !== first.plan.shardBytes)
    throw mismatch(`another split than that of shard ${first.index}`)
}

/** Returns the last receipt of each shard, in order. Throws if one is missing or belongs to another job. */
function latestReceipts(receipts: unknown): ReceiptData[] {
  if (!Array.isArray(receipts)) throw wrongType('receipts', 'an array', receipts)
  const byIndex = new Map<number, ReceiptData>()
  for (const receipt of receipts) {
    if (receipt === undefined || receipt === null) continue
    checkMessage('each receipt', 'readShard', receipt, 'job')
    byIndex.set(receipt.index, receipt)
  }
  const latest = [...byIndex.values()].sort((left, right) => left.index - right.index)
  for (const receipt of latest) checkSameJob(receipt, latest[0])
  for (let index = 0; index < (latest[0]?.plan.count ?? 1); index++)
    if (!byIndex.has(index)) throw new RangeError(`the receipt of shard ${index} is missing`)
  return latest
}
