import { formatHandler } from '../../src/documents/format-files.js'
import { runPart } from '../../src/reading/part-task.js'
import { recordHandler } from '../../src/reading/stream/records.js'
import { valueHandler } from '../../src/writers/documents.js'
import { jsonHandler } from '../../src/writers/json-documents.js'

const HANDLERS = { records: recordHandler, values: valueHandler, json: jsonHandler, format: formatHandler }

/**
 * Workers on this thread. They leave every third part for the calling thread to claim, fail at every seventh, spoil
 * what they recycle, and count the results that were used.
 */
export function workersOf(pieceSize, count, tally = { proved: 0 }) {
  let offered = 0
  async function offer(task) {
    const copy = structuredClone(task)
    const turn = ++offered
    if (turn % 3 === 0) await new Promise(setImmediate)
    const taskResult = structuredClone(await runPart(copy, HANDLERS))
    if (turn % 7 === 0) throw new Error('the worker has died')
    for (const each of [taskResult.result ?? []].flat()) {
      const { batches } = each
      Object.defineProperty(each, 'batches', {
        get() {
          tally.proved += Boolean(batches)
          return batches
        },
      })
    }
    return taskResult
  }
  const allocate = (size) => Buffer.alloc(size)
  return { pieceSize, count, isReady: true, start() {}, offer, allocate, recycle: (bytes) => bytes.fill(0) }
}
