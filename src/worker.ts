// The entry of a worker thread.

import { engineModule } from './engine/engine.js'
import type { Order, WorkerData } from './pool/messages.js'
import { buffersOf, carryOut } from './reading/tasks.js'

const piscina = require('piscina') as typeof import('piscina')
const { shared, finished } = piscina.workerData as WorkerData
engineModule(shared as WebAssembly.Module)

/** What piscina calls. */
export function run(orders: readonly Order[]): unknown {
  const outcomes = orders.map(carryOut)
  if (finished) Atomics.add(finished, 0, 1)
  const buffers = outcomes.flatMap(buffersOf)
  return piscina.move({ [piscina.transferableSymbol]: buffers, [piscina.valueSymbol]: outcomes } as never)
}
