// Sends one call of the library to the pool.

import { untilAborted } from '../../base/abort.js'
import { type Chunk, copyShared } from '../../encodings/chunk.js'
import { engineModule } from '../../engine/engine.js'
import type { Job } from '../../engine/reading.js'
import type { Tape } from '../../engine/tape.js'
import { allocate, encodedCopy } from '../../pool/buffer-pool.js'
import { currentPool } from '../../pool/current.js'
import { type Call, placeCall } from '../../pool/placement.js'
import { type CallTask, runCall, tapeOf } from './call-task.js'

/** The task has a copy of `input`, so that the caller is free to reuse its bytes at once. */
function taskFor(job: Job, input: Chunk): CallTask {
  if (typeof input !== 'string') {
    const copy = allocate(input.length)
    copyShared(input, copy, 0)
    return { kind: 'call', job, input: copy }
  }
  // Encoding would hide a lone surrogate, and bytes that start in these ways would look like a BOM, UTF-16, bzip2 or zip.
  if ((job.settings.strict && !input.isWellFormed()) || /^(\uFEFF|.{0,3}\0|BZh|PK)/s.test(input.slice(0, 4)))
    return { kind: 'call', job, input }
  // The default limit on entities follows the size, which has to be the same as on the calling thread.
  const utf8Job = { ...job, expectedBytes: input.length, settings: { ...job.settings, encoding: 'utf-8' } }
  return { kind: 'call', job: utf8Job, input: encodedCopy(input) }
}

/** Returns `undefined` if the calling thread is to run the call. */
export function submitCall(job: Job, input: Chunk, call: Call, signal?: AbortSignal): Promise<Tape> | undefined {
  const pool = currentPool(engineModule)
  const placement = pool && placeCall(call, pool)
  if (!pool || placement === 'calling thread') return undefined
  if (placement === 'worker') {
    const task = taskFor(job, input)
    return pool.run(task, call.work, signal).then((result) => tapeOf(result ?? runCall(task)))
  }
  const result = pool.offer(() => taskFor(job, input), call.work)
  if (!result) pool.grow()
  // The time of a shared call is bounded, so an abort leaves its worker to finish it.
  return (result && signal ? untilAborted(result, signal, () => {}) : result)?.then(tapeOf)
}
