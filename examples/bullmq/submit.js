// node submit.js FILE TEMPLATE OUTPUT [SHARD_BYTES]: turns FILE into a new folder of CSV parts.
import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { FlowProducer, Queue, QueueEvents } from 'bullmq'
import { split } from 'xmlsift/shards'
import { connection, flowFor, openFile, QUEUE } from './queue.js'

const [file, templateFile, output, shardBytes] = process.argv.slice(2)
if (!output) throw new Error('usage: node submit.js FILE TEMPLATE OUTPUT [SHARD_BYTES]')
if (existsSync(output)) throw new Error(`${output} is there already`)

const id = randomUUID()
const template = JSON.parse(readFileSync(templateFile, 'utf8'))
const task = { id, template, file: resolve(file), output: resolve(output), drafts: `${resolve(output)}.${id}` }
const shards = await split(openFile(task.file), template, { shardBytes: shardBytes && Number(shardBytes) })
mkdirSync(task.drafts, { recursive: true })

const flows = new FlowProducer({ connection })
const queue = new Queue(QUEUE, { connection })
const events = new QueueEvents(QUEUE, { connection })
try {
  await events.waitUntilReady()
  let result = { next: (await flows.add(flowFor(task, 1, shards, []))).job.id }
  while (result.next) result = await (await queue.getJob(result.next)).waitUntilFinished(events)
  // The task is done, so no attempt needs the mark any more.
  rmSync(join(task.output, '.job'))
  console.log(`${output}: ${result.parts} parts, in ${result.rounds} round(s)`)
} catch (error) {
  const isProved = existsSync(task.drafts) && readdirSync(task.drafts).some((name) => name.startsWith('proved-'))
  if (!isProved) rmSync(task.drafts, { recursive: true, force: true })
  console.error(`${file}: ${error.message}`)
  process.exitCode = 1
} finally {
  await Promise.all([flows.close(), queue.close(), events.close()])
}
