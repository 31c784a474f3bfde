// A worker thread, and the tasks that have been sent to it.
import { recycle } from './buffer-pool.js'
import type { Task, TaskResult, WorkerData } from './messages.js'
import type { Thread } from './thread.js'

export interface PendingTask {
  readonly task: Task
  /** The size of its input, noted before that is moved to the worker. */
  readonly bytes: number
  /** An exclusive task counts as infinite, so that its worker is given no other. */
  readonly work: number
  resolve(result: TaskResult | undefined): void
}

export type StartThread = (finished: WorkerData['finished']) => Thread

/** Ending a worker costs a new start, so an aborted task first gets this long to finish by itself. */
const ABORT_GRACE_MS = 50

export class WorkerHandle {
  readonly thread: Thread
  readonly started: Promise<void>
  /** The tasks whose results have not been received, oldest first. */
  readonly sent: PendingTask[] = []
  /** Those of `sent` that the worker had not finished at the last look. */
  readonly #unfinished: PendingTask[] = []
  /** A loop of calls receives no message until it ends, so it reads the worker's progress from this counter. */
  readonly #finished = typeof SharedArrayBuffer === 'undefined' ? undefined : new Int32Array(new SharedArrayBuffer(4))
  /** How far the counter has been accounted for. The worker counts its start as the first task. */
  #accountedFor = 1
  #hasAnswered = false
  #stopTimer: NodeJS.Timeout | undefined

  constructor(startThread: StartThread) {
    this.thread = startThread(this.#finished)
    this.started = this.thread.run({ kind: 'start' }).then(() => {
      this.#hasAnswered = true
    })
  }

  get hasStarted(): boolean {
    return this.#hasAnswered || (this.#finished !== undefined && Atomics.load(this.#finished, 0) !== 0)
  }

  /** The work that the worker has been sent and has not finished. */
  backlog(): number {
    while (this.#finished && ((Atomics.load(this.#finished, 0) - this.#accountedFor) | 0) > 0) this.#releaseOldest()
    return this.#unfinished.reduce((sum, { work }) => sum + work, 0)
  }

  async run(pending: PendingTask): Promise<TaskResult> {
    this.sent.push(pending)
    this.#unfinished.push(pending)
    const result = await this.thread.run(pending.task)
    clearTimeout(this.#stopTimer)
    if (this.sent.shift() === this.#unfinished[0]) this.#releaseOldest()
    return result
  }

  /** Ends the thread if it does not finish the exclusive task `pending` soon. */
  stopIfRunning(pending: PendingTask): void {
    if (this.sent[0] === pending) this.#stopTimer = setTimeout(() => void this.thread.end(), ABORT_GRACE_MS)
  }

  #releaseOldest(): void {
    this.#accountedFor++
    recycle(this.#unfinished.shift()?.task.input)
  }
}
