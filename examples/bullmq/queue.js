import { createReadStream, statSync } from 'node:fs'

export const QUEUE = 'xmlsift-shards'

// ioredis reads all of the URL: TLS for rediss://, the user, the password and the database.
const url = process.env.REDIS_URL ?? 'redis://127.0.0.1:6379'
if (!/^rediss?:\/\//.test(url)) throw new Error('REDIS_URL must start with redis:// or rediss://')
export const connection = { url }

/** Every worker has to reach the file, and the output folder, by the same path. */
export const openFile = (path) => ({
  size: statSync(path).size,
  read: (start, end) => createReadStream(path, { start, end: end - 1, highWaterMark: 2 ** 20 }),
})

/** One round: a job for each shard, under one that settles them. Adding the same round again adds nothing. */
export function flowFor(task, round, shards, earlier) {
  const options = (name) => ({
    jobId: `${task.id}-${round}-${name}`,
    attempts: 3,
    backoff: { type: 'exponential', delay: 1000 },
    removeOnComplete: { age: 24 * 3600 },
  })
  return {
    name: 'settle',
    queueName: QUEUE,
    data: { task, round, earlier },
    opts: options('settle'),
    children: shards.map((shard) => ({
      name: 'read',
      queueName: QUEUE,
      data: { task, shard },
      opts: { ...options(shard.index), failParentOnFailure: true },
    })),
  }
}
