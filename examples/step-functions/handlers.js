// The three steps. Only keys and counts pass through the state machine; shards, receipts and parts lie in S3.
import { randomUUID } from 'node:crypto'
import { readShard, settle, split } from 'xmlsift/shards'
import { getJson, openObject, pin, putJson, putText } from './s3.js'

const AT_ONCE = 32

async function startRound(job, round, shards) {
  const shardsKey = `${job.prefix}/rounds/${round}/shards.json`
  await putJson(shardsKey, shards)
  return { job, round, shardsKey, done: false }
}

/** Takes `{ bucket, key, template, shardBytes? }`. */
export async function splitHandler({ bucket, key, template, shardBytes }) {
  const job = { source: await pin(bucket, key), template, prefix: `jobs/${randomUUID()}` }
  return startRound(job, 1, await split(openObject(job.source), template, { shardBytes }))
}

/** Each attempt writes a part of its own, which is named only beside its receipt. So none can replace another. */
export async function readHandler({ job, round, shard }) {
  const part = `${job.prefix}/attempts/${shard.index}-${randomUUID()}.csv`
  const reading = readShard(openObject(job.source), shard, job.template, { format: 'csv' })
  await putText(part, reading)
  await putJson(`${job.prefix}/rounds/${round}/${shard.index}.json`, { part, receipt: reading.receipt })
}

export async function settleHandler({ job, round, shardsKey }) {
  const folder = `${job.prefix}/rounds`
  const results = round > 1 ? await getJson(`${folder}/${round - 1}/results.json`) : []
  const waiting = (await getJson(shardsKey)).values()
  async function fetchResults() {
    for (const { index } of waiting) results[index] = await getJson(`${folder}/${round}/${index}.json`)
  }
  await Promise.all(Array.from({ length: AT_ONCE }, fetchResults))

  const shards = settle(results.map(({ receipt }) => receipt))
  if (shards.length > 0) {
    await putJson(`${folder}/${round}/results.json`, results)
    return startRound(job, round + 1, shards)
  }
  const manifestKey = `${job.prefix}/manifest.json`
  await putJson(manifestKey, { parts: results.map(({ part }) => part) })
  return { manifestKey, rounds: round, done: true }
}
