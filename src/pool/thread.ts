// One worker thread. Each has a piscina of its own, because one for all would let tasks with a signal overtake the
// others, and can end a worker only through such a signal.
import { unmocked } from '../base/unmocked.node.js'
import { isShared } from '../encodings/chunk.js'
import type { Task, TaskResult, WorkerData } from './messages.js'

export interface Thread {
  run(task: Task): Promise<TaskResult>
  /** Ends the thread and rejects its tasks. It may be called any number of times. */
  end(): Promise<void>
}

const movable = ({ input }: Task) => (typeof input !== 'object' || isShared(input) ? [] : [input.buffer])

export function startThread(workerData: WorkerData): Thread {
  const { createRequire } = require('node:module') as typeof import('node:module')
  // Under a loader such as tsx, Node 20's own `require` cannot load the JSON that piscina asks for.
  const { Piscina } = unmocked(() => createRequire(__filename)('piscina')) as typeof import('piscina')
  const piscina = new Piscina({
    filename: (require('node:path') as typeof import('node:path')).join(__dirname, 'worker.js'),
    name: 'run',
    minThreads: 1,
    maxThreads: 1,
    // This is more than the pool ever sends ahead, so piscina posts each task at once.
    concurrentTasksPerWorker: 2 ** 20,
    recordTiming: false,
    workerData,
    // The flags of the command line may not suit a worker. NODE_OPTIONS still holds, and so do its preloads.
    execArgv: [],
    // Where Deno forbids reading the environment, this fails here and not inside the worker.
    env: { ...process.env } as Record<string, string>,
  })
  // A busy worker's error also rejects its tasks, and piscina replaces an idle worker, so nothing is left to handle.
  piscina.on('error', () => {})
  let ended: Promise<void> | undefined
  return {
    run: (task) => piscina.run(task, { transferList: movable(task) } as never),
    end() {
      // piscina replaces a worker whose exit comes after `destroy` has settled, and nobody would end the replacement.
      piscina.options.minThreads = 0
      ended ??= piscina.destroy()
      return ended
    },
  }
}
