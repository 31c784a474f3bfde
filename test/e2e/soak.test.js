import { expect, inject, test } from 'vitest'
import { run, scratchFolder } from '../support/helpers.js'

const MIB = 2 ** 20

test.skipIf(process.platform !== 'linux')(
  'threads, descriptors and memory stay flat over calls and streams that succeed, fail, time out and are abandoned',
  async () => {
    const args = ['--expose-gc', 'soak.cjs', scratchFolder()]
    const { status, stdout, stderr } = await run(process.execPath, args, { cwd: inject('app'), timeout: 500_000 })
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
    const { before, after } = JSON.parse(stdout)
    const growthOf = (name) => after[name] - before[name]
    expect(growthOf('calls')).toBeGreaterThan(5000)
    // Each of these replaced a worker that a timeout had stopped.
    expect(growthOf('workers')).toBeGreaterThan(20)

    // Either count may find the pool's two workers running or not, and each has four descriptors.
    expect.soft(growthOf('threads'), 'threads').toBeLessThanOrEqual(2)
    expect.soft(growthOf('descriptors'), 'descriptors').toBeLessThanOrEqual(8)
    expect.soft(growthOf('heapUsed'), 'heap').toBeLessThan(2 * MIB)
    expect.soft(growthOf('arrayBuffers'), 'buffers').toBeLessThan(32 * MIB)
    expect.soft(growthOf('rss'), 'resident memory').toBeLessThan(128 * MIB)
  },
)
