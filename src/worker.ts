// The entry of a worker thread, and the tasks that it can run.

import { engineModule } from './engine/engine.js'
import type { TapeData } from './engine/tape.js'
import type { Task, TaskResult, WorkerData } from './pool/messages.js'
import type { FileResults } from './reading/files/file-results.js'
import type { PieceResult } from './reading/parallel/piece.js'
import { type HandlerFactories, runPart } from './reading/part-task.js'
import { recordHandler } from './reading/stream/records.js'
import { type CallTask, runCallOnWorker } from './reading/whole/call-task.js'

const piscina = require('piscina') as typeof import('piscina')
const { shared, finished } = piscina.workerData as WorkerData
engineModule(shared as WebAssembly.Module)

const HANDLERS: HandlerFactories = {
  records: recordHandler,
  values: (spec) => (require('./writers/documents.js') as typeof import('./writers/documents.js')).valueHandler(spec),
  json: (spec) =>
    (require('./writers/json-documents.js') as typeof import('./writers/json-documents.js')).jsonHandler(spec),
  format: (spec) =>
    (require('./documents/format-files.js') as typeof import('./documents/format-files.js')).formatHandler(spec),
}

/** The buffers of a result that are large enough for a transfer to beat a copy. */
function buffersOf(taskResult: TaskResult): ArrayBuffer[] {
  const { tape, result = [] } = taskResult as { tape?: TapeData; result?: PieceResult | FileResults[] }
  const batches = tape ? [{ tape, text: undefined }] : [result].flat().flatMap(({ batches = [] }) => batches)
  const views = batches.flatMap(({ text, tape: { words, numbers } }) => [text, words, numbers])
  return views.flatMap((view) => (view && view.byteLength > 2 ** 13 ? view.buffer : []))
}

function perform(task: Task): TaskResult | Promise<TaskResult> {
  if (task.kind === 'start') return {}
  return task.kind === 'call' ? runCallOnWorker(task as CallTask) : runPart(task, HANDLERS)
}

async function answer(task: Task): Promise<unknown> {
  const result = await perform(task)
  if (finished) Atomics.add(finished, 0, 1)
  return piscina.move({ [piscina.transferableSymbol]: buffersOf(result), [piscina.valueSymbol]: result } as never)
}

let latest: Promise<unknown> = Promise.resolve()

/** piscina calls this for each task. Tasks are answered in the order in which they came. */
export function run(task: Task): Promise<unknown> {
  latest = latest.then(() => answer(task))
  return latest
}
