// Tells concurrent calls from those of one caller who awaits each, by what has run since the previous call.
import { nextTurn } from '../base/time-slices.js'
import type { Concurrency } from './placement.js'

// Each says that there has been a call in the current microtask, callback or turn of the event loop.
let [inMicrotask, inCallback, inTurn] = [false, false, false]

function endMicrotask(): void {
  inMicrotask = false
  if (inCallback) return
  inCallback = true
  // A tick that is queued from a microtask runs after all the other microtasks.
  process.nextTick(() => (inCallback = false))
}

/**
 * Notes a call, and says how it is concurrent with an earlier one. A loop that does not await makes its calls in
 * one microtask. Requests that have queued up come in separate callbacks of one turn.
 */
export function noteCall(): Concurrency {
  if (inMicrotask) return 'same loop'
  inMicrotask = true
  void Promise.resolve().then(endMicrotask)
  if (inCallback) return 'none'
  if (inTurn) return 'same turn'
  inTurn = true
  void nextTurn().then(() => (inTurn = false))
  return 'none'
}
