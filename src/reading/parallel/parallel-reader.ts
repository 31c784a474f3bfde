// Reads one input on several threads, by cutting it at guessed places and verifying each guess afterwards.
//
// A piece is read as if the context of the latest boundary held at its start. Its records count only if the input
// before it has really ended there, in that context, and the piece has no error. Any other piece is read again by
// the serial reader, so only the calling thread reports errors.

import { onAbort } from '../../base/abort.js'
import { AddressSpaceError } from '../../engine/engine.js'
import { type Batch, type Boundary, fromCopy, type StreamJob } from '../../engine/record-stream.js'
import { type Part, WorkQueue } from '../../pool/work-queue.js'
import type { SerialReader } from '../stream/serial-reader.js'
import type { Workers } from '../worker-access.js'
import { type Cutter, type Piece, type PieceResult, type PieceTask, readPiece } from './piece.js'
import { prove, relativeStart, sameContext } from './proof.js'

interface Waiting extends Piece {
  sent?: { readonly assumed: Boundary; readonly part: Part<PieceResult | undefined> }
}

export class ParallelReader {
  readonly #queue: Waiting[] = []
  readonly #workQueue: WorkQueue<PieceResult | undefined>
  /** The boundary at which the input before the queue has ended, if it ended at one. */
  #boundary: Boundary | undefined
  #latestBoundary: Boundary | undefined
  #isReaderBehind = false
  /** Wrong guesses in a row cause an exponential backoff, so that useless workers do not slow the serial reader. */
  #misses = 0
  #backoff = 0

  constructor(
    private readonly job: StreamJob,
    private readonly reader: SerialReader,
    private readonly cutter: Cutter,
    private readonly encoding: string,
    private readonly workers: Workers,
  ) {
    this.#workQueue = new WorkQueue(workers)
    reader.stream.decoder.setEncoding(encoding)
  }

  /** Runs until the input ends, stalls or cannot be shared. The serial reader can then go on from there. */
  async *run(): AsyncGenerator<Batch> {
    const { signal } = this.reader
    const stopListening = signal && onAbort(signal, () => this.#workQueue.close())
    try {
      while (await this.#fillQueue()) yield* this.#process(this.#queue.shift() as Waiting)
      yield* this.#readHere(this.cutter.rest())
    } finally {
      stopListening?.()
      this.#workQueue.close()
    }
  }

  /** Returns false if there is no piece. */
  async #fillQueue(): Promise<boolean> {
    const queue = this.#queue
    // The pool ends its workers if the consumer pauses for long.
    if (!this.workers.isReady) this.workers.start()
    while (queue.length < this.cutter.maxPieces) {
      // A first piece that was not sent has no answer to wait for.
      const piece = await this.cutter.next(queue[0] && (queue[0].sent?.part ?? {}))
      if (!piece) break
      queue.push(piece)
      this.#send(piece)
    }
    return queue.length > 0
  }

  #send(piece: Waiting): void {
    const [assumed, { sent, content }] = [this.#latestBoundary, piece]
    if (!assumed || !piece.startsAtCut || !piece.endsAtCut || this.#backoff > 0) return
    if (sent && sameContext(sent.assumed.context, assumed.context)) return
    if (sent) this.#workQueue.drop(sent.part)
    const { job, encoding, reader } = this
    const guess = {
      boundary: relativeStart(assumed),
      encoding,
      followsDeclaration: reader.stream.decoder.followsDeclaration,
    }
    const task: PieceTask = { kind: 'piece', job, guess, content }
    const runLocally = (): Promise<PieceResult | undefined> =>
      readPiece(job, guess, piece.chunks(), () => reader.signal?.aborted === true).catch((error) => {
        if (!(error instanceof AddressSpaceError)) throw error
        // There is no address space for another engine, so the serial reader, which has one, reads the rest.
        this.#backoff = Infinity
        return undefined
      })
    piece.sent = { assumed, part: this.#workQueue.add(task, runLocally) }
  }

  async *#process(piece: Waiting): AsyncGenerator<Batch> {
    const { sent } = piece
    const start = this.#boundary
    const mayHold = start && sent && sameContext(sent.assumed.context, start.context)
    const result = mayHold ? await this.#workQueue.take(sent.part) : undefined
    const limit = this.job.settings.maxEntityBytes
    const end = mayHold && result && prove(start, sent.assumed, result.end, result.end.entityBytes, limit)
    if (end) {
      this.#boundary = end
      this.#isReaderBehind = true
      this.#misses = 0
    } else {
      if (sent) this.#workQueue.drop(sent.part)
      yield* this.#readHere(piece.chunks())
      this.#boundary = piece.endsAtCut ? this.reader.stream.boundary() : undefined
      if (this.reader.stream.hasRepaired) this.#backoff = Infinity
      else if (!this.#boundary) this.cutter.noteBadCut()
      if (this.#backoff > 0) this.#backoff--
      // The first two misses skip no piece, and later ones skip 1, 2, 4 and so on, up to 16.
      else if (sent) this.#backoff = (2 ** Math.min(this.#misses++, 6)) >> 2
    }
    piece.release(sent?.part.answered)
    this.#latestBoundary = this.#boundary ?? this.#latestBoundary
    for (const waiting of this.#queue) this.#send(waiting)

    for (const batch of (end && result?.batches) || []) {
      await this.reader.pause()
      yield fromCopy(batch)
    }
  }

  async *#readHere(chunks: Iterable<Uint8Array>): AsyncGenerator<Batch> {
    if (this.#isReaderBehind) this.reader.stream.resume(this.#boundary as Boundary)
    this.#isReaderBehind = false
    for (const chunk of chunks) yield* this.reader.read(chunk)
  }
}
