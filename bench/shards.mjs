// One large file in shards, on worker processes that are already running, as a queue's are.
import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { openAsBlob, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { settle, split } from 'xmlsift/shards'
import { command, NARROW, timeOf, writeCatalog } from './big-file.mjs'
import { size, time, times } from './format.mjs'
import { compare } from './measure.mjs'

const template = ['catalog/product', NARROW]

async function runJob(path, workers) {
  const blob = await openAsBlob(path)
  const job = { bytesRead: 0, parts: [], size: blob.size }
  const read = (start, end) => {
    job.bytesRead += end - start
    return blob.slice(start, end).arrayBuffer()
  }
  const receipts = []
  async function serve(worker, queue) {
    for (const shard of queue) {
      job.parts[shard.index] = `${path}.${shard.index}.csv`
      worker.send({ path, shard, template, part: job.parts[shard.index] })
      const [{ receipt, bytesRead }] = await once(worker, 'message')
      receipts.push(receipt)
      job.bytesRead += bytesRead
    }
  }
  const start = performance.now()
  let todo = await split({ size: blob.size, read }, template, { shardBytes: 2 ** 26 })
  for (; todo.length > 0; todo = settle(receipts)) {
    const queue = todo.values()
    await Promise.all(workers.map((worker) => serve(worker, queue)))
  }
  return { ...job, ms: performance.now() - start }
}

export async function shards(folder) {
  const [path, whole] = [writeCatalog(folder), join(folder, 'out.csv')]
  const workers = [0, 1].map(() => fork(new URL('shard-worker.mjs', import.meta.url)))
  try {
    await Promise.all(workers.map((worker) => once(worker, 'message')))
    const job = await runJob(path, workers)
    timeOf(command(['records', JSON.stringify(template), path, '--format', 'csv']), whole)
    assert.ok(Buffer.concat(job.parts.map((part) => readFileSync(part))).equals(readFileSync(whole)), 'the CSV differs')
    const { ms, ratios } = await compare([workers, workers.slice(1)], async (side) => (await runJob(path, side)).ms, 9)
    const twice = `${((job.bytesRead / job.size - 1) * 100).toFixed(2)}%`
    return [
      ['Shards of 64 MiB', 'Two processes', 'One process', 'Read twice'],
      [`${job.parts.length} of ${size(job.size)}`, time(ms), times(ratios[0]), twice],
    ]
  } finally {
    for (const worker of workers) worker.kill()
  }
}
