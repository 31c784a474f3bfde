// Worker threads, on piscina. It is loaded only when a job needs a worker.
import { environmentVariable } from '../environment.js'
import type { Workers } from './messages.js'
import { defaultThreads } from './threads.js'

/** An idle worker still holds its memory, so it ends after this long. */
const IDLE_MS = 10_000

export function availableThreads(): number {
  return defaultThreads(environmentVariable, (require('node:os') as typeof import('node:os')).availableParallelism())
}

/** Throws where the pool's files are out of reach. */
export function startWorkers(threads: number): Workers {
  const filename = (require('node:path') as typeof import('node:path')).join(__dirname, '../worker.js')
  // Under a loader such as tsx, Node 20's own `require` cannot load the JSON that piscina asks for.
  const { createRequire } = require('node:module') as typeof import('node:module')
  const { Piscina } = createRequire(__filename)('piscina') as typeof import('piscina')
  const piscina = new Piscina({
    filename,
    name: 'run',
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: IDLE_MS,
    recordTiming: false,
    // The process's own flags may preload code, or not suit a worker at all.
    execArgv: [],
    // A worker has to read this. Where Deno forbids that, it is better to fail here, quietly.
    env: { ...process.env } as Record<string, string>,
  })
  let waiting = 0
  // A worker that cannot start leaves the queue waiting for ever. Destroying the pool rejects what is in it.
  let isBroken = false
  piscina.on('error', () => {
    if (piscina.threads.length > 0) return
    isBroken = true
    piscina.destroy().catch(() => {})
  })
  return {
    async run(task, transferList, signal) {
      waiting++
      try {
        return await piscina.run(task, { transferList, signal: signal ?? null } as never)
      } catch (error) {
        // piscina ends the worker of an aborted task, and replaces it only when it is given another.
        if (!isBroken && waiting > 1 && piscina.threads.length < threads) piscina.run(undefined).catch(() => {})
        throw error
      } finally {
        waiting--
      }
    },
    destroy: () => piscina.destroy(),
  }
}
