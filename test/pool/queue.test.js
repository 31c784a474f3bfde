// The pool, on threads that answer when a test tells them to.
import { afterEach, expect, test, vi } from 'vitest'
import { MAX_BACKLOG, Pool } from '../../src/pool/pool.js'

afterEach(() => vi.useRealTimers())

function poolOf(size, cores = size) {
  const threads = []
  function startThread(finished) {
    const sent = []
    const thread = { finished, hasEnded: false }
    thread.run = (task) => new Promise((resolve, reject) => sent.push({ task, resolve, reject }))
    thread.inputs = () => sent.map(({ task }) => task.input ?? task.kind)
    thread.answer = () => {
      const { task, resolve } = sent.shift()
      resolve({ tape: task.input })
      return new Promise(setImmediate)
    }
    thread.end = async () => {
      thread.hasEnded = true
      for (const { reject } of sent.splice(0)) reject(new Error('ended'))
    }
    threads.push(thread)
    return thread
  }
  const pool = new Pool(size, cores, startThread, () => {})
  const run = (input, signal, work = 2 ** 30) =>
    pool.run({ input }, work, signal).then(
      ({ tape }) => tape,
      (reason) => `stopped: ${reason}`,
    )
  const offer = (input, work = MAX_BACKLOG / 2) => pool.offer(() => ({ input }), work) !== undefined
  return { pool, threads, run, offer }
}

test('queued tasks run one at a time in the order that they came, with or without a signal', async () => {
  const { threads, run } = poolOf(1)
  const { signal } = new AbortController()
  const calls = [run('a', signal), run('b'), run('c', signal), run('d')]
  const seen = []
  while (threads[0].inputs().length > 0) {
    seen.push(threads[0].inputs())
    await threads[0].answer()
  }
  expect(seen).toEqual([['start'], ['a'], ['b'], ['c'], ['d']])
  expect(await Promise.all(calls)).toEqual([...'abcd'])
})

test('a short task without a signal is sent ahead, but not behind one that may be stopped', async () => {
  const { threads, run } = poolOf(1)
  const { signal } = new AbortController()
  for (const input of 'abcSd') run(input, input === 'S' ? signal : undefined, 1)
  const seen = []
  while (threads[0].inputs().length > 0) {
    seen.push(threads[0].inputs().join(''))
    await threads[0].answer()
  }
  expect(seen).toEqual(['start', 'ab', 'bc', 'c', 'S', 'd'])
})

test('each queued task starts a worker, up to the limit', () => {
  const { threads, run } = poolOf(3)
  expect([...'abcd'].map((input) => run(input) && threads.length)).toEqual([1, 2, 3, 3])
})

test('a loop of offers, which receives no message, sees a worker start and finish tasks', () => {
  const { pool, threads, offer } = poolOf(1)
  pool.start(1)
  expect([pool.isReady, offer('a')]).toEqual([false, false])
  Atomics.add(threads[0].finished, 0, 1)
  expect([pool.isReady, offer('b'), offer('c'), offer('d')]).toEqual([true, true, true, false])
  Atomics.add(threads[0].finished, 0, 1)
  expect([offer('e'), offer('f')]).toEqual([true, false])
  expect(threads[0].inputs()).toEqual(['start', 'b', 'c', 'e'])
})

test('an offer neither overtakes a queued task nor waits behind an exclusive one', async () => {
  const { pool, threads, run, offer } = poolOf(1)
  pool.start(1)
  await threads[0].answer()
  expect(offer('a', 1)).toBe(true)
  run('b')
  expect([offer('c', 1), threads[0].inputs()]).toEqual([false, ['a']])
  await threads[0].answer()
  expect([offer('d', 1), threads[0].inputs()]).toEqual([false, ['b']])
})

test('the pool grows by one worker at a time, leaves a core free, and offers to the least busy', async () => {
  const { pool, threads, offer } = poolOf(3)
  const counts = []
  for (const index of [0, 1, 1]) {
    pool.grow()
    pool.grow()
    counts.push(threads.length)
    if (threads[index].inputs().length > 0) await threads[index].answer()
  }
  expect(counts).toEqual([1, 2, 2])
  expect([offer('a', 5), offer('b', 1), offer('c', 1)]).toEqual([true, true, true])
  expect(threads.map((thread) => thread.inputs())).toEqual([['a'], ['b', 'c']])
})

test('an abort ends no worker that is starting, and none whose task ends within the grace', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  const { pool, threads, run } = poolOf(1)
  const [early, late] = [new AbortController(), new AbortController()]
  const calls = [run('a', early.signal), run('b', late.signal), run('c')]
  early.abort('early')
  await threads[0].answer()
  late.abort('late')
  await threads[0].answer()
  vi.advanceTimersByTime(1000)
  expect([threads[0].inputs(), threads[0].hasEnded]).toEqual([['c'], false])
  await threads[0].answer()
  expect(await Promise.all(calls)).toEqual(['stopped: early', 'stopped: late', 'c'])
  expect([pool.pendingTasks, pool.pendingBytes, threads.length]).toEqual([0, 0, 1])
})

test('a task that outlasts its abort loses its worker, and the next task gets a new one', async () => {
  const { threads, run } = poolOf(1)
  const controller = new AbortController()
  const calls = [run('a', controller.signal), run('b')]
  await threads[0].answer()
  controller.abort('enough')
  await vi.waitFor(() => expect(threads).toHaveLength(2))
  await threads[1].answer()
  await threads[1].answer()
  expect([threads[0].hasEnded, ...(await Promise.all(calls))]).toEqual([true, 'stopped: enough', 'b'])
})
