import { checkSignal } from './errors.js'

/** The longest time that work on the calling thread may block the event loop. */
const SLICE_MS = 4

export function nextTurn(): Promise<unknown> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return setImmediate(resolve)
    if (typeof MessageChannel !== 'function') return setTimeout(resolve)
    // A message avoids timers, which browsers throttle to as little as one a second in a hidden tab.
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => resolve(port1.close())
    port2.postMessage(0)
  })
}

export class TimeSlice {
  #end = performance.now() + SLICE_MS

  get isOver(): boolean {
    return performance.now() >= this.#end
  }

  async renew(): Promise<void> {
    await nextTurn()
    this.#end = performance.now() + SLICE_MS
  }
}

export async function inSlices<T>(steps: Iterator<void, T>, signal: AbortSignal | undefined): Promise<T> {
  const slice = new TimeSlice()
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
    if (slice.isOver) await slice.renew()
    checkSignal(signal)
  }
}
