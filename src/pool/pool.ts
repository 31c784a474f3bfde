// The queue, first in and first out, and the threads that empty it.

import { untilAborted } from '../base/abort.js'
import { type FaultData, unpackFault } from '../base/faults.js'
import { nextTurn } from '../base/time-slices.js'
import { PARTS_AHEAD } from './crew.js'
import { dropSpares, release } from './handover.js'
import { type Entry, Lane } from './lane.js'
import type { Order, Outcome } from './messages.js'
import { LONG_MS, type PoolLoad } from './policy.js'
import type { Thread } from './thread.js'

/** Short jobs travel together, up to this much work, since a message costs as much as a small job. */
const BATCH_MS = 2
/** What a worker is sent ahead, so that it need not wait for a busy calling thread. */
const MOST_AHEAD_MS = 8
/** An idle worker still holds its memory, so it ends after this long. */
const IDLE_MS = 10_000

export interface Terms {
  /** The predicted time, if there is one. */
  readonly ms: number | undefined
  readonly signal: AbortSignal | undefined
  readonly mustBeStoppable: boolean
}

export class Pool implements PoolLoad {
  jobs = 0
  soloJobs = 0
  bytes = 0
  /** In the order of arrival. */
  readonly #queue = new Set<Entry>()
  #queuedMs = 0
  readonly #lanes = new Set<Lane>()
  #mostLanes: number
  #idleTimer: NodeJS.Timeout | undefined
  #onEmpty: (() => void) | undefined

  /** `giveUp` is told when no thread can be started. */
  constructor(
    readonly threads: number,
    private readonly cores: number,
    private readonly startThread: () => Thread,
    private readonly giveUp: (error: unknown) => void,
    private readonly carryOutHere: (order: Order) => Outcome,
  ) {
    this.#mostLanes = threads
  }

