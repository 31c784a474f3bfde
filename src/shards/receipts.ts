import { wrongType } from '../base/errors.js'
import { checkMessage, type FullReceipt } from './messages.js'

function checkAlike(receipt: FullReceipt, first: FullReceipt): void {
  const { index, size, plan, job } = receipt
  const refusal = (reason: string): Error => new RangeError(`the receipt of shard ${index} is from ${reason}`)
  if (size !== plan.size || size !== first.size)
    throw refusal(`a file of another size: ${size} bytes, not ${size === plan.size ? first.size : plan.size}`)
  if (job !== first.job) throw refusal(`another template or other options than that of shard ${first.index}`)
  if (plan.count !== first.plan.count || plan.shardBytes !== first.plan.shardBytes)
    throw refusal(`another split than that of shard ${first.index}`)
}

/** The last receipt of each index, in order. They have to be all those of one job. */
export function latestReceipts(receipts: unknown): FullReceipt[] {
  if (!Array.isArray(receipts)) throw wrongType('receipts', 'an array', receipts)
  const byIndex = new Map<number, FullReceipt>()
  for (const receipt of receipts) {
    if (receipt === undefined || receipt === null) continue
    checkMessage('each receipt', 'readShard', receipt, 'job')
    byIndex.set(receipt.index, receipt)
  }
  const latest = [...byIndex.values()].sort((left, right) => left.index - right.index)
  for (const receipt of latest) checkAlike(receipt, latest[0])
  for (let index = 0; index < (latest[0]?.plan.count ?? 1); index++)
    if (!byIndex.has(index)) throw new RangeError(`the receipt of shard ${index} is missing`)
  return latest
}
