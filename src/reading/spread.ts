// Reads a stream on the workers, by cuts that are guessed and then proved.
//
// A piece is read as if the context of the latest boundary held at its start. Its records count only if the input
// before it has truly ended there, in that context, and the piece has no fault. Any other piece is read again on
// the calling thread, from the true place, so that thread alone reports faults.

import { onAbort } from '../base/abort.js'
import { checkSignal } from '../base/errors.js'
import { nextTurn } from '../base/time-slices.js'
import type { Batch, Boundary, StreamJob } from '../engine/record-stream.js'
import { Tape } from '../engine/tape.js'
import type { Chunks } from '../sources/chunks.js'
import { type Cut, type Piece, type PieceResult, Pieces, type PieceWorkers } from './pieces.js'
import { prove, sameContext, somewhere } from './proof.js'
import type { Reader } from './reader.js'

/** A source that takes longer than this to fill a piece is slow, and its records should not wait. */
const PATIENCE_MS = 20

interface Waiting extends Cut {
  sent?: { readonly like: Boundary; readonly result: Promise<PieceResult | undefined> } | undefined
  /** Settles a turn after it could be dealt with. Until then, feeding the workers comes first. */
  due?: Promise<unknown> | undefined
}

export class Spread {
  readonly #queue: Waiting[] = []
  readonly #pieces: Pieces
  readonly #stop = new AbortController()
  /** Where the input before the queue has ended, if at a boundary. */
  #boundary: Boundary | undefined
  #latestBoundary: Boundary | undefined
  #isReaderBehind = false
  /** After wrong guesses in a row, ever more pieces are not sent, so that the workers do not slow the reader. */
  #misses = 0
  #untilSent = 0

  constructor(
    private readonly job: StreamJob,
    private readonly input: Chunks,
    private readonly reader: Reader,
    private readonly workers: PieceWorkers,
    private readonly encoding: string,
  ) {
    this.#pieces = new Pieces(workers, encoding)
    reader.stream.decoder.settleOn(encoding)
  }

  /** Goes on while input comes fast and can be cut. Then the reader has read all that was taken. */
  async *run(): AsyncGenerator<Batch> {
    const stopListening = this.input.signal && onAbort(this.input.signal, () => this.#stop.abort())
    try {
      while (await this.#fillQueue()) yield* this.#deal(this.#queue.shift() as Waiting)
      yield* this.#readHere(this.#pieces.rest())
    } finally {
      stopListening?.()
      this.#stop.abort()
    }
  }

  /** Takes input until the first piece is due. Returns false if there is none. */
  async #fillQueue(): Promise<boolean> {
    const { input } = this
    const patience = new Patience()
    try {
      while (this.#queue.length < this.workers.mostPieces && !input.hasEnded) {
        checkSignal(input.signal)
        if (input.ready > 0) {
          if (!this.#takeInput()) break
          continue
        }
        const [first] = this.#queue
        if (first) first.due ??= Promise.resolve(first.sent?.result).then(nextTurn)
        if (await Promise.race([input.wait(), first?.due?.then(() => true) ?? patience.over()])) break
      }
    } finally {
      patience.end()
    }
    return this.#queue.length > 0
  }

  #takeInput(): boolean {
    const size = this.#pieces.room(this.input.peek(1))
    if (this.reader.stream.decoder.sharedEncoding(this.input.peek(size)) !== this.encoding) return false
    const piece = this.#pieces.add(this.input.take(size))
    if (!piece) return true
    this.#queue.push(piece)
    this.#send(piece)
    return true
  }

  #send(piece: Waiting): void {
    const like = this.#latestBoundary
    if (!like || !piece.startsAtCut || !piece.endsAtCut || this.#untilSent > 0) return
    if (piece.sent && sameContext(piece.sent.like.context, like.context)) return
    const { job, encoding, reader } = this
    const ms = reader.cost.predict(piece.bytes.length) ?? 0
    const earlier = piece.sent?.result
    const guess = { boundary: somewhere(like), encoding, followsDeclaration: reader.stream.decoder.followsDeclaration }
    const order: Piece = { task: 'piece', isLent: true, job, input: piece.bytes, guess }
    const result = this.workers.read(order, ms, this.#stop.signal)
    piece.sent = { like, result: earlier ? earlier.then(() => result) : result }
    piece.due = undefined
  }

  async *#deal(piece: Waiting): AsyncGenerator<Batch> {
    const { sent } = piece
    const start = this.#boundary
    const result = start && sent && sameContext(sent.like.context, start.context) ? await sent.result : undefined
    const limit = this.job.settings.maxEntityBytes
    const end = start && sent && result && prove(start, sent.like, result.end, result.end.entityBytes, limit)
    if (end) {
      this.#boundary = end
      this.#isReaderBehind = true
      this.#misses = 0
      this.reader.cost.record(piece.bytes.length, (result as PieceResult).ms)
    } else {
      yield* this.#readHere(piece.bytes)
      this.#boundary = piece.endsAtCut ? this.reader.stream.boundary() : undefined
      if (!this.#boundary) this.#pieces.doubt()
      if (this.#untilSent > 0) this.#untilSent--
      else if (sent) this.#untilSent = (2 ** Math.min(this.#misses++, 6)) >> 2
    }
    // A worker may still be reading a piece that was guessed wrong.
    void Promise.resolve(sent?.result).then(() => this.#stop.signal.aborted || this.workers.recycle(piece.bytes))
    this.#latestBoundary = this.#boundary ?? this.#latestBoundary
    for (const waiting of this.#queue) this.#send(waiting)

    for (const batch of (end && result?.batches) || []) {
      await this.reader.pause()
      yield { ...batch, tape: Tape.from(batch.tape) }
    }
  }

  async *#readHere(bytes: Uint8Array): AsyncGenerator<Batch> {
    if (this.#isReaderBehind) this.reader.stream.resume(this.#boundary as Boundary)
    this.#isReaderBehind = false
    yield* this.reader.read(bytes)
  }
}

/** A wait that starts when it is first asked about. */
class Patience {
  #timer: ReturnType<typeof setTimeout> | undefined
  #over: Promise<true> | undefined

  over(): Promise<true> {
    this.#over ??= new Promise((resolve) => {
      this.#timer = setTimeout(resolve, PATIENCE_MS, true)
    })
    return this.#over
  }

  end(): void {
    clearTimeout(this.#timer)
  }
}
