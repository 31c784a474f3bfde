// The worker threads, and the first-in, first-out queue of tasks that wait for one.

import { untilAborted } from '../base/abort.js'
import { nextTurn } from '../base/time-slices.js'
import { dropSpares, recycle } from './buffer-pool.js'
import type { Task, TaskResult } from './messages.js'
import type { PoolState } from './placement.js'
import { type PendingTask, type StartThread, WorkerHandle } from './worker-handle.js'

/** A worker is offered tasks until it has this much work, so that it need not wait for a busy calling thread. */
export const MAX_BACKLOG = 2 * 2 ** 20
/** A task of this much work has a worker to itself, since another would wait too long behind it. */
const MIN_EXCLUSIVE_WORK = 32 * 2 ** 20
/** An idle worker still holds its memory, so it ends after this long. */
const IDLE_MS = 10_000

export class Pool implements PoolState {
  pendingTasks = 0
  pendingBytes = 0
  readonly #queue = new Set<PendingTask>()
  #workers: WorkerHandle[] = []
  #idleTimer: NodeJS.Timeout | undefined
  #onEmpty: (() => void) | undefined

  /** `threads` shrinks to as many as can be started, and `giveUp` is called if that is none. */
  constructor(
    public threads: number,
    readonly cores: number,
    private readonly startThread: StartThread,
    private readonly giveUp: (error: unknown) => void,
  ) {}

  get isReady(): boolean {
    return this.#workers.some((worker) => worker.hasStarted)
  }

  /** How many workers can share a load with the calling thread, which needs a core too. */
  get usefulWorkers(): number {
    return Math.min(this.threads, Math.max(1, this.cores - 1))
  }

  /** Starts workers until there are `count`. */
  start(count: number): void {
    if (this.#workers.length >= count) return
    while (this.#workers.length < Math.min(count, this.threads)) void this.#addWorker()
    this.#resetIdleTimer()
  }

  /** Starts one more of the useful workers, unless one is starting. */
  grow(): void {
    if (this.#workers.every((worker) => worker.hasStarted))
      this.start(Math.min(this.#workers.length + 1, this.usefulWorkers))
  }

  /**
   * Queues a task, and takes over its input. One with a signal is exclusive: it gets a worker to itself, so that stopping
   * it loses no other. The result is `undefined` if no worker can be started.
   */
  run(task: Task, work: number, signal?: AbortSignal): Promise<TaskResult | undefined> {
    const [pending, result] = this.#accept(task, signal || work >= MIN_EXCLUSIVE_WORK ? Infinity : work)
    this.#queue.add(pending)
    this.#feedWorkers()
    return signal ? untilAborted(result, signal, () => this.#abort(pending)) : result
  }

  /** Sends a task to the least busy worker, if that has room and no task is queued. Otherwise it does nothing. */
  offer(makeTask: () => Task, work: number): Promise<TaskResult> | undefined {
    if (this.#queue.size > 0) return undefined
    const workers = this.#workers.filter((worker) => worker.hasStarted && worker.sent[0]?.work !== Infinity)
    const backlogs = workers.slice(0, this.usefulWorkers).map((worker) => worker.backlog())
    const smallest = Math.min(...backlogs)
    if (smallest >= MAX_BACKLOG) return undefined
    const [pending, result] = this.#accept(makeTask(), work)
    void this.#send(workers[backlogs.indexOf(smallest)], pending)
    return result as Promise<TaskResult>
  }

  /** Ends the workers once the pending tasks have finished. */
  async close(): Promise<void> {
    if (this.pendingTasks > 0) await new Promise<void>((resolve) => (this.#onEmpty = resolve))
    clearTimeout(this.#idleTimer)
    await this.#endIdleWorkers()
  }

  #accept(task: Task, work: number): [PendingTask, Promise<TaskResult | undefined>] {
    let resolve!: PendingTask['resolve']
    const result = new Promise<TaskResult | undefined>((given) => (resolve = given))
    const bytes = task.input?.length ?? 0
    this.pendingTasks++
    this.pendingBytes += bytes
    return [{ task, bytes, work, resolve }, result]
  }

  #finish(pending: PendingTask, result: TaskResult | undefined): void {
    this.pendingTasks--
    this.pendingBytes -= pending.bytes
    pending.resolve(result)
    if (this.pendingTasks > 0) return
    this.#onEmpty?.()
    this.#resetIdleTimer()
  }

  #resetIdleTimer(): void {
    // Under jsdom a timer is a number.
    this.#idleTimer = this.#idleTimer?.refresh?.() ?? setTimeout(() => void this.#endIdleWorkers(), IDLE_MS).unref?.()
  }

  #abort(pending: PendingTask): void {
    for (const worker of this.#workers) worker.stopIfRunning(pending)
    if (!this.#queue.delete(pending)) return
    recycle(pending.task.input)
    this.#finish(pending, { error: undefined })
  }

  /** Once all threads are busy, each is sent one task ahead, so that it does not stand idle between two. */
  #workerFor({ work }: PendingTask): WorkerHandle | undefined {
    const started = this.#workers.filter((worker) => worker.hasStarted)
    const idle = started.find(({ sent }) => sent.length === 0)
    if (idle || work === Infinity || started.length < this.threads) return idle
    return started.find(({ sent }) => sent.length === 1 && sent[0].work < Infinity)
  }

  #feedWorkers(): void {
    for (const pending of this.#queue) {
      const worker = this.#workerFor(pending)
      if (!worker) break
      this.#queue.delete(pending)
      void this.#send(worker, pending)
    }
    const starting = this.#workers.filter((worker) => !worker.hasStarted).length
    if (this.#queue.size > starting && this.#workers.length < this.threads) void this.#addWorker()
  }

  async #send(worker: WorkerHandle, pending: PendingTask): Promise<void> {
    const result = await worker.run(pending).catch((error) => {
      // The worker was stopped, or has died.
      this.#dropWorker(worker)
      return { error }
    })
    this.#finish(pending, result)
    this.#feedWorkers()
  }

  #dropWorker(worker: WorkerHandle | undefined): void {
    this.#workers = this.#workers.filter((each) => each !== worker)
    void worker?.thread.end()
  }

  async #addWorker(): Promise<void> {
    let worker: WorkerHandle | undefined
    try {
      worker = new WorkerHandle(this.startThread)
      this.#workers.push(worker)
      await worker.started
    } catch (error) {
      // A worker that the pool has ended while it was starting has not failed.
      if (worker && !this.#workers.includes(worker)) return
      this.#dropWorker(worker)
      this.threads = this.#workers.length
      if (this.threads > 0) return
      this.giveUp(error)
      // The calling thread now runs each queued task, so each gets a turn of the event loop to itself.
      for (const pending of this.#queue)
        await nextTurn().then(() => this.#queue.delete(pending) && this.#finish(pending, undefined))
    }
    this.#feedWorkers()
  }

  async #endIdleWorkers(): Promise<void> {
    if (this.pendingTasks > 0) return
    dropSpares()
    await Promise.all(this.#workers.splice(0).map((worker) => worker.thread.end()))
  }
}
