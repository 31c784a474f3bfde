// The way of every asynchronous call. What a cold start or a small job needs is here, and the rest in the scheduler.
import { checkSignal } from '../../base/errors.js'
import { loadSlices, type Steps } from '../../base/steps.js'
import type { Chunk } from '../../encodings/chunk.js'
import { runJob } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import type { Tape } from '../../engine/tape.js'
import { LARGE_INPUT, poolSettings, SMALL_INPUT } from '../../pool/settings.js'
import { loadWorkers } from '../pool.node.js'

/** A result with more values than this is built in slices. */
const MANY_VALUES = 2 ** 16

export interface ResultBuilder<T> {
  read(tape: Tape): T
  /** The same, for a result that would hold the event loop. */
  readInSteps?(tape: Tape): Steps<T>
}

let hasHadJob = false

function isUntimed(size: number): boolean {
  if (size < SMALL_INPUT) return poolSettings.untimedJobs-- > 0
  // The first job's time is mostly the engine's start, so there is nothing to learn from it.
  const isFirst = !hasHadJob
  hasHadJob = true
  return isFirst && size < LARGE_INPUT
}

function read<T>(tape: Tape, signal: AbortSignal | undefined, builder: ResultBuilder<T>): T | Promise<T> {
  if (tape.valuesLeft <= MANY_VALUES || !builder.readInSteps) return builder.read(tape)
  return loadSlices().inSlices(builder.readInSteps(tape.owned()), signal)
}

export function dispatch<T>(
  job: Job,
  input: Chunk,
  signal: AbortSignal | undefined,
  builder: ResultBuilder<T>,
): T | Promise<T> {
  checkSignal(signal)
  const workers = isUntimed(input.length) && !signal ? undefined : loadWorkers()
  return workers
    ? workers.schedule(job, input, signal, (tape) => read(tape, signal, builder))
    : read(runJob(job, input), signal, builder)
}
