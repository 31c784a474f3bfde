// The pool, as reading uses it. It is loaded with the first job that may need it.

import { engineModule } from '../engine/engine.js'
import { currentPool } from '../pool/current.js'
import { allocate, recycle } from '../pool/handover.js'
import type { Workers } from './helpers.js'

export { closePool } from '../pool/current.js'
export { schedule } from './scheduler.js'

export function workers(most = Infinity): Workers | undefined {
  const pool = currentPool(engineModule)
  if (!pool || typeof SharedArrayBuffer === 'undefined') return undefined
  const count = Math.min(pool.helpers, most)
  return {
    pieceSize: 2 ** 20,
    count,
    get isReady() {
      return pool.isReady
    },
    start: () => pool.start(count),
    offer: (order) => pool.offer(order),
    allocate,
    recycle,
  }
}
