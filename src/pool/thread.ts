// One worker thread. Each has a piscina of its own, because one for all would decide which worker takes a task and
// in which order, and would let tasks with a signal overtake the others.
import type { Piscina } from 'piscina'
import { isShared } from '../encodings/chunk.js'
import type { Order, Outcome, WorkerData } from './messages.js'

/** More than the pool ever sends ahead, so that piscina posts each task at once. */
const MOST_TASKS = 2 ** 20

export class Thread {
  readonly #piscina: Piscina
  readonly #finished = typeof SharedArrayBuffer === 'undefined' ? undefined : new Int32Array(new SharedArrayBuffer(4))
  #received = 0
  /** Gives the time that the start took, or rejects. */
  readonly started: Promise<number>

  constructor(shared: unknown) {
    const start = performance.now()
    const { createRequire } = require('node:module') as typeof import('node:module')
    // Under a loader such as tsx, Node 20's own `require` cannot load the JSON that piscina asks for.
    const { Piscina } = createRequire(__filename)('piscina') as typeof import('piscina')
    this.#piscina = new Piscina({
      filename: (require('node:path') as typeof import('node:path')).join(__dirname, 'worker.js'),
      name: 'run',
      minThreads: 1,
      maxThreads: 1,
      concurrentTasksPerWorker: MOST_TASKS,
      recordTiming: false,
      workerData: { shared, finished: this.#finished } satisfies WorkerData,
      // The flags of the command line may not suit a worker. NODE_OPTIONS still holds, and so do its preloads.
      execArgv: [],
      // A worker has to read this. Where Deno forbids that, it is better to fail here.
      env: { ...process.env } as Record<string, string>,
    })
    // What ends a busy worker rejects its tasks, and piscina replaces an idle one.
    this.#piscina.on('error', () => {})
    this.started = this.run([]).then(() => performance.now() - start)
  }

  /** How many tasks are done, with their answers still on the way. */
  get unreceived(): number {
    return this.#finished ? (Atomics.load(this.#finished, 0) - this.#received) | 0 : 0
  }

  async run(orders: readonly Order[]): Promise<Outcome[]> {
    const transferList = orders.flatMap(({ input }) =>
      typeof input !== 'object' || isShared(input) ? [] : input.buffer,
    )
    try {
      return await this.#piscina.run(orders, { transferList } as never)
    } finally {
      this.#received++
    }
  }

  /** Rejects the tasks that it has. */
  end(): Promise<void> {
    return this.#piscina.destroy()
  }
}
