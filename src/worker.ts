// The entry of a worker thread, and what it can be ordered to do.

import { engineModule } from './engine/engine.js'
import type { Order, Outcome, WorkerData } from './pool/messages.js'
import type { Stretch } from './reading/files/file-results.js'
import type { PieceResult } from './reading/parallel/piece.js'
import { doPart, type Errands } from './reading/part-task.js'
import { recordErrand } from './reading/stream/records.js'
import { carryOutOnWorker, type WholeAnswer } from './reading/whole/call-task.js'

const piscina = require('piscina') as typeof import('piscina')
const { shared, finished } = piscina.workerData as WorkerData
engineModule(shared as WebAssembly.Module)

const ERRANDS: Errands = {
  records: recordErrand,
  values: (plan) => (require('./writers/documents.js') as typeof import('./writers/documents.js')).valueErrand(plan),
  json: (plan) =>
    (require('./writers/json-documents.js') as typeof import('./writers/json-documents.js')).jsonErrand(plan),
  format: (plan) =>
    (require('./documents/formatting.js') as typeof import('./documents/formatting.js')).formatErrand(plan),
}

/** Those that are better moved than copied. */
function buffersOf(outcome: Outcome): ArrayBuffer[] {
  const { tape, result = [] } = outcome as Partial<WholeAnswer> & { result?: PieceResult | Stretch[] }
  const batches = tape ? [{ tape, text: undefined }] : [result].flat().flatMap(({ batches = [] }) => batches)
  const views = batches.flatMap(({ text, tape: { words, numbers } }) => [text, words, numbers])
  return views.flatMap((view) => (view && view.byteLength > 2 ** 13 ? view.buffer : []))
}

async function runNow(orders: readonly Order[]): Promise<unknown> {
  const outcomes: Outcome[] = []
  for (const order of orders) outcomes.push(order.cell ? await doPart(order, ERRANDS) : carryOutOnWorker(order))
  if (finished) Atomics.add(finished, 0, 1)
  const buffers = outcomes.flatMap(buffersOf)
  return piscina.move({ [piscina.transferableSymbol]: buffers, [piscina.valueSymbol]: outcomes } as never)
}

let latest: Promise<unknown> = Promise.resolve()

/** What piscina calls. Messages are answered in order. */
export function run(orders: readonly Order[]): Promise<unknown> {
  latest = latest.then(() => runNow(orders))
  return latest
}
