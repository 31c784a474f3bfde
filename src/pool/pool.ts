import { untilAborted } from '../abort.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import { Tape } from '../engine/tape.js'
import type { Chunk } from '../input/chunk.js'
import { checkObject, integerOption } from '../options/checks.js'
import { recycle, taskFor } from './handover.js'
import { type Outcome, type Task, unpackFault, type Workers } from './messages.js'
import { availableThreads, startWorkers } from './workers.node.js'

const MOST_THREADS = 1024

let configuredThreads: number | undefined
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
  if (workersFail) return false
  if (current) return true
  const threads = Math.min(configuredThreads ?? availableThreads(), MOST_THREADS)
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

/** Ends the workers once pending calls have finished. It is optional, and later calls start new ones. */
export async function destroy(): Promise<void> {
  if (current) closing = Promise.allSettled([closing, current.close()]).then(() => {})
  current = undefined
  await closing
}

/** `threads` is the most workers to start; `0` keeps every job on the calling thread. */
export function configure(options: { threads?: number | undefined }): void {
  checkObject('options', options)
  const threads =
    options.threads === undefined ? undefined : integerOption('threads', options.threads, 0, 0, MOST_THREADS)
  if (threads === configuredThreads) return
  configuredThreads = threads
  void destroy()
}
