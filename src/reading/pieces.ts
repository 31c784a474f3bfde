// Gathers input into pieces that end at what looks like a boundary.

import { type Chunk, copyShared } from '../encodings/chunk.js'
import {
  type Batch,
  type Boundary,
  isEmpty,
  RecordStream,
  type State,
  type StreamJob,
} from '../engine/record-stream.js'
import type { TapeData } from '../engine/tape.js'
import type { Order } from '../pool/messages.js'
import { Cuts } from './cuts.js'

/** Enough for a first guess, unless records are large. */
const FIRST_SAMPLE = 2 ** 16
/** What a surrogate pair may add to text that was measured to fit. */
const SLACK = 8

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

export interface Cut {
  readonly bytes: Uint8Array
  readonly startsAtCut: boolean
  readonly endsAtCut: boolean
}

export class Pieces {
  #buffer: Uint8Array
  #size = 0
  #startsAtCut = false
  #cuts: Cuts | undefined
  #sample = FIRST_SAMPLE
  /** Guessing takes time, so after each failure it waits for twice as many pieces. */
  #untilGuess = 0
  #failures = 0

  constructor(
    private readonly workers: PieceWorkers,
    private readonly encoding: string,
  ) {
    this.#buffer = workers.allocate(workers.pieceSize)
  }

  /** How much of a chunk like `like` fits, which is at least one. */
  room(like: Chunk): number {
    const bytes = this.#buffer.length - SLACK - this.#size
    return Math.max(1, typeof like === 'string' ? Math.floor(bytes / 3) : bytes)
  }

  /** Returns a piece if `chunk` completes one. */
  add(chunk: Chunk): Cut | undefined {
    if (typeof chunk === 'string') {
      this.#size += (this.#buffer as Buffer).write(chunk, this.#size)
    } else {
      copyShared(chunk, this.#buffer, this.#size)
      this.#size += chunk.length
    }
    return this.#size + SLACK >= this.#buffer.length * (7 / 8) ? this.#cut() : undefined
  }

  /** The last cut was no boundary, so another element may serve better. */
  doubt(): void {
    if (this.#untilGuess <= 0) this.#cuts = undefined
  }

  /** What has not made a piece. */
  rest(): Uint8Array {
    return this.#buffer.subarray(0, this.#size)
  }

  #cut(): Cut {
    const full = this.rest()
    const cut = this.#findCut(full)
    const end = cut > 0 ? cut : full.length
    const piece = { bytes: full.subarray(0, end), startsAtCut: this.#startsAtCut, endsAtCut: cut > 0 }
    this.#buffer = this.workers.allocate(this.workers.pieceSize)
    this.#startsAtCut = cut > 0
    this.#size = full.length - end
    copyShared(full.subarray(end), this.#buffer, 0)
    return piece
  }

  #findCut(bytes: Uint8Array): number {
    const cut = this.#cuts?.last(bytes) ?? -1
    if (this.#untilGuess-- > 0 || cut > 0) return cut
    this.#untilGuess = 2 ** Math.min(this.#failures++, 6) - 1
    this.#cuts = Cuts.guess(bytes.subarray(0, this.#sample), this.encoding) ?? this.#cuts
    this.#sample = bytes.length
    return this.#cuts?.last(bytes) ?? -1
  }
}

export interface Piece extends Order {
  readonly task: 'piece'
  readonly job: StreamJob
  readonly input: Uint8Array
  readonly guess: State
}

export interface PieceResult {
  readonly batches: readonly Batch<TapeData>[]
  /** Relative to the start. */
  readonly end: Boundary
  readonly ms: number
}

/** `undefined` if it has a fault, or ends at no boundary. Only a reader from the true place can tell what that means. */
export function readPiece({ job, input, guess }: Piece): PieceResult | undefined {
  const start = performance.now()
  const stream = RecordStream.at(job, guess)
  try {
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
