import { expect, test } from 'vitest'
import { quotaOf } from '../../src/pool/cores.js'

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
