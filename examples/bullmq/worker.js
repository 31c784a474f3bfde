// node worker.js: run one for each core, on any number of machines.
import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { link, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { FlowProducer, UnrecoverableError, Worker } from 'bullmq'
import { readShard, settle } from 'xmlsift/shards'
import { connection, flowFor, openFile, QUEUE } from './queue.js'

const flows = new FlowProducer({ connection })

/** Each attempt writes a file of its own, which is named only beside its receipt. So none can replace another. */
async function read({ data: { task, shard } }) {
  const attempt = join(task.drafts, `${shard.index}-${randomUUID()}`)
  const reading = readShard(openFile(task.file), shard, task.template, { format: 'csv' })
  console.log(`reading shard ${shard.index}`)
  await pipeline(reading, createWriteStream(attempt, { flush: true }))
  return { attempt, receipt: reading.receipt }
}

const MARK = '.job'
const isPublished = async (task) => (await readFile(join(task.output, MARK), 'utf8').catch(() => '')) === task.id

/** The folder appears whole, by one rename. Its mark tells a later attempt that it is this task's, and no other's. */
async function publish(task, results) {
  if (await isPublished(task)) return
  const folder = join(task.drafts, `proved-${randomUUID()}`)
  await mkdir(folder)
  await writeFile(join(folder, MARK), task.id, { flush: true })
  for (const [index, { attempt }] of results.entries())
    await link(attempt, join(folder, `part-${String(index).padStart(6, '0')}.csv`))
  try {
    await rename(folder, task.output)
  } catch (error) {
    if (await isPublished(task)) return
    throw new UnrecoverableError(`cannot make ${task.output} (${error.code}); the parts are kept in ${folder}`)
  }
}

async function settleRound(job) {
  const { task, round, earlier } = job.data
  const results = [...earlier]
  for (const result of Object.values(await job.getChildrenValues())) results[result.receipt.index] = result
  let shards
  try {
    shards = settle(results.map(({ receipt }) => receipt))
  } catch (error) {
    // The file is broken, and would be on the next attempt too.
    throw new UnrecoverableError(error.message)
  }
  if (shards.length > 0) return { next: (await flows.add(flowFor(task, round + 1, shards, results))).job.id }
  await publish(task, results)
  await rm(task.drafts, { recursive: true, force: true })
  return { parts: results.length, rounds: round }
}

// A job whose worker has been silent for this long goes to another.
const lockDuration = Number(process.env.LOCK_MS ?? 30_000)
const worker = new Worker(QUEUE, (job) => (job.name === 'read' ? read(job) : settleRound(job)), {
  connection,
  lockDuration,
  stalledInterval: lockDuration,
  maxStalledCount: 3,
})
worker.on('error', (error) => console.error(error.message))
worker.on('failed', (job, error) => console.error(`${job?.id}: ${error.message}`))
await worker.waitUntilReady()
console.log('ready')
