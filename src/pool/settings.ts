// What the main entry and the pool, which loads later, both see.

export const MAX_THREADS = 1024

/** Below this, timing every job would show in its cost. */
export const SMALL_INPUT = 16 * 2 ** 10
/** Input this large is taken to hold the event loop, until its cost is known. */
export const LARGE_INPUT = 2 * 2 ** 20

/** The calling thread's share of a turn of the event loop. A job of this length has a worker to itself. */
export const LONG_MS = 4
/** The most input that may wait as copies, beyond one job for each worker. */
export const MAX_QUEUED_BYTES = 128 * 2 ** 20

export const poolSettings = {
  /** As `configure` has set it. */
  threads: undefined as number | undefined,
  /** How many small jobs may run before the scheduler wants to see one. */
  untimedJobs: 8,
}
