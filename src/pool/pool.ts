// The queue, first in and first out, and the threads that empty it.

import { untilAborted } from '../base/abort.js'
import { nextTurn } from '../base/time-slices.js'
import { dropSpares, recycle } from './buffer-pool.js'
import type { Task, TaskResult } from './messages.js'
import { LONG_MS } from './settings.js'
import { PARTS_AHEAD } from './work-queue.js'
import { type Entry, type StartThread, WorkerHandle } from './worker-handle.js'

/** Short jobs travel together, up to this much work, since a message costs as much as a small job. */
const BATCH_MS = 1
/** What a worker is sent ahead, so that it need not wait for a busy calling thread. */
const MAX_AHEAD_MS = 8
/** An idle worker still holds its memory, so it ends after this long. */
const IDLE_MS = 10_000

export class Pool {
  jobs = 0
  /** Those that need a worker to themselves. */
  soloJobs = 0
  bytes = 0
  readonly #queue = new Set<Entry>()
  #queuedMs = 0
  #workers: WorkerHandle[] = []
  #idleTimer: NodeJS.Timeout | undefined
  #onEmpty: (() => void) | undefined

  /** `threads` shrinks to as many as can be started, and `giveUp` is told if that is none. */
  constructor(
    public threads: number,
    readonly cores: number,
    private readonly startThread: StartThread,
    private readonly giveUp: (error: unknown) => void,
  ) {}

  /** The work that is waiting, for each worker that short jobs go to. */
  aheadMs(): number {
    const ms = this.#workers.reduce((sum, worker) => sum + worker.aheadMs(), this.#queuedMs)
    return ms / Math.max(1, Math.min(this.#workers.length, this.usefulWorkers))
  }

  get isReady(): boolean {
    return this.#workers.some((worker) => worker.hasStarted)
  }

  /** How many workers are of use to a calling thread that is at work itself. */
  get usefulWorkers(): number {
    return Math.min(this.threads, Math.max(1, this.cores - 1))
  }

  /** Starts workers before there is work for them. */
  start(count: number): void {
    if (this.#workers.length >= count) return
    while (this.#workers.length < Math.min(count, this.threads)) void this.#addWorker()
    this.#awaitIdleness()
  }

  /** Sends a part of a crew's job past the queue, if one of the helpers has room for it. */
  offer(task: Task): Promise<TaskResult | undefined> | undefined {
    const worker = this.#leastBusy(this.usefulWorkers, (each) => each.sent.length)
    if (!worker || worker.sent.length >= PARTS_AHEAD || this.#queue.size > 0) return undefined
    return new Promise((resolve) => {
      void this.#send(worker, [this.#count({ task, size: 0, ms: LONG_MS, isSolo: false, resolve }, 1)])
    })
  }

  /** The order's input is a copy, and now the pool's. Gives `undefined`, in a turn of its own, if no worker starts. */
  run(task: Task, ms = LONG_MS, signal?: AbortSignal, mustBeStoppable = false): Promise<TaskResult | undefined> {
    let entry: Entry
    const taskResult = new Promise<TaskResult | undefined>((resolve) => {
      entry = { task, size: task.input?.length ?? 0, ms, isSolo: mustBeStoppable || ms >= LONG_MS, resolve }
      this.#queue.add(this.#count(entry, 1))
    })
    this.#queuedMs += ms
    this.#feedWorkers()
    return signal ? untilAborted(taskResult, signal, () => this.#abort(entry)) : taskResult
  }

  async close(): Promise<void> {
    if (this.jobs > 0) await new Promise<void>((resolve) => (this.#onEmpty = resolve))
    clearTimeout(this.#idleTimer)
    await this.#endIdleWorkers()
  }

  #count(entry: Entry, change: 1 | -1): Entry {
    this.jobs += change
    this.soloJobs += entry.isSolo ? change : 0
    this.bytes += change * entry.size
    return entry
  }

  #dequeue(entry: Entry): boolean {
    if (!this.#queue.delete(entry)) return false
    this.#queuedMs = this.#queue.size > 0 ? this.#queuedMs - entry.ms : 0
    return true
  }

  #finish(entry: Entry, taskResult: TaskResult | undefined): void {
    this.#count(entry, -1).resolve(taskResult)
    if (this.jobs > 0) return
    this.#onEmpty?.()
    this.#awaitIdleness()
  }

  #awaitIdleness(): void {
    // Under jsdom a timer is a number.
    this.#idleTimer = this.#idleTimer?.refresh?.() ?? setTimeout(() => void this.#endIdleWorkers(), IDLE_MS).unref?.()
  }

  #abort(entry: Entry): void {
    for (const worker of this.#workers) worker.stopIfRunning(entry)
    if (!this.#dequeue(entry)) return
    recycle(entry.task.input)
    this.#finish(entry, { error: undefined })
    this.#feedWorkers()
  }

  /** Of the first `count` that take short jobs. */
  #leastBusy(count: number, load: (worker: WorkerHandle) => number): WorkerHandle | undefined {
    const workers = this.#workers.filter((worker) => worker.takesShortJobs).slice(0, count)
    return workers.reduce((best, each) => (load(each) < load(best) ? each : best), workers[0])
  }

  #feedWorkers(): void {
    // The set is in the order of arrival, and the loop passes over what it has sent.
    for (const next of this.#queue) {
      // Short jobs keep the calling thread busy too, so they leave it a core until they pile up.
      const wanted = next.isSolo || this.#queuedMs >= LONG_MS ? this.threads : this.usefulWorkers
      const worker = this.#leastBusy(wanted, (each) => (next.isSolo ? each.sent.length : each.aheadMs()))
      // A busy worker waits for a full batch.
      const roomMs = this.#queuedMs < BATCH_MS ? Number.MIN_VALUE : MAX_AHEAD_MS
      if (worker && (next.isSolo ? worker.sent.length === 0 : worker.aheadMs() < roomMs)) {
        void this.#send(worker, this.#takeBatch())
        continue
      }
      const starting = this.#workers.filter((each) => !each.hasStarted).length
      const taking = this.#workers.filter((each) => each.takesShortJobs).length
      const needsWorker = next.isSolo
        ? this.#queue.size > starting
        : starting === 0 && (taking === 0 || (taking < wanted && this.#queuedMs >= BATCH_MS))
      if (needsWorker && this.#workers.length < this.threads) void this.#addWorker()
      return
    }
  }

  #takeBatch(): Entry[] {
    const batch: Entry[] = []
    let ms = 0
    for (const entry of this.#queue) {
      if (batch.length > 0 && (entry.isSolo || batch[0].isSolo || ms >= BATCH_MS)) break
      this.#dequeue(entry)
      batch.push(entry)
      ms += entry.ms
    }
    return batch
  }

  async #send(worker: WorkerHandle, batch: Entry[]): Promise<void> {
    const taskResults = await worker.run(batch).catch((error) => {
      // The worker was stopped, or has died.
      this.#dropWorker(worker)
      return batch.map(() => ({ error }))
    })
    for (const [index, entry] of batch.entries()) this.#finish(entry, taskResults[index])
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
      if (worker && !this.#workers.includes(worker)) return
      this.#dropWorker(worker)
      this.threads = this.#workers.length
      if (this.threads > 0) return
      this.giveUp(error)
      for (const entry of this.#queue)
        await nextTurn().then(() => this.#dequeue(entry) && this.#finish(entry, undefined))
    }
    this.#feedWorkers()
  }

  async #endIdleWorkers(): Promise<void> {
    if (this.jobs > 0) return
    dropSpares()
    await Promise.all(this.#workers.splice(0).map((worker) => worker.thread.end()))
  }
}
