// A stream that is open while the pool is closed.
import { expect, test, vi } from 'vitest'
import { closePool } from '../../src/pool/current.js'
import { poolSettings } from '../../src/pool/settings.js'
import { workers } from '../../src/reading/workers.js'

const running = vi.hoisted(() => new Set())

vi.mock('../../src/base/bundled.node.js', () => ({ isBundled: () => false }))
vi.mock('../../src/pool/cores.js', () => ({ usableCores: () => 2 }))
vi.mock('../../src/pool/thread.js', () => ({
  startThread() {
    const thread = { run: async () => [], end: async () => void running.delete(thread) }
    running.add(thread)
    return thread
  },
}))

test.each([
  [2, 1],
  [0, 0],
])('with %i threads from then on it starts %i, and leaves none behind', async (threads, started) => {
  poolSettings.threads = 2
  const ofStream = workers()
  ofStream.start()
  poolSettings.threads = threads
  await closePool()
  ofStream.start()
  expect(running.size).toBe(started)
  await closePool()
  expect(running.size).toBe(0)
})
