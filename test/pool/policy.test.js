import { expect, test } from 'vitest'
import { Cost } from '../../src/pool/cost.js'
import { MOST_QUEUED_BYTES, Policy } from '../../src/pool/policy.js'

/** A policy on a clock that moves only by the jobs that run here, and by `wait`. */
function simulation() {
  let now = 0
  const policy = new Policy(() => now)
  const wait = (ms) => {
    now += ms
    policy.turn()
  }
  function place({ hop = 0.1, ...call }, { ahead = 0, ...pool } = {}) {
    const onWorker = policy.belongsOnWorker(
      { size: 300_000, ms: 1, arrival: 'queued', mustBeStoppable: false, hopMs: () => hop, ...call },
      { threads: 2, jobs: 0, soloJobs: 0, bytes: 0, aheadMs: () => ahead, ...pool },
    )
    if (!onWorker) now += call.ms ?? 1
    return onWorker
  }
  const countOnWorker = (calls, call, pool) =>
    Array.from({ length: calls }, () => place(call, pool)).filter(Boolean).length
  return { wait, place, countOnWorker }
}

test.each([
  ['one caller who awaits each call', { arrival: 'alone', ms: 30 }],
  ['short requests that never queue', { arrival: 'served' }],
  ['jobs that cost less than the hop', { arrival: 'burst', hop: 1.5 }],
  ['jobs whose cost is not known yet', { ms: undefined }],
])('%s: never a worker', (_, call) => expect(simulation().countOnWorker(500, call)).toBe(0))

test.each([
  ['a burst', { arrival: 'burst' }, 25],
  ['requests that queue', { arrival: 'queued' }, 25],
  ['long requests, one at a time', { arrival: 'served', ms: 30 }, 1],
])('%s: workers once 20 ms have gone by', (_, call, here) =>
  expect(simulation().countOnWorker(100, call)).toBe(100 - here),
)

test('the same costs decide alike on a machine that is ten times as fast', () => {
  expect(simulation().countOnWorker(1000, { ms: 0.1, hop: 0.01 })).toBeGreaterThan(700)
  expect(simulation().countOnWorker(1000, { ms: 0.1, hop: 0.15 })).toBe(0)
})

test('load adds up across turns, unless it is light, and a lull forgets it', () => {
  const { place, wait } = simulation()
  const flow = (pause) => Array.from({ length: 200 }, () => [wait(pause), place({})][1])
  expect(flow(10)).not.toContain(true)
  expect(flow(1).at(-1)).toBe(true)
  wait(2000)
  expect(place({})).toBe(false)
})

test('the calling thread takes a bounded share of each turn, and only while the workers have enough', () => {
  const { countOnWorker, wait } = simulation()
  countOnWorker(300, {})
  expect(countOnWorker(10, {}, { jobs: 3, ahead: 3 })).toBe(10)
  expect(countOnWorker(10, {}, { jobs: 9, ahead: 9 })).toBe(6)
  wait(0)
  expect(countOnWorker(10, { ms: 5 }, { jobs: 9, ahead: 45 })).toBe(10)
  expect(countOnWorker(60, { arrival: 'burst' }, { jobs: 9, ahead: 9 })).toBe(10)
})

test('a short job does not wait behind long ones', () => {
  const { countOnWorker } = simulation()
  countOnWorker(300, {})
  expect(countOnWorker(20, {}, { jobs: 2, soloJobs: 2 })).toBe(0)
})

test('large and stoppable jobs go at once, until the copies reach their bound', () => {
  const { place } = simulation()
  for (const call of [{ size: 2 ** 21 }, { mustBeStoppable: true }]) {
    expect(place({ arrival: 'alone', ms: undefined, ...call })).toBe(true)
    expect(place(call, { jobs: 2, bytes: MOST_QUEUED_BYTES })).toBe(false)
    expect(place(call, { jobs: 1, bytes: MOST_QUEUED_BYTES })).toBe(true)
  }
})

test('a cost follows a quicker run at once, and a slower one by steps', () => {
  const cost = new Cost()
  const after = (ms) => [cost.record(999, ms), cost.predict(1999)][1]
  expect(cost.predict(999)).toBeUndefined()
  expect([15, 1, 100, 100, 1].map(after)).toEqual([30, 2, 3, 4.5, 2].map((ms) => expect.closeTo(ms)))
})