  aheadMs(): number {
    let ms = this.#queuedMs
    for (const lane of this.#lanes) ms += lane.aheadMs()
    return ms / Math.max(1, Math.min(this.#lanes.size, this.cores - 1))
  }

  get isReady(): boolean {
    return [...this.#lanes].some((lane) => !lane.isStarting)
  }

  /** How many workers are of use to a calling thread that is at work itself. */
  get helpers(): number {
    return Math.min(this.#mostLanes, Math.max(1, this.cores - 1))
  }

  /** Starts workers before there is work for them. */
  start(count: number): void {
    if (this.#lanes.size >= count) return
    for (let missing = count - this.#lanes.size; missing > 0 && this.#lanes.size < this.#mostLanes; missing--)
      void this.#addLane()
    this.#awaitIdleness()
  }

  /** Sends a part of a crew's job past the queue, if one of the helpers has room for it. */
  offer(order: Order): Promise<Outcome> | undefined {
    const lanes = [...this.#lanes].filter((lane) => lane.takesShortJobs).slice(0, this.helpers)
    const lane = lanes.reduce((best, each) => (each.load < best.load ? each : best), lanes[0])
    if (!lane || lane.load >= PARTS_AHEAD || this.#queue.size > 0) return undefined
    return new Promise((resolve) => {
      const entry = { order, size: 0, ms: LONG_MS, isSolo: false, resolve }
      this.#count(entry, 1)
      void this.#send(lane, [entry])
    })
  }

  /** The order's input is a copy, and now the pool's. */
  run(order: Order, { ms = LONG_MS, signal, mustBeStoppable }: Terms): Promise<object> {
    let resolve!: Entry['resolve']
    const promise = new Promise<Outcome>((own) => (resolve = own))
    const entry: Entry = {
      order,
      size: order.input?.length ?? 0,
      ms,
      isSolo: mustBeStoppable || ms >= LONG_MS,
      resolve,
    }
    this.#count(entry, 1)
    this.#queue.add(entry)
    this.#queuedMs += ms
    this.#feedLanes()
    const outcome = signal ? untilAborted(promise, signal, () => this.#abort(entry)) : promise
    return outcome.then((settled) => {
      if ('fault' in settled) throw unpackFault(settled.fault as FaultData)
      if ('error' in settled) throw settled.error
      return settled
    })
  }

  async close(): Promise<void> {
    if (this.jobs > 0) await new Promise<void>((resolve) => (this.#onEmpty = resolve))
    clearTimeout(this.#idleTimer)
    await this.#endIdleLanes()
  }

  #count({ isSolo, size }: Entry, change: 1 | -1): void {
    this.jobs += change
    this.soloJobs += isSolo ? change : 0
    this.bytes += change * size
  }

  #dequeue(entry: Entry): boolean {
    if (!this.#queue.delete(entry)) return false
    this.#queuedMs = this.#queue.size > 0 ? this.#queuedMs - entry.ms : 0
    return true
  }

  #finish(entry: Entry, outcome: Outcome): void {
    this.#count(entry, -1)
    entry.resolve(outcome)
    if (this.jobs > 0) return
    this.#onEmpty?.()
    this.#awaitIdleness()
  }

  #awaitIdleness(): void {
    // Under jsdom a timer is a number.
    this.#idleTimer = this.#idleTimer?.refresh?.() ?? setTimeout(() => void this.#endIdleLanes(), IDLE_MS).unref?.()
  }

  #abort(entry: Entry): void {
    if (this.#dequeue(entry)) {
      release(entry.order)
      this.#finish(entry, { error: undefined })
      this.#feedLanes()
    }
    for (const lane of this.#lanes) lane.stopIfRunning(entry)
  }

  /** Short jobs keep the calling thread busy too, so they leave it a core until they pile up. */
  get #lanesForShortJobs(): number {
    return this.#queuedMs >= LONG_MS ? this.threads : Math.max(1, this.cores - 1)
  }

  /** The first jobs of the queue that may go to `lane` now. */
  #batchFor(lane: Lane): Entry[] {
    const batch: Entry[] = []
    let ms = 0
    for (const entry of this.#queue) {
      if (entry.isSolo) return batch.length === 0 ? [entry] : batch
      // A busy worker waits for a full batch.
      const ahead = lane.aheadMs()
      if (ahead >= MOST_AHEAD_MS || (ahead > 0 && this.#queuedMs < BATCH_MS)) break
      batch.push(entry)
      ms += entry.ms
      if (ms >= BATCH_MS) break
    }
    return batch
  }

  #feedLanes(): void {
    while (this.#queue.size > 0 && this.#feedOneLane());
    if (this.#needsLane()) void this.#addLane()
  }

  /** The one with the least to do, of those that can take the next job. */
  #feedOneLane(): boolean {
    const lanes = [...this.#lanes].filter((lane) => lane.takesShortJobs)
    const [next] = this.#queue
    let best: Lane | undefined
    if (next.isSolo) best = lanes.find((lane) => lane.isFree)
    else
      for (const lane of lanes.slice(0, this.#lanesForShortJobs))
        if (!best || lane.aheadMs() < best.aheadMs()) best = lane
    const batch = best ? this.#batchFor(best) : []
    for (const entry of batch) this.#dequeue(entry)
    if (best && batch.length > 0) void this.#send(best, batch)
    return batch.length > 0
  }

  #needsLane(): boolean {
    const [next] = this.#queue
    if (!next || this.#lanes.size >= this.#mostLanes) return false
    const starting = [...this.#lanes].filter((lane) => lane.isStarting).length
    if (next.isSolo) return this.#queue.size > starting
    const taking = [...this.#lanes].filter((lane) => lane.takesShortJobs).length
    return starting === 0 && (taking === 0 || (taking < this.#lanesForShortJobs && this.#queuedMs >= BATCH_MS))
  }

  async #send(lane: Lane, batch: Entry[]): Promise<void> {
    try {
      const outcomes = await lane.run(batch)
      for (const [index, entry] of batch.entries()) this.#finish(entry, outcomes[index])
    } catch (error) {
      // The worker was stopped, or has died.
      this.#lanes.delete(lane)
      void lane.end()
      for (const entry of batch) this.#finish(entry, { error })
    }
    this.#feedLanes()
  }

  async #addLane(): Promise<void> {
    let lane: Lane | undefined
    try {
      lane = new Lane(this.startThread())
      this.#lanes.add(lane)
      await lane.started
    } catch (error) {
      if (lane && !this.#lanes.delete(lane)) return
      void lane?.end()
      // Those that did start are all that there can be.
      this.#mostLanes = this.#lanes.size
      if (this.#mostLanes > 0) return
      this.giveUp(error)
      return this.#emptyQueueHere()
    }
    this.#feedLanes()
  }

  async #emptyQueueHere(): Promise<void> {
    for (const entry of this.#queue) {
      await nextTurn()
      if (this.#dequeue(entry)) this.#finish(entry, this.carryOutHere(entry.order))
    }
  }

  async #endIdleLanes(): Promise<void> {
    if (this.jobs > 0) return
    const lanes = [...this.#lanes]
    this.#lanes.clear()
    dropSpares()
    await Promise.all(lanes.map((lane) => lane.end()))
  }
}
