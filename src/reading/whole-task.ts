// One call of the library, as a worker does it.

import { packFault } from '../base/faults.js'
import { engineModule } from '../engine/engine.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import type { TapeData } from '../engine/tape.js'
import type { Tasks } from '../pool/current.js'
import type { Order, Outcome } from '../pool/messages.js'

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

export const TASKS: Tasks = { shared: engineModule, carryOut }
