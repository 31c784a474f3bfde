// The pool, as a stream uses it.

import { currentPool } from '../pool/current.js'
import { allocate, recycle } from '../pool/handover.js'
import { LONG_MS, MOST_QUEUED_BYTES } from '../pool/policy.js'
import { type Piece, type PieceResult, readPiece } from './pieces.js'

/** The calling thread cannot feed more than these, or take their records. */
const MOST_THREADS_OF_A_STREAM = 8

/** A piece may hold the calling thread this long. It then counts as a short job, so that workers get some ahead. */
const SHORT_PIECE_MS = 30
const COUNTED_MS = LONG_MS * 0.75

export interface PieceWorkers {
  readonly pieceSize: number
  /** How many pieces a stream may hold. */
  readonly mostPieces: number
  /** Whether a worker has started. */
  readonly isReady: boolean
  start(): void
  /** Memory that a worker can read, which stays the stream's. */
  allocate(size: number): Uint8Array
  recycle(bytes: Uint8Array): void
  /** `undefined` if the piece was not read to a boundary, for whatever reason. */
  read(piece: Piece, ms: number, signal: AbortSignal): Promise<PieceResult | undefined>
}

async function read(piece: Piece, ms: number, signal: AbortSignal): Promise<PieceResult | undefined> {
  const pool = currentPool()
  if (!pool || pool.bytes > MOST_QUEUED_BYTES) return undefined
  const isShort = ms < SHORT_PIECE_MS
  // Where the workers have enough to go on with, the calling thread takes its share.
  if (isShort && pool.aheadMs() >= 2 * COUNTED_MS) return readPiece(piece)
  const answer = await pool
    .run(piece, { ms: isShort ? COUNTED_MS : ms, signal, mustBeStoppable: false })
    .catch(() => undefined)
  return answer && 'piece' in answer ? answer.piece : undefined
}

export function pieceWorkers(): PieceWorkers | undefined {
  const pool = currentPool()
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
