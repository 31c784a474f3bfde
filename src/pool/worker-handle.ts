// A thread, and the work that has been sent to it.
import { recycle } from './buffer-pool.js'
import type { Task, TaskResult, WorkerData } from './messages.js'
import type { Thread } from './thread.js'

/** A job in the pool. */
export interface Entry {
  readonly task: Task
  readonly size: number
  /** Its predicted time. */
  readonly ms: number
  /** It has a worker to itself, so that it delays no other job, and stopping it costs none. */
  readonly isSolo: boolean
  resolve(taskResult: TaskResult | undefined): void
}

export type StartThread = (finished: WorkerData['finished']) => Thread

/** A start seems slower than it is when the calling thread is busy meanwhile. */
const MAX_GRACE_MS = 200

export class WorkerHandle {
  readonly thread: Thread
  readonly started: Promise<void>
  readonly #startedAt = performance.now()
  #startMs: number | undefined
  /** The batches whose answers have not come in, oldest first. */
  readonly sent: (readonly Entry[])[] = []
  /** Those of them that the worker had not finished when last looked at. */
  readonly #unfinished: (readonly Entry[])[] = []
  readonly #finished = typeof SharedArrayBuffer === 'undefined' ? undefined : new Int32Array(new SharedArrayBuffer(4))
  /** In step with `#finished`, where the start counts as a batch. */
  #retired = 1
  #stopTimer: NodeJS.Timeout | undefined

  constructor(startThread: StartThread) {
    this.thread = startThread(this.#finished)
    this.started = this.thread.run([]).then(() => this.#noteStart())
  }

  get hasStarted(): boolean {
    if (this.#startMs !== undefined) return true
    // A burst of calls receives no message until it ends.
    if (this.#finished && Atomics.load(this.#finished, 0) !== 0) this.#noteStart()
    return this.#startMs !== undefined
  }

  get takesShortJobs(): boolean {
    return this.hasStarted && !this.sent[0]?.[0].isSolo
  }

  /** The predicted time of what the worker has not finished. */
  aheadMs(): number {
    // A burst of calls receives no answer until it ends, but can use the same few copies throughout.
    while (this.#finished && ((Atomics.load(this.#finished, 0) - this.#retired) | 0) > 0) this.#retireOldest()
    let ms = 0
    for (const batch of this.#unfinished) for (const entry of batch) ms += entry.ms
    return ms
  }

  async run(batch: readonly Entry[]): Promise<TaskResult[]> {
    this.sent.push(batch)
    this.#unfinished.push(batch)
    const taskResults = await this.thread.run(batch.map(({ task }) => task))
    clearTimeout(this.#stopTimer)
    if (this.sent.shift() === this.#unfinished[0]) this.#retireOldest()
    return taskResults
  }

  /** Ending the thread costs a new start, so a job first gets that long to finish by itself. */
  stopIfRunning(entry: Entry): void {
    if (entry.isSolo && this.sent[0]?.[0] === entry)
      this.#stopTimer = setTimeout(() => void this.thread.end(), Math.min(this.#startMs ?? 0, MAX_GRACE_MS))
  }

  #noteStart(): void {
    this.#startMs ??= performance.now() - this.#startedAt
  }

  #retireOldest(): void {
    this.#retired++
    for (const { task } of this.#unfinished.shift() ?? []) recycle(task.input)
  }
}
