import { untilAborted } from '../abort.js'
import { isBundled } from '../bundled.node.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import { Tape } from '../engine/tape.js'
import type { Chunk } from '../input/chunk.js'
import { recycle, taskFor } from './handover.js'
import { type Outcome, type Task, unpackFault, type Workers } from './messages.js'
import { MOST_THREADS, poolSettings } from './settings.js'
import { availableThreads, startWorkers } from './workers.js'

let workersFail = false
let current: Pool | undefined
let closing: Promise<unknown> | undefined

class Pool {
  readonly #pending = new Set<Promise<unknown>>()

  constructor(private readonly workers: Workers) {}

  run(task: Task, signal: AbortSignal | undefined): Promise<Tape> {
    const running = this.#run(task, signal)
    const forget = (): boolean => this.#pending.delete(running)
    this.#pending.add(running)
    running.then(forget, forget)
    return running
  }

  async #run(task: Task, signal: AbortSignal | undefined): Promise<Tape> {
    const buffer = typeof task.input === 'string' ? undefined : (task.input.buffer as ArrayBuffer)
    let outcome: Outcome
    try {
      outcome = await this.workers.run(task, buffer ? [buffer] : [], signal)
    } catch (error) {
      // An input that was never handed over shows that no worker could start.
      if (signal?.aborted || buffer?.byteLength === 0) throw error
      workersFail = true
      return Tape.from(runJob(task.job, task.input).copy())
    }
    recycle(outcome.buffer)
    if ('fault' in outcome) throw unpackFault(outcome.fault)
    return Tape.from(outcome.tape)
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#pending)
    await this.workers.destroy()
  }
}

/** Starts the pool if it can be started. */
export function hasWorkers(): boolean {
  if (workersFail || isBundled()) return false
  if (current) return true
  const threads = Math.min(poolSettings.threads ?? availableThreads(), MOST_THREADS)
  try {
    if (threads > 0) current = new Pool(startWorkers(threads))
  } catch {
    workersFail = true
  }
  return current !== undefined
}

/** Only where `hasWorkers()`. */
export function runOnWorker(job: Job, input: Chunk, signal: AbortSignal | undefined): Promise<Tape> {
  const pool = current as Pool
  if (!signal) return pool.run(taskFor(job, input), undefined)
  const own = new AbortController()
  return untilAborted(pool.run(taskFor(job, input), own.signal), signal, () => own.abort())
}

/** Ends the workers once pending calls have finished. */
export async function closePool(): Promise<void> {
  if (current) closing = Promise.allSettled([closing, current.close()]).then(() => {})
  current = undefined
  await closing
}
