/** A long computation that yields regularly, so that its caller can let the event loop run. */
export type Steps<T> = Generator<void, T, void>

/** The number of values or entries to process between two yields. */
export const STEP_SIZE = 1024

export function allAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}

export const loadSlices = (): typeof import('./time-slices.js') => require('./time-slices.js')
