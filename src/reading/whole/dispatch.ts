// The path of `transform`, `toJson` and `prettyPrint`: run the job here or on a worker, then build the result.
import { checkSignal } from '../../base/errors.js'
import { loadSlices, type Steps } from '../../base/steps.js'
import type { Chunk } from '../../encodings/chunk.js'
import { runJob } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import type { Tape } from '../../engine/tape.js'
import type { CallOptions } from '../../options/settings.js'
import { offload } from './offload.node.js'

/** A result with more values than this is built in time slices. */
const MANY_VALUES = 2 ** 16

export interface ResultBuilder<T> {
  read(tape: Tape): T
  /** Builds the same result in steps, so that a large one does not block the event loop. */
  readInSteps?(tape: Tape): Steps<T>
}

/** A job, and what builds the result from its tape. */
export type PreparedJob<T> = readonly [job: Job, builder: ResultBuilder<T>]

function build<T>(tape: Tape, signal: AbortSignal | undefined, builder: ResultBuilder<T>): T | Promise<T> {
  if (tape.valuesLeft <= MANY_VALUES || !builder.readInSteps) return builder.read(tape)
  return loadSlices().inSlices(builder.readInSteps(tape.owned()), signal)
}

export function dispatch<T>(job: Job, input: Chunk, options: CallOptions, builder: ResultBuilder<T>): T | Promise<T> {
  const { signal } = options
  checkSignal(signal)
  const onWorker = offload(job, input, options)
  return onWorker ? onWorker.then((tape) => build(tape, signal, builder)) : build(runJob(job, input), signal, builder)
}
