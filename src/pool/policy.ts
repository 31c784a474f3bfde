// Where a job runs: on a worker if it would hold the event loop too long, or if others are waiting and sharing has been
// seen to pay. The times below say only how long is too long to wait; none is the speed of a processor.

import { nextTurn } from '../base/time-slices.js'
import type { Pool } from './pool.js'
import { LARGE_INPUT, LONG_MS, MAX_QUEUED_BYTES } from './settings.js'
import type { Trial } from './trial.js'

/** No job should hold the event loop for this long. */
const TOO_LONG_MS = 10
/** What the workers are kept ahead by in a burst. With more, the calling thread would stand idle at its end. */
const BURST_LEAD_MS = 2
/** A job under this length keeps nobody waiting. */
export const BRIEF_MS = 0.1

/** How a call came in: right after the last was answered, first in its turn, behind another request, or in a loop. */
export type Arrival = 'alone' | 'served' | 'queued' | 'burst'

export interface Call {
  readonly size: number
  /** Unknown for the first of its template. */
  readonly ms: number | undefined
  readonly arrival: Arrival
  /** It has a signal, and nothing bounds its time. */
  readonly mustBeStoppable: boolean
  readonly trial: Trial
}

export class Policy {
  /** What the calling thread has taken on itself in this turn. */
  #shareMs = 0

  belongsOnWorker({ size, ms, arrival, mustBeStoppable, trial }: Call, pool: Pool): boolean {
    if (arrival === 'served') this.#shareMs = 0
    const isFull = pool.jobs >= pool.threads && pool.bytes + size > MAX_QUEUED_BYTES
    // A script that awaits each call would only wait longer, so for that the input has to be large too.
    const isTooLong =
      (ms ?? Infinity) >= TOO_LONG_MS && (size >= LARGE_INPUT || (ms !== undefined && arrival !== 'alone'))
    if (mustBeStoppable || isTooLong) return !isFull
    if (ms === undefined || ms < BRIEF_MS || !trial.isSharing || pool.cores < 2) return false

    const areOthersWaiting = pool.jobs > 0 || arrival === 'queued' || arrival === 'burst'
    // A short job does not wait behind long ones.
    if (!areOthersWaiting || isFull || (ms < LONG_MS && pool.soloJobs >= pool.threads)) return false
    if (!pool.isReady) {
      pool.start(1)
      trial.discount()
      return false
    }

    // The calling thread takes jobs itself while the workers have enough to go on with.
    const hasRoom = arrival === 'burst' || this.#shareMs + ms <= LONG_MS
    const leadMs = arrival === 'burst' ? ms + BURST_LEAD_MS : LONG_MS
    const isOwnShare = ms < LONG_MS && hasRoom && pool.aheadMs() >= leadMs
    if (isOwnShare) this.#shareMs += ms
    return !isOwnShare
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

  next(): Arrival {
    if (this.#inMicrotask) return 'burst'
    this.#inMicrotask = true
    void Promise.resolve().then(this.#endMicrotask)
    if (this.#inCallback) return 'alone'
    if (this.#inTurn) return 'queued'
    this.#inTurn = true
    void nextTurn().then(() => (this.#inTurn = false))
    return 'served'
  }

  readonly #endMicrotask = (): void => {
    this.#inMicrotask = false
    if (this.#inCallback) return
    this.#inCallback = true
    // From a microtask, this waits for all the others.
    process.nextTick(() => (this.#inCallback = false))
  }
}
