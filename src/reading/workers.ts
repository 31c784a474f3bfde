// The pool as the readers use it. This module is loaded by the first job that may need it.

import { engineModule } from '../engine/engine.js'
import { allocate, recycle } from '../pool/buffer-pool.js'
import { currentPool } from '../pool/current.js'
import { MAX_BACKLOG } from '../pool/pool.js'
import { PARTS_AHEAD } from '../pool/work-queue.js'
import type { Workers } from './worker-access.js'

export { closePool } from '../pool/current.js'
export { submitCall } from './whole/submit-call.js'

export function workers(maxCount = Infinity): Workers | undefined {
  // A stream can outlive a pool, and nothing would end the workers that it started in a closed one.
  const pool = (): ReturnType<typeof currentPool> => currentPool(engineModule)
  const count = Math.min(pool()?.usefulWorkers ?? 0, maxCount)
  if (count === 0 || typeof SharedArrayBuffer === 'undefined') return undefined
  return {
    pieceSize: 2 ** 20,
    count,
    get isReady() {
      return pool()?.isReady === true
    },
    start: () => pool()?.start(count),
    offer: (task) => pool()?.offer(() => task, MAX_BACKLOG / PARTS_AHEAD),
    allocate,
    recycle,
  }
}
