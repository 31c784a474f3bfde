// Describes a call to `placeCall`, and hands it to the pool if it is to leave the calling thread.
import type { Chunk } from '../../encodings/chunk.js'
import { growthOf, MAX_WORK_PER_BYTE, workOf } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import type { Tape } from '../../engine/tape.js'
import type { CallOptions } from '../../options/settings.js'
import { noteCall } from '../../pool/concurrency.js'
import { type Call, MIN_SHARED_WORK, type PoolState, placeCall } from '../../pool/placement.js'
import { areWorkersLoaded, loadWorkers } from '../load-workers.node.js'

/** A call that may take more steps than this could outlast its signal noticeably. */
const MAX_UNSTOPPABLE_STEPS = 2 ** 24
/** This stands in for the pool until that is loaded. */
const ASSUMED_POOL: PoolState = { threads: Infinity, cores: Infinity, pendingTasks: 0, pendingBytes: 0 }

/** Looks for "!D" in UTF-8 or UTF-16. A false alarm only costs the use of a worker. */
function mayHaveDoctype(input: Chunk): boolean {
  const text = typeof input === 'string' ? input : Buffer.from(input.buffer, input.byteOffset, input.length)
  return text.includes('!D') || text.includes('!\0D')
}

function hasBoundedTime({ program, settings }: Job, input: Chunk): boolean {
  const maxNodes = 2 + input.length / '<a/>'.length
  if (input.length * maxNodes ** growthOf(program) > MAX_UNSTOPPABLE_STEPS) return false
  // Entities and default attributes can make a small input large.
  return !settings.dtd && !mayHaveDoctype(input)
}

/** Starts `job` on a worker, or returns `undefined` if the calling thread is to run it. */
export function offload(job: Job, input: Chunk, { signal, worker }: CallOptions): Promise<Tape> | undefined {
  const bytes = input.length
  // Input beyond the limit is refused at once, without a copy.
  if (bytes > job.settings.maxBytes) return undefined
  const work = bytes * MAX_WORK_PER_BYTE < MIN_SHARED_WORK ? bytes : workOf(job.program, bytes)
  const call: Call = {
    worker,
    bytes,
    work,
    needsWorkerToStop: signal !== undefined && !hasBoundedTime(job, input),
    concurrency: work >= MIN_SHARED_WORK ? noteCall() : 'none',
  }
  // Loading the pool would slow a cold start, so that waits for a call that could use it.
  if (!areWorkersLoaded() && placeCall(call, ASSUMED_POOL) === 'calling thread') return undefined
  return loadWorkers()?.submitCall(job, input, call, signal)
}
