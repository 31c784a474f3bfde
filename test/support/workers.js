import { formatErrand } from '../../src/documents/formatting.js'
import { doPart } from '../../src/reading/part-task.js'
import { recordErrand } from '../../src/reading/stream/records.js'
import { valueErrand } from '../../src/writers/documents.js'
import { jsonErrand } from '../../src/writers/json-documents.js'

const ERRANDS = { records: recordErrand, values: valueErrand, json: jsonErrand, format: formatErrand }

/**
 * Workers on this thread. They leave every third part for the calling thread to claim, fail at every seventh, spoil
 * what they recycle, and count the results that were used.
 */
export function workersOf(pieceSize, count, tally = { proved: 0 }) {
  let offered = 0
  async function offer(order) {
    const copy = structuredClone(order)
    const turn = ++offered
    if (turn % 3 === 0) await new Promise(setImmediate)
    const outcome = structuredClone(await doPart(copy, ERRANDS))
    if (turn % 7 === 0) throw new Error('the worker has died')
    for (const each of [outcome.result ?? []].flat()) {
      const { batches } = each
      Object.defineProperty(each, 'batches', {
        get() {
          tally.proved += Boolean(batches)
          return batches
        },
      })
    }
    return outcome
  }
  const allocate = (size) => Buffer.alloc(size)
  return { pieceSize, count, isReady: true, start() {}, offer, allocate, recycle: (bytes) => bytes.fill(0) }
}
