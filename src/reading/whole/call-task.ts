// One call of the library, as a worker does it.

import { type FaultData, packFault, unpackFault } from '../../base/error-data.js'
import { AddressSpaceError } from '../../engine/engine.js'
import { runJob } from '../../engine/job.js'
import type { Job } from '../../engine/reading.js'
import type { TapeData } from '../../engine/tape.js'
import type { Order, Outcome } from '../../pool/messages.js'

export interface WholeOrder extends Order {
  readonly task: 'whole'
  readonly job: Job
  readonly input: string | Uint8Array
}

export interface WholeAnswer {
  readonly tape: TapeData
  readonly ms: number
}

/** Runs on a worker, or on the calling thread if it turns out that there is none. */
export function carryOut(given: Order): Outcome {
  const order = given as WholeOrder
  try {
    const start = performance.now()
    const tape = runJob(order.job, order.input)
    return { ms: performance.now() - start, tape: tape.copy() }
  } catch (error) {
    const fault = packFault(error)
    return fault ? { fault } : { error }
  }
}

/** A worker that cannot get the memory for an engine returns the order, for the calling thread to carry out. */
export function carryOutOnWorker(order: Order): Outcome {
  const outcome = carryOut(order)
  if (!('error' in outcome && outcome.error instanceof AddressSpaceError)) return outcome
  const { input } = order as WholeOrder
  // The pool reuses shared memory as soon as the worker is done with it.
  return { returned: { ...order, input: typeof input === 'string' ? input : new Uint8Array(input) } }
}

export function answerIn(outcome: Outcome): WholeAnswer {
  if ('returned' in outcome) return answerIn(carryOut(outcome.returned as Order))
  if ('fault' in outcome) throw unpackFault(outcome.fault as FaultData)
  if ('error' in outcome) throw outcome.error
  return outcome as WholeAnswer
}
