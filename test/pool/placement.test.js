import { expect, test } from 'vitest'
import { workOf } from '../../src/engine/job.js'
import { readSettings } from '../../src/options/settings.js'
import { noteCall } from '../../src/pool/concurrency.js'
import { placeCall } from '../../src/pool/placement.js'
import { compileTemplate } from '../../src/template/compile.js'

const [KIB, MIB] = [2 ** 10, 2 ** 20]
const sized = (bytes, factor = 1) => ({ bytes, work: bytes * factor })
const FULL = { pendingTasks: 4, pendingBytes: 128 * MIB }

test.each([
  ['a small call', sized(KIB), {}, 'calling thread'],
  ['a lone call just under 2 MiB', sized(2 * MIB - 1), {}, 'calling thread'],
  ['2 MiB', sized(2 * MIB), {}, 'worker'],
  ['2 MiB on one core', sized(2 * MIB), { threads: 1, cores: 1 }, 'worker'],
  ['a costly plan on less', sized(512 * KIB, 4), {}, 'worker'],
  ['worker: false', { ...sized(64 * MIB), worker: false, needsWorkerToStop: true }, {}, 'calling thread'],
  ['worker: true', { ...sized(1), worker: true }, {}, 'worker'],
  ['worker: true in a full pool', { ...sized(MIB), worker: true }, FULL, 'worker'],
  ['worker: true without workers', { ...sized(64 * MIB), worker: true }, { threads: 0 }, 'calling thread'],
  ['a signal, and no bound on the time', { ...sized(1), needsWorkerToStop: true }, {}, 'worker'],
  ['a concurrent call', { ...sized(128 * KIB), concurrency: 'same turn' }, {}, 'worker if free'],
  ['a call behind pending tasks', sized(128 * KIB), { pendingTasks: 1 }, 'worker if free'],
  ['a small concurrent call', { ...sized(128 * KIB - 1), concurrency: 'same turn' }, {}, 'calling thread'],
  [
    'a small concurrent call with a costly plan',
    { ...sized(32 * KIB, 4), concurrency: 'same turn' },
    {},
    'worker if free',
  ],
  ['a concurrent call on one core', { ...sized(MIB), concurrency: 'same turn' }, { cores: 1 }, 'calling thread'],
  ['a loop on two cores', { ...sized(128 * KIB), concurrency: 'same loop' }, { cores: 2 }, 'worker if free'],
  ['plain requests on two cores', { ...sized(MIB), concurrency: 'same turn' }, { cores: 2 }, 'calling thread'],
  [
    'costly requests on two cores',
    { ...sized(128 * KIB, 4), concurrency: 'same turn' },
    { cores: 2 },
    'worker if free',
  ],
  ['a large call in a full pool', sized(2 * MIB), FULL, 'calling thread'],
  ['a large call while a worker is free', sized(200 * MIB), { ...FULL, pendingTasks: 3 }, 'worker'],
])('%s', (_, call, pool, expected) =>
  expect(
    placeCall(
      { worker: undefined, needsWorkerToStop: false, concurrency: 'none', ...call },
      { threads: 4, cores: 4, pendingTasks: 0, pendingBytes: 0, ...pool },
    ),
  ).toBe(expected),
)

test.each([
  ['a/b/@c', 1],
  [['a/b', { id: '@id', name: 'name' }], 1],
  ['count(//b)', 1],
  ['count(//b[contains(., "x")])', 4],
  [['//b', 'upper-case(.)'], 4],
  ['count(//b[following::c])', 32],
  [['//b', 'count(preceding::b)'], 32],
])('the template %j counts each byte %i times', (template, factor) =>
  expect(workOf(compileTemplate(template, readSettings()).program, 1000)).toBe(1000 * factor),
)

test('calls are concurrent in a loop or in one turn, and not when each is awaited', async () => {
  const inCallback = () => new Promise(setImmediate).then(noteCall)
  expect([await inCallback(), await noteCall(), await noteCall()]).toEqual(['none', 'none', 'none'])
  expect([noteCall(), noteCall()]).toEqual(['none', 'same loop'])
  expect([await inCallback(), await inCallback()]).toEqual(['none', 'none'])
  expect(await Promise.all([inCallback(), inCallback(), inCallback()])).toEqual(['none', 'same turn', 'same turn'])
})
