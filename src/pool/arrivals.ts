import { nextTurn } from '../base/time-slices.js'
import type { Arrival } from './policy.js'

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
