// What a worker can be ordered to do.

import { packFault } from '../base/faults.js'
import { engineModule } from '../engine/engine.js'
import { runJob } from '../engine/job.js'
import type { Job } from '../engine/reading.js'
import type { TapeData } from '../engine/tape.js'
import type { Tasks } from '../pool/current.js'
import type { Order, Outcome } from '../pool/messages.js'
import { type Piece, type PieceResult, readPiece } from './pieces.js'

export interface WholeOrder extends Order {
  readonly task: 'whole'
  readonly job: Job
}

export interface WholeAnswer {
  readonly tape: TapeData
  readonly ms: number
}

/** Runs on a worker, or on the calling thread if it turns out that there is none. */
export function carryOut(given: Order): Outcome {
  const order = given as WholeOrder | Piece
  try {
    if (order.task === 'piece') return { piece: readPiece(order) }
    const start = performance.now()
    const tape = runJob(order.job, order.input)
    return { ms: performance.now() - start, tape: tape.copy() }
  } catch (error) {
    const fault = packFault(error)
    return fault ? { fault } : { error }
  }
}

/** Those that are better moved than copied. */
export function buffersOf(outcome: Outcome): ArrayBuffer[] {
  const { tape, piece } = outcome as Partial<WholeAnswer> & { piece?: PieceResult }
  const all = tape ? [tape.words.buffer, tape.numbers.buffer] : piece?.batches.flatMap(({ text }) => text?.buffer ?? [])
  return all?.filter(({ byteLength }) => byteLength > 2 ** 13) ?? []
}

export const TASKS: Tasks = { shared: engineModule, carryOut }
