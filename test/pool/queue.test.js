// The queue, on threads that answer when a test tells them to.
import { expect, test, vi } from 'vitest'
import { Arrivals } from '../../src/pool/policy.js'
import { Pool } from '../../src/pool/pool.js'

const settle = () => new Promise(setImmediate)

function poolOf(size) {
  const threads = []
  function startThread(finished) {
    const thread = { finished, tasks: [], hasEnded: false }
    // The first task is empty, and tells that the worker has started.
    thread.start = () => thread.answer()
    thread.run = (orders) => new Promise((resolve, reject) => thread.tasks.push({ orders, resolve, reject }))
    thread.inputs = () => thread.tasks.map(({ orders }) => orders.map(({ input }) => input).join(''))
    thread.answer = () => {
      const { orders, resolve } = thread.tasks.shift()
      resolve(orders.map(({ input }) => ({ tape: input })))
      return settle()
    }
    thread.end = async () => {
      thread.hasEnded = true
      for (const { reject } of thread.tasks.splice(0)) reject(new Error('ended'))
    }
    threads.push(thread)
    return thread
  }
  const pool = new Pool(size, size, startThread, () => {})
  const run = (input, ms, signal) =>
    pool.run({ input }, ms, signal).then(
      ({ tape }) => tape,
      (reason) => `stopped: ${reason}`,
    )
  return { pool, threads, run }
}

test('jobs leave in the order that they came, with or without a signal, and short ones together', async () => {
  const { threads, run } = poolOf(1)
  const { signal } = new AbortController()
  const calls = [
    run('a', 9, signal),
    run('b', 9),
    run('c', 0.5, signal),
    run('d', 0.5),
    run('e', 0.5),
    run('f', 9, signal),
  ]
  await threads[0].start()
  const seen = []
  while (threads[0].tasks.length > 0) {
    seen.push(threads[0].inputs()[0])
    await threads[0].answer()
  }
  expect(seen).toEqual(['a', 'b', 'cd', 'e', 'f'])
  expect(await Promise.all(calls)).toEqual([...'abcdef'])
})

test('a burst, which receives no message, still sees that a worker has started', () => {
  const { pool, threads, run } = poolOf(1)
  pool.start(1)
  expect(pool.isReady).toBe(false)
  Atomics.add(threads[0].finished, 0, 1)
  run('a', 1)
  expect([pool.isReady, threads[0].inputs()]).toEqual([true, ['', 'a']])
})

test('an abort ends no worker that is starting, and none that has other jobs', async () => {
  const { pool, threads, run } = poolOf(1)
  const [early, late] = [new AbortController(), new AbortController()]
  const calls = [run('a', 9, early.signal), run('b', 0.5, late.signal), run('c', 0.5)]
  early.abort('early')
  await threads[0].start()
  late.abort('late')
  await new Promise((resolve) => setTimeout(resolve, 20))
  expect([threads[0].inputs(), threads[0].hasEnded]).toEqual([['bc'], false])
  await threads[0].answer()
  expect(await Promise.all(calls)).toEqual(['stopped: early', 'stopped: late', 'c'])
  expect([pool.jobs, pool.bytes, threads.length]).toEqual([0, 0, 1])
})

test('a job that outlasts its abort loses its worker, and the next job gets a new one', async () => {
  const { threads, run } = poolOf(1)
  const controller = new AbortController()
  const calls = [run('a', 9, controller.signal), run('b', 9)]
  await threads[0].start()
  controller.abort('enough')
  await vi.waitFor(() => expect(threads).toHaveLength(2))
  await threads[1].start()
  await threads[1].answer()
  expect([threads[0].hasEnded, ...(await Promise.all(calls))]).toEqual([true, 'stopped: enough', 'b'])
})

test('arrivals tell one caller from a burst and from requests that queue', async () => {
  const arrivals = new Arrivals()
  const inCallback = () => settle().then(() => arrivals.next())
  expect([await inCallback(), await arrivals.next(), await arrivals.next()]).toEqual(['served', 'alone', 'alone'])
  expect([arrivals.next(), arrivals.next()]).toEqual(['alone', 'burst'])
  expect([await inCallback(), await inCallback()]).toEqual(['served', 'served'])
  expect(await Promise.all([inCallback(), inCallback(), inCallback()])).toEqual(['served', 'queued', 'queued'])
})
