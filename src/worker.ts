// The entry of a worker thread, and what it can be ordered to do.

import { engineModule } from './engine/engine.js'
import type { Task, TaskResult, WorkerData } from './pool/messages.js'
import type { FileResults } from './reading/files/file-results.js'
import type { PieceResult } from './reading/parallel/piece.js'
import { type HandlerFactories, runPart } from './reading/part-task.js'
import { recordHandler } from './reading/stream/records.js'
import { type CallResult, runCallOnWorker } from './reading/whole/call-task.js'

const piscina = require('piscina') as typeof import('piscina')
const { shared, finished } = piscina.workerData as WorkerData
engineModule(shared as WebAssembly.Module)

const HANDLERS: HandlerFactories = {
  records: recordHandler,
  values: (spec) => (require('./writers/documents.js') as typeof import('./writers/documents.js')).valueHandler(spec),
  json: (spec) =>
    (require('./writers/json-documents.js') as typeof import('./writers/json-documents.js')).jsonHandler(spec),
  format: (spec) =>
    (require('./documents/formatting.js') as typeof import('./documents/formatting.js')).formatHandler(spec),
}

/** Those that are better moved than copied. */
function buffersOf(taskResult: TaskResult): ArrayBuffer[] {
  const { tape, result = [] } = taskResult as Partial<CallResult> & { result?: PieceResult | FileResults[] }
  const batches = tape ? [{ tape, text: undefined }] : [result].flat().flatMap(({ batches = [] }) => batches)
  const views = batches.flatMap(({ text, tape: { words, numbers } }) => [text, words, numbers])
  return views.flatMap((view) => (view && view.byteLength > 2 ** 13 ? view.buffer : []))
}

async function runNow(tasks: readonly Task[]): Promise<unknown> {
  const taskResults: TaskResult[] = []
  for (const task of tasks) taskResults.push(task.cell ? await runPart(task, HANDLERS) : runCallOnWorker(task))
  if (finished) Atomics.add(finished, 0, 1)
  const buffers = taskResults.flatMap(buffersOf)
  return piscina.move({ [piscina.transferableSymbol]: buffers, [piscina.valueSymbol]: taskResults } as never)
}

let latest: Promise<unknown> = Promise.resolve()

/** What piscina calls. Messages are answered in order. */
export function run(tasks: readonly Task[]): Promise<unknown> {
  latest = latest.then(() => runNow(tasks))
  return latest
}
