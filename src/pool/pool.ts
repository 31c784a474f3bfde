// The queue, first in and first out, and the threads that empty it.

import { untilAborted } from '../base/abort.js'
import { nextTurn } from '../base/time-slices.js'
import { dropSpares, recycle } from './buffer-pool.js'
import type { Order, Outcome } from './messages.js'
import { LONG_MS } from './settings.js'
import { PARTS_AHEAD } from './work-queue.js'
import { type Entry, Lane, type StartThread } from './worker-handle.js'

/** Short jobs travel together, up to this much work, since a message costs as much as a small job. */
const BATCH_MS = 1
/** What a worker is sent ahead, so that it need not wait for a busy calling thread. */
const MOST_AHEAD_MS = 8
/** An idle worker still holds its memory, so it ends after this long. */
const IDLE_MS = 10_000

export class Pool {
  jobs = 0
  /** Those that need a worker to themselves. */
  soloJobs = 0
  bytes = 0
  readonly #queue = new Set<Entry>()
  #queuedMs = 0
  #lanes: Lane[] = []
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
    const ms = this.#lanes.reduce((sum, lane) => sum + lane.aheadMs(), this.#queuedMs)
    return ms / Math.max(1, Math.min(this.#lanes.length, this.helpers))
  }

  get isReady(): boolean {
    return this.#lanes.some((lane) => lane.hasStarted)
  }

  /** How many workers are of use to a calling thread that is at work itself. */
  get helpers(): number {
    return Math.min(this.threads, Math.max(1, this.cores - 1))
  }

  /** Starts workers before there is work for them. */
  start(count: number): void {
    if (this.#lanes.length >= count) return
    while (this.#lanes.length < Math.min(count, this.threads)) void this.#addLane()
    this.#awaitIdleness()
  }

  /** Sends a part of a crew's job past the queue, if one of the helpers has room for it. */
  offer(order: Order): Promise<Outcome | undefined> | undefined {
    const lane = this.#leastBusy(this.helpers, (each) => each.sent.length)
    if (!lane || lane.sent.length >= PARTS_AHEAD || this.#queue.size > 0) return undefined
    return new Promise((resolve) => {
      void this.#send(lane, [this.#count({ order, size: 0, ms: LONG_MS, isSolo: false, resolve }, 1)])
    })
  }

  /** The order's input is a copy, and now the pool's. Gives `undefined`, in a turn of its own, if no worker starts. */
  run(order: Order, ms = LONG_MS, signal?: AbortSignal, mustBeStoppable = false): Promise<Outcome | undefined> {
    let entry: Entry
    const outcome = new Promise<Outcome | undefined>((resolve) => {
      entry = { order, size: order.input?.length ?? 0, ms, isSolo: mustBeStoppable || ms >= LONG_MS, resolve }
      this.#queue.add(this.#count(entry, 1))
    })
    this.#queuedMs += ms
    this.#feedLanes()
    return signal ? untilAborted(outcome, signal, () => this.#abort(entry)) : outcome
  }

  async close(): Promise<void> {
    if (this.jobs > 0) await new Promise<void>((resolve) => (this.#onEmpty = resolve))
    clearTimeout(this.#idleTimer)
    await this.#endIdleLanes()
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

  #finish(entry: Entry, outcome: Outcome | undefined): void {
    this.#count(entry, -1).resolve(outcome)
    if (this.jobs > 0) return
    this.#onEmpty?.()
    this.#awaitIdleness()
  }

  #awaitIdleness(): void {
    // Under jsdom a timer is a number.
    this.#idleTimer = this.#idleTimer?.refresh?.() ?? setTimeout(() => void this.#endIdleLanes(), IDLE_MS).unref?.()
  }

  #abort(entry: Entry): void {
    for (const lane of this.#lanes) lane.stopIfRunning(entry)
    if (!this.#dequeue(entry)) return
    recycle(entry.order.input)
    this.#finish(entry, { error: undefined })
    this.#feedLanes()
  }

  /** Of the first `count` that take short jobs. */
  #leastBusy(count: number, load: (lane: Lane) => number): Lane | undefined {
    const lanes = this.#lanes.filter((lane) => lane.takesShortJobs).slice(0, count)
    return lanes.reduce((best, each) => (load(each) < load(best) ? each : best), lanes[0])
  }

  #feedLanes(): void {
    // The set is in the order of arrival, and the loop passes over what it has sent.
    for (const next of this.#queue) {
      // Short jobs keep the calling thread busy too, so they leave it a core until they pile up.
      const wanted = next.isSolo || this.#queuedMs >= LONG_MS ? this.threads : this.helpers
      const lane = this.#leastBusy(wanted, (each) => (next.isSolo ? each.sent.length : each.aheadMs()))
      // A busy worker waits for a full batch.
      const roomMs = this.#queuedMs < BATCH_MS ? Number.MIN_VALUE : MOST_AHEAD_MS
      if (lane && (next.isSolo ? lane.sent.length === 0 : lane.aheadMs() < roomMs)) {
        void this.#send(lane, this.#takeBatch())
        continue
      }
      const starting = this.#lanes.filter((each) => !each.hasStarted).length
      const taking = this.#lanes.filter((each) => each.takesShortJobs).length
      const needsLane = next.isSolo
        ? this.#queue.size > starting
        : starting === 0 && (taking === 0 || (taking < wanted && this.#queuedMs >= BATCH_MS))
      if (needsLane && this.#lanes.length < this.threads) void this.#addLane()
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

  async #send(lane: Lane, batch: Entry[]): Promise<void> {
    const outcomes = await lane.run(batch).catch((error) => {
      // The worker was stopped, or has died.
      this.#dropLane(lane)
      return batch.map(() => ({ error }))
    })
    for (const [index, entry] of batch.entries()) this.#finish(entry, outcomes[index])
    this.#feedLanes()
  }

  #dropLane(lane: Lane | undefined): void {
    this.#lanes = this.#lanes.filter((each) => each !== lane)
    void lane?.thread.end()
  }

  async #addLane(): Promise<void> {
    let lane: Lane | undefined
    try {
      lane = new Lane(this.startThread)
      this.#lanes.push(lane)
      await lane.started
    } catch (error) {
      if (lane && !this.#lanes.includes(lane)) return
      this.#dropLane(lane)
      this.threads = this.#lanes.length
      if (this.threads > 0) return
      this.giveUp(error)
      for (const entry of this.#queue)
        await nextTurn().then(() => this.#dequeue(entry) && this.#finish(entry, undefined))
    }
    this.#feedLanes()
  }

  async #endIdleLanes(): Promise<void> {
    if (this.jobs > 0) return
    dropSpares()
    await Promise.all(this.#lanes.splice(0).map((lane) => lane.thread.end()))
  }
}
