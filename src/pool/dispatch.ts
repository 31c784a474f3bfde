// Decides where a job runs. docs/architecture.md has the measurements behind the sizes.
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import type { Chunk } from '../input/chunk.js'
import { loadPool } from '../on-demand.node.js'

/** From here on, even a simple job holds the event loop for about a millisecond. */
const LARGE_INPUT = 2 * 2 ** 20
/** Below this a job is not even timed: reading the clock would show in its cost. */
const SMALL_INPUT = 16 * 2 ** 10
/** How long the calls of one burst may hold the event loop before the rest are offered to workers. */
const BURST_MS = 20
/** What the calling thread pays to hand a job over, with a margin. */
const HOP_MS = 0.2
const HOP_MS_PER_BYTE = 0.4 / 2 ** 20

let burstMs = 0
/** The engine's time per byte for each program of this burst. */
const burstRates = new Map<string, number>()

function endBurst(): void {
  burstMs = 0
  burstRates.clear()
}

function runTimed(job: Job, input: Chunk): Tape {
  const start = performance.now()
  const tape = runJob(job, input)
  const elapsed = performance.now() - start
  // A caller that awaits each call lets this run in between, and so never has a backlog.
  if (burstRates.size === 0) Promise.resolve().then(endBurst)
  burstMs += elapsed
  // The best time, since a pause for garbage collection says nothing about the job.
  burstRates.set(job.program, Math.min(elapsed / input.length, burstRates.get(job.program) ?? Infinity))
  return tape
}

function belongsOnWorker(job: Job, size: number): boolean {
  if (size >= LARGE_INPUT) return true
  return burstMs > BURST_MS && (burstRates.get(job.program) ?? 0) * size > HOP_MS + HOP_MS_PER_BYTE * size
}

export function dispatch<T>(
  job: Job,
  input: Chunk,
  signal: AbortSignal | undefined,
  reader: { read(tape: Tape): T },
): T | Promise<T> {
  if (signal === undefined && input.length < SMALL_INPUT) return reader.read(runJob(job, input))
  if (signal?.aborted) throw signal.reason
  // An input that is too large is refused at once, without a copy.
  const wantsWorker = (signal || belongsOnWorker(job, input.length)) && input.length <= job.settings.maxBytes
  const pool = wantsWorker ? loadPool() : undefined
  if (pool?.hasWorkers()) return pool.runOnWorker(job, input, signal).then((tape) => reader.read(tape))
  return reader.read(runTimed(job, input))
}
