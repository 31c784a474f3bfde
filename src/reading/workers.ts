// The pool, as reading uses it. It is loaded with the first job that may need it.

import { currentPool } from '../pool/current.js'
import { allocate, recycle } from '../pool/handover.js'
import { LONG_MS, MOST_QUEUED_BYTES } from '../pool/policy.js'
import { type Piece, type PieceResult, type PieceWorkers, readPiece } from './pieces.js'
import { TASKS } from './tasks.js'

export { closePool } from '../pool/current.js'
export { schedule } from './scheduler.js'

/** The calling thread cannot feed more than these, or take their records. */
const MOST_THREADS_OF_A_STREAM = 8

/** A piece may hold the calling thread this long. It then counts as a short job, so that workers get some ahead. */
const SHORT_PIECE_MS = 30
const COUNTED_MS = LONG_MS * 0.75

async function read(piece: Piece, ms: number, signal: AbortSignal): Promise<PieceResult | undefined> {
  const pool = currentPool(TASKS)
  if (!pool || pool.bytes > MOST_QUEUED_BYTES) return undefined
  const isShort = ms < SHORT_PIECE_MS
  // Where the workers have enough to go on with, the calling thread takes its share.
  if (isShort && pool.aheadMs() >= 2 * COUNTED_MS) return readPiece(piece)
  const answer = await pool
    .run(piece, { ms: isShort ? COUNTED_MS : ms, signal, mustBeStoppable: false })
    .catch(() => undefined)
  return (answer as { piece?: PieceResult } | undefined)?.piece
}

export function pieceWorkers(): PieceWorkers | undefined {
  const pool = currentPool(TASKS)
  if (!pool || typeof SharedArrayBuffer === 'undefined') return undefined
  return {
    pieceSize: 2 ** 20,
    mostPieces: 5 * Math.min(pool.threads, MOST_THREADS_OF_A_STREAM),
    isReady: pool.isReady,
    start: () => pool.start(),
    allocate,
    recycle,
    read,
  }
}
