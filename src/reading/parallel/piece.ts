// A piece of one input, read from a guess.
import { TimeSlice } from '../../base/time-slices.js'
import { type Batch, type Boundary, RecordStream, type State, type StreamJob } from '../../engine/record-stream.js'
import type { TapeData } from '../../engine/tape.js'
import type { Task } from '../../pool/messages.js'
import type { FileVersion } from '../../sources/source.js'
import { FileResultsBuilder } from '../files/file-results.js'

export interface FileRange {
  readonly path: string
  readonly version: FileVersion
  readonly start: number
  readonly end: number
}

export interface Piece {
  /** What a worker is sent: bytes in shared memory, or where it finds them. */
  readonly content: Uint8Array | FileRange
  readonly startsAtCut: boolean
  readonly endsAtCut: boolean
  chunks(): Iterable<Uint8Array>
  /** It has been dealt with. Once `isFree` settles, no thread reads it. */
  release(isFree: Promise<void> | undefined): void
}

/** Makes pieces that end at what looks like a boundary. */
export interface Cutter {
  /** How many pieces should wait for their turn. */
  readonly maxPieces: number
  /** `undefined` if there is none for now. It waits for input no longer than until `first` has been read. */
  next(first: { readonly answered?: Promise<void> | undefined } | undefined): Promise<Piece | undefined>
  /** The last cut was no boundary, so another element may serve better. */
  noteBadCut(): void
  /** What it has taken that has not made a piece. */
  rest(): Uint8Array[]
}

export interface PieceTask extends Task {
  readonly kind: 'piece'
  readonly job: StreamJob
  readonly guess: State
  readonly content: Piece['content']
}

export interface PieceResult {
  readonly batches: readonly Batch<TapeData>[]
  /** Relative to the start. */
  readonly end: Boundary
}

/** `undefined` if it has a fault, or ends at no boundary. Only a reader from the true place can tell what that means. */
export async function readPiece(
  job: StreamJob,
  guess: State,
  chunks: Iterable<Uint8Array>,
  isDropped: () => boolean,
): Promise<PieceResult | undefined> {
  const [stream, slice, resultsBuilder] = [RecordStream.at(job, guess), new TimeSlice(), new FileResultsBuilder(true)]
  try {
    for (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += stream.batchSize) {
        if (slice.isOver) await slice.renew()
        const batch = stream.feed(chunk.subarray(at, at + stream.batchSize), false)
        if (stream.hasFailed || isDropped()) return undefined
        resultsBuilder.add(batch)
      }
    resultsBuilder.keep(0, 0)
    const [[{ batches = [], probeHits }], end] = [resultsBuilder.end(), stream.boundary()]
    batches[0] = { ...batches[0], tape: { ...batches[0].tape, probeHits: probeHits[0] } }
    return end && { batches, end }
  } finally {
    stream.close()
  }
}
