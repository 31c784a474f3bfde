// One call of the library as a task for a worker, and its result.

import { type ErrorData, packError, unpackError } from '../../base/error-data.js'
import { AddressSpaceError } from '../../engine/engine.js'
import { runJob } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import { Tape, type TapeData } from '../../engine/tape.js'
import type { Task, TaskResult } from '../../pool/messages.js'

export interface CallTask extends Task {
  readonly kind: 'call'
  readonly job: Job
  readonly input: string | Uint8Array
}

/** Runs on a worker, or on the calling thread if it turns out that there is none. */
export function runCall({ job, input }: CallTask): TaskResult {
  try {
    return { tape: runJob(job, input).copy() }
  } catch (error) {
    const errorData = packError(error)
    return errorData ? { errorData } : { error }
  }
}

/** A worker that cannot get the memory for an engine returns the task, for the calling thread to run. */
export function runCallOnWorker(task: CallTask): TaskResult {
  const result = runCall(task)
  if (!('error' in result && result.error instanceof AddressSpaceError)) return result
  const { input } = task
  // The pool reuses shared memory as soon as the worker is done with it.
  return { handedBack: { ...task, input: typeof input === 'string' ? input : new Uint8Array(input) } }
}

/** Gives the tape of a call that succeeded, and throws the error of one that failed. */
export function tapeOf(result: TaskResult): Tape {
  if ('handedBack' in result) return tapeOf(runCall(result.handedBack as CallTask))
  if ('errorData' in result) throw unpackError(result.errorData as ErrorData)
  if ('error' in result) throw result.error
  return Tape.from((result as { tape: TapeData }).tape)
}
