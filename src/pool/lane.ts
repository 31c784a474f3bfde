// A thread, and the work that has been sent to it.
import { release } from './handover.js'
import type { Order, Outcome } from './messages.js'
import type { Thread } from './thread.js'

/** A job in the pool. */
export interface Entry {
  readonly order: Order
  readonly size: number
  readonly ms: number
  /** It has a worker to itself, so that it delays no other job, and stopping it costs none. */
  readonly isSolo: boolean
  resolve(outcome: Outcome): void
}

/** A start seems slower than it is when the calling thread is busy meanwhile. */
const LONGEST_GRACE_MS = 200

interface Task {
  readonly batch: readonly Entry[]
  readonly ms: number
  isDone: boolean
}

export class Lane {
  readonly started: Promise<void>
  #startMs: number | undefined
  /** Those whose answers have not come in, oldest first. */
  readonly #tasks: Task[] = []
  #stopTimer: NodeJS.Timeout | undefined

  constructor(private readonly thread: Thread) {
    this.started = thread.started.then((ms) => {
      this.#startMs = Math.min(ms, LONGEST_GRACE_MS)
    })
  }

  get isStarting(): boolean {
    return this.#startMs === undefined
  }

  get isFree(): boolean {
    return !this.isStarting && this.#tasks.length === 0
  }

  /** How many messages it has not answered. */
  get load(): number {
    return this.#tasks.length
  }

  get takesShortJobs(): boolean {
    return !this.isStarting && !this.#tasks[0]?.batch[0].isSolo
  }

  /** The predicted time of what the worker has not finished. */
  aheadMs(): number {
    const done = this.thread.unreceived
    let ms = 0
    for (let index = this.#tasks.length - 1; index >= 0 && !this.#tasks[index].isDone; index--) {
      // A burst of calls receives no answer until it ends, but can use the same few copies throughout.
      if (index < done) this.#release(this.#tasks[index])
      else ms += this.#tasks[index].ms
    }
    return ms
  }

  async run(batch: readonly Entry[]): Promise<Outcome[]> {
    const task = { batch, ms: batch.reduce((sum, { ms }) => sum + ms, 0), isDone: false }
    this.#tasks.push(task)
    const outcomes = await this.thread.run(batch.map(({ order }) => order))
    clearTimeout(this.#stopTimer)
    this.#tasks.shift()
    this.#release(task)
    return outcomes
  }

  /** Ending the thread costs a new start, so a job first gets that long to finish by itself. */
  stopIfRunning(entry: Entry): void {
    if (entry.isSolo && this.#tasks[0]?.batch[0] === entry)
      this.#stopTimer = setTimeout(() => void this.end(), this.#startMs)
  }

  end(): Promise<void> {
    return this.thread.end()
  }

  #release(task: Task): void {
    if (task.isDone) return
    task.isDone = true
    for (const { order } of task.batch) release(order)
  }
}
