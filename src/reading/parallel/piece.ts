// A piece of one input, and reading it from a guessed starting state.
import { TimeSlice } from '../../base/time-slices.js'
import {
  type Batch,
  type Boundary,
  RecordStream,
  type ResumePoint,
  type StreamJob,
} from '../../engine/record-stream.js'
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
  /** A worker is sent either the bytes, in shared memory, or the range of a file to read. */
  readonly content: Uint8Array | FileRange
  readonly startsAtCut: boolean
  readonly endsAtCut: boolean
  chunks(): Iterable<Uint8Array>
  /** Called when the piece is no longer needed. A worker may still read it until `isFree` settles. */
  release(isFree: Promise<void> | undefined): void
}

/** Makes pieces that end at what looks like a boundary. */
export interface Cutter {
  /** How many pieces should wait for their turn. */
  readonly maxPieces: number
  /** Gives `undefined` if no piece is ready. It waits for input only until the queue's `first` piece has been read. */
  next(first: { readonly answered?: Promise<void> | undefined } | undefined): Promise<Piece | undefined>
  /** Called when a cut turned out to be no boundary, so that another element can be tried. */
  noteBadCut(): void
  /** Gives the input that it has taken and not yet made into a piece. */
  rest(): Uint8Array[]
}

export interface PieceTask extends Task {
  readonly kind: 'piece'
  readonly job: StreamJob
  readonly guess: ResumePoint
  readonly content: Piece['content']
}

export interface PieceResult {
  readonly batches: readonly Batch<TapeData>[]
  /** Its position is relative to the start of the piece. */
  readonly end: Boundary
}

/** Gives `undefined` if the piece has an error or ends at no boundary. The cause may be a wrong guess. */
export async function readPiece(
  job: StreamJob,
  guess: ResumePoint,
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
    // The builder collects the results of files, so the piece ends as one file without a size.
    resultsBuilder.keep(0, 0)
    const [[{ batches = [], probeHits }], end] = [resultsBuilder.end(), stream.boundary()]
    batches[0] = { ...batches[0], tape: { ...batches[0].tape, probeHits: probeHits[0] } }
    return end && { batches, end }
  } finally {
    stream.close()
  }
}
