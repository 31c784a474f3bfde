/** Long work that pauses now and then, so that whoever drives it can let the event loop turn. */
export type Steps<T> = Generator<void, T, void>

/** How many small things a step may do. */
export const STEP_SIZE = 1024

export function allAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next()
    if (step.done) return step.value
  }
}

export const loadSlices = (): typeof import('./time-slices.js') => require('./time-slices.js')
