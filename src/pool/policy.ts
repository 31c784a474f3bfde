// Where a job runs. Every cost is measured in this process; the times below say only how long is too long to wait.

import { nextTurn } from '../base/time-slices.js'
import { LARGE_INPUT } from './settings.js'

/** A job of this length is too long for a thread that has others waiting. */
export const LONG_MS = 4
/** Workers start once short jobs have kept others waiting for this long. */
const LOADED_MS = 20
/** Load is forgotten at this rate, so jobs that take less than this share of the time never add up. */
const FORGETTING = 0.2
/** How long the calling thread may work beside the workers in one turn, for a caller who holds the loop anyway. */
const BURST_SHARE_MS = 50
/** The most input that may wait as copies, beyond one job for each worker. */
export const MOST_QUEUED_BYTES = 128 * 2 ** 20

/** How a call came in: right after the last was answered, first in its turn, behind another request, or in a loop. */
export type Arrival = 'alone' | 'served' | 'queued' | 'burst'

export interface Call {
  readonly size: number
  readonly ms: number | undefined
  readonly arrival: Arrival
  /** It has a signal, and nothing bounds its time. */
  readonly mustBeStoppable: boolean
  /** What a trip to a worker and back costs. It is measured on the first use. */
  hopMs(): number
}

export interface PoolLoad {
  readonly threads: number
  readonly jobs: number
  /** Those that need a worker to themselves. */
  readonly soloJobs: number
  readonly bytes: number
  /** The work that is waiting, for each worker that short jobs go to. */
  aheadMs(): number
}

export class Policy {
  #load = 0
  #loadAt = 0
  #shareMs = 0

  constructor(private readonly now: () => number) {}

  /** The event loop has gone round. */
  turn(): void {
    this.#shareMs = 0
  }

  belongsOnWorker(call: Call, pool: PoolLoad): boolean {
    if (pool.jobs >= pool.threads && pool.bytes + call.size > MOST_QUEUED_BYTES) return false
    if (call.mustBeStoppable || call.size >= LARGE_INPUT) return true

    const { ms, arrival } = call
    // A short job does not wait behind long ones.
    if (ms === undefined || (ms < LONG_MS && pool.soloJobs >= pool.threads)) return false
    const delaysOthers = pool.jobs > 0 || (arrival === 'served' ? ms >= LONG_MS : arrival !== 'alone')
    if (!delaysOthers || ms <= call.hopMs() || !this.#isLoadedWith(ms)) return false

    // The calling thread takes jobs itself while the workers have enough to go on with.
    const mostShareMs = arrival === 'burst' ? BURST_SHARE_MS : LONG_MS
    const isOwnShare = ms < LONG_MS && this.#shareMs + ms <= mostShareMs && pool.aheadMs() >= LONG_MS
    if (isOwnShare) this.#shareMs += ms
    return !isOwnShare
  }

  #isLoadedWith(ms: number): boolean {
    const now = this.now()
    const before = Math.max(0, this.#load - FORGETTING * (now - this.#loadAt))
    // The ceiling is how long a lull may be before the load has to be proved again.
    this.#load = Math.min(before + ms, 10 * LOADED_MS)
    this.#loadAt = now
    return before >= LOADED_MS
  }
}

/**
 * Tells callers apart by what has run since the last call. One caller who awaits each call lets a microtask run
 * in between, and nothing more. Separate requests have a callback each, and share a turn only when they queue up.
 */
export class Arrivals {
  #inMicrotask = false
  #inCallback = false
  #inTurn = false

  constructor(private readonly onTurn: () => void) {}

  next(): Arrival {
    if (this.#inMicrotask) return 'burst'
    this.#inMicrotask = true
    void Promise.resolve().then(this.#endMicrotask)
    if (this.#inCallback) return 'alone'
    if (this.#inTurn) return 'queued'
    this.#inTurn = true
    void nextTurn().then(this.#endTurn)
    return 'served'
  }

  readonly #endMicrotask = (): void => {
    this.#inMicrotask = false
    if (this.#inCallback) return
    this.#inCallback = true
    // From a microtask, this waits for all the others.
    process.nextTick(() => {
      this.#inCallback = false
    })
  }

  readonly #endTurn = (): void => {
    this.#inTurn = false
    this.onTurn()
  }
}
