// Reads one piece of a stream by itself, as if a guessed context held at its start.
import { type Boundary, somewhere } from '../reading/proof.js'
import { type Batch, isEmpty, RecordStream, type StreamJob } from './record-stream.js'
import type { TapeData } from './tape.js'

export interface Piece {
  readonly job: StreamJob
  readonly input: Uint8Array
  readonly encoding: string
  /** A boundary elsewhere, whose context is the guess. */
  readonly like: Boundary
}

export interface PieceResult {
  readonly batches: readonly Batch<TapeData>[]
  /** Relative to the start. */
  readonly end: Boundary
  readonly ms: number
}

/** `undefined` if it has a fault, or ends at no boundary. Only a reader from the true place can tell what that means. */
export function readPiece({ job, input, encoding, like }: Piece): PieceResult | undefined {
  const start = performance.now()
  const stream = new RecordStream(job)
  try {
    stream.decoder.settleOn(encoding)
    stream.resume(somewhere(like))
    const batches: Batch<TapeData>[] = []
    for (let at = 0; at < input.length; at += stream.batchSize) {
      const batch = stream.feed(input.subarray(at, at + stream.batchSize), false)
      if (stream.hasFailed) return undefined
      if (!isEmpty(batch)) batches.push({ ...batch, tape: batch.tape.copy() })
    }
    const end = stream.boundary()
    return end && { batches, end, ms: performance.now() - start }
  } finally {
    stream.close()
  }
}
