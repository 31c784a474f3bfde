// The entry of a worker thread.
import { engineModule } from './engine/engine.js'
import type { Order, Outcome, WorkerData } from './pool/messages.js'
import { work } from './pool/work.js'

const piscina = require('piscina') as typeof import('piscina')
const { module, finished } = piscina.workerData as WorkerData
engineModule(module)

/** Moving a buffer costs more than copying one of this size. */
const WORTH_MOVING = 2 ** 13

function buffersOf(outcome: Outcome): ArrayBuffer[] {
  if ('tape' in outcome) return [outcome.tape.words.buffer, outcome.tape.numbers.buffer]
  return 'piece' in outcome ? (outcome.piece?.batches.flatMap(({ text }) => text?.buffer ?? []) ?? []) : []
}

/** What piscina calls. */
export function run(orders: readonly Order[]): unknown {
  const outcomes = orders.map(work)
  if (finished) Atomics.add(finished, 0, 1)
  const buffers = outcomes.flatMap(buffersOf).filter(({ byteLength }) => byteLength > WORTH_MOVING)
  return piscina.move({ [piscina.transferableSymbol]: buffers, [piscina.valueSymbol]: outcomes } as never)
}
