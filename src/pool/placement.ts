// The rule for where a call runs. docs/api.md has it as a table.

/** This much work would block the event loop for several milliseconds. */
export const MIN_WORKER_WORK = 2 * 2 ** 20
/** For less work than this, the copy and the messages cost more than a second thread gains. */
export const MIN_SHARED_WORK = 2 ** 17
/** The most input that may wait as copies, beyond one task for each worker. */
export const MAX_PENDING_BYTES = 128 * 2 ** 20

/** An earlier call was made in the same loop without an `await`, or by another callback of this turn, or not at all. */
export type Concurrency = 'same loop' | 'same turn' | 'none'

export interface Call {
  /** The option `worker`. */
  readonly worker: boolean | undefined
  readonly bytes: number
  /** The input's bytes, weighted by how costly the plan is for each. */
  readonly work: number
  /** The call has a signal and nothing bounds its time, so only ending a worker could stop it. */
  readonly needsWorkerToStop: boolean
  readonly concurrency: Concurrency
}

export interface PoolState {
  readonly threads: number
  readonly cores: number
  readonly pendingTasks: number
  readonly pendingBytes: number
}

/** A shared call goes to a worker if one has room for it at once, and otherwise runs on the calling thread. */
export type Placement = 'calling thread' | 'worker' | 'worker if free'

export function placeCall(call: Call, pool: PoolState): Placement {
  if (call.worker === false || pool.threads === 0) return 'calling thread'
  if (call.worker) return 'worker'
  if (pool.pendingTasks >= pool.threads && pool.pendingBytes + call.bytes > MAX_PENDING_BYTES) return 'calling thread'
  if (call.work >= MIN_WORKER_WORK || call.needsWorkerToStop) return 'worker'
  if (call.work < MIN_SHARED_WORK || pool.cores < 2) return 'calling thread'
  if (call.concurrency === 'same loop') return 'worker if free'
  // Requests that wait keep the garbage collector busy. With two cores, that costs more than a plain plan can gain.
  const paysOnServer = pool.cores > 2 || call.work > call.bytes
  const areOthersWaiting = call.concurrency === 'same turn' || pool.pendingTasks > 0
  return areOthersWaiting && paysOnServer ? 'worker if free' : 'calling thread'
}
