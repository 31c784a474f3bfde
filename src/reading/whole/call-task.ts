// One call of the library, as a worker does it.

import { type ErrorData, packError, unpackError } from '../../base/error-data.js'
import { AddressSpaceError } from '../../engine/engine.js'
import { runJob } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import type { TapeData } from '../../engine/tape.js'
import type { Task, TaskResult } from '../../pool/messages.js'

export interface CallTask extends Task {
  readonly kind: 'whole'
  readonly job: Job
  readonly input: string | Uint8Array
}

export interface CallResult {
  readonly tape: TapeData
  readonly ms: number
}

/** Runs on a worker, or on the calling thread if it turns out that there is none. */
export function runCall(given: Task): TaskResult {
  const task = given as CallTask
  try {
    const start = performance.now()
    const tape = runJob(task.job, task.input)
    return { ms: performance.now() - start, tape: tape.copy() }
  } catch (error) {
    const errorData = packError(error)
    return errorData ? { errorData } : { error }
  }
}

/** A worker that cannot get the memory for an engine returns the order, for the calling thread to carry out. */
export function runCallOnWorker(task: Task): TaskResult {
  const taskResult = runCall(task)
  if (!('error' in taskResult && taskResult.error instanceof AddressSpaceError)) return taskResult
  const { input } = task as CallTask
  // The pool reuses shared memory as soon as the worker is done with it.
  return { returned: { ...task, input: typeof input === 'string' ? input : new Uint8Array(input) } }
}

export function callResultIn(taskResult: TaskResult): CallResult {
  if ('returned' in taskResult) return callResultIn(runCall(taskResult.returned as Task))
  if ('errorData' in taskResult) throw unpackError(taskResult.errorData as ErrorData)
  if ('error' in taskResult) throw taskResult.error
  return taskResult as CallResult
}
