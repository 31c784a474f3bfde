import { expect, test } from 'vitest'
import { quotaOf } from '../../src/pool/cores.js'
import { Cost } from '../../src/pool/cost.js'
import { Policy } from '../../src/pool/policy.js'
import { MAX_QUEUED_BYTES } from '../../src/pool/settings.js'
import { Trial } from '../../src/pool/trial.js'

/**
 * A policy on a clock that moves by what each job costs the calling thread: its own time or `tripMs`, and `otherMs` of
 * the program's other work.
 */
function simulation() {
  let now = 0
  const clock = { now: () => now, jobsMs: 0 }
  const [policy, trial] = [new Policy(), new Trial(clock)]
  function place({ tripMs = 0.2, otherMs = 0, ...given } = {}, { ahead = 0, ...pool } = {}) {
    const call = { size: 300_000, ms: 1, arrival: 'queued', mustBeStoppable: false, trial, ...given }
    const idle = { threads: 2, cores: 2, jobs: 0, soloJobs: 0, bytes: 0, isReady: true, start() {} }
    trial.arrive(call.arrival === 'burst')
    const onWorker = policy.belongsOnWorker(call, { ...idle, aheadMs: () => ahead, ...pool })
    now += onWorker ? tripMs : (call.ms ?? 1)
    clock.jobsMs += call.ms ?? 1
    trial.ended(call.size)
    now += otherMs
    return onWorker
  }
  const countOnWorker = (calls, call, pool) =>
    Array.from({ length: calls }, () => place(call, pool)).filter(Boolean).length
  return { place, countOnWorker }
}

test.each([
  ['one caller who awaits each call', { arrival: 'alone', ms: 30 }],
  ['short requests that never queue', { arrival: 'served' }],
  ['jobs that keep nobody waiting', { arrival: 'burst', ms: 0.02, tripMs: 0.001 }],
  ['jobs whose cost is not known yet', { ms: undefined }],
  ['large jobs that are quick', { arrival: 'alone', size: 2 ** 22 }],
  ['requests that are half other work', { otherMs: 1 }],
  ['short jobs on one core', {}, { cores: 1 }],
])('%s: never a worker', (_, call, pool) => expect(simulation().countOnWorker(5000, call, pool)).toBe(0))

test.each([0.2, 1, 5])('jobs of %f ms that queue go the way that has been seen to be faster', (ms) => {
  const { countOnWorker } = simulation()
  const share = (tripMs) => countOnWorker(20_000 / ms, { ms, tripMs }) / (20_000 / ms)
  expect(share(ms / 2)).toBeGreaterThan(0.95)
  share(ms * 1.5)
  expect(share(ms * 1.5)).toBeLessThan(0.05)
  share(ms / 2)
  expect(share(ms / 2)).toBeGreaterThan(0.95)
})

test('a cold start does not flatter sharing for long', () => {
  const { countOnWorker } = simulation()
  countOnWorker(25, { ms: 3.5 })
  countOnWorker(500, { tripMs: 1.5 })
  expect(countOnWorker(2000, { tripMs: 1.5 })).toBeLessThan(200)
})

test('a pause does not end sharing, and the time between bursts is no part of them', () => {
  const { place, countOnWorker } = simulation()
  for (let burst = 0; burst < 200; burst++) {
    countOnWorker(30)
    place({ otherMs: 1000 })
  }
  place({ tripMs: 200 })
  expect(countOnWorker(400)).toBe(400)
})

test('a worker that is starting is not waited for, and not held against sharing', () => {
  const { countOnWorker } = simulation()
  let starts = 0
  expect(countOnWorker(500, {}, { isReady: false, start: () => starts++ })).toBe(0)
  expect(starts).toBeGreaterThan(0)
  expect(countOnWorker(500, { arrival: 'burst', ms: 2 }, { isReady: false })).toBe(0)
  expect(countOnWorker(500)).toBeGreaterThan(450)
})

test('the calling thread takes a bounded share of each turn, and only while the workers have enough', () => {
  const { countOnWorker } = simulation()
  countOnWorker(300)
  expect(countOnWorker(10, {}, { jobs: 3, ahead: 3 })).toBe(10)
  expect(countOnWorker(10, {}, { jobs: 9, ahead: 9 })).toBe(6)
  countOnWorker(1, { arrival: 'served' })
  expect(countOnWorker(10, {}, { jobs: 9, ahead: 9 })).toBe(6)
  countOnWorker(1, { arrival: 'served' })
  expect(countOnWorker(10, { ms: 5 }, { jobs: 9, ahead: 45 })).toBe(10)
  expect(countOnWorker(10, { arrival: 'burst' }, { jobs: 2, ahead: 2.5 })).toBe(10)
  expect(countOnWorker(60, { arrival: 'burst' }, { jobs: 3, ahead: 3 })).toBe(0)
})

test('a short job does not wait behind long ones', () => {
  const { countOnWorker } = simulation()
  countOnWorker(300)
  expect(countOnWorker(20, {}, { jobs: 2, soloJobs: 2 })).toBe(0)
})

test('long and stoppable jobs go at once, until the copies reach their bound', () => {
  const { place } = simulation()
  for (const call of [
    { size: 2 ** 21, ms: undefined },
    { size: 2 ** 21, ms: 10 },
    { arrival: 'served', ms: 10 },
    { mustBeStoppable: true },
  ]) {
    expect(place({ arrival: 'alone', ...call })).toBe(true)
    expect(place(call, { jobs: 2, bytes: MAX_QUEUED_BYTES })).toBe(false)
    expect(place(call, { jobs: 1, bytes: MAX_QUEUED_BYTES })).toBe(true)
  }
})

test('a cost follows a quicker run at once, and a slower one by steps', () => {
  const cost = new Cost()
  const after = (ms) => [cost.record(999, ms), cost.predict(1999)][1]
  expect(cost.predict(999)).toBeUndefined()
  expect([15, 1, 100, 100, 1].map(after)).toEqual([30, 2, 3, 4.5, 2].map((ms) => expect.closeTo(ms)))
})

test.each([
  ['0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['0::/a/b\n', { 'a/b/cpu.max': '400000 100000\n', 'a/cpu.max': '200000 100000\n' }, 2],
  [
    '5:cpuset:/\n4:cpu,cpuacct:/docker/1\n',
    { 'cpu/cpu.cfs_quota_us': '50000\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    0.5,
  ],
  ['4:cpu:/\n', { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' }, Infinity],
  ['', {}, Infinity],
])('the groups %j with %j allow %f cores', (groups, files, cores) =>
  expect(
    quotaOf((path) => (path === '/proc/self/cgroup' ? groups : (files[path.slice('/sys/fs/cgroup/'.length)] ?? ''))),
  ).toBe(cores),
)
