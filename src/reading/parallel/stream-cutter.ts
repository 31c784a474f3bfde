// Gathers the chunks of a stream into pieces, in memory that workers can read.

import { checkSignal } from '../../base/errors.js'
import { nextTurn } from '../../base/time-slices.js'
import { copyShared } from '../../encodings/chunk.js'
import type { Decoder } from '../../encodings/decoder.js'
import { PARTS_AHEAD } from '../../pool/work-queue.js'
import type { Chunks } from '../../sources/chunks.js'
import type { Workers } from '../worker-access.js'
import { CutGuesser } from './cuts.js'
import type { Cutter, Piece } from './piece.js'

/** This spare room is for a surrogate pair at the end of text that was measured to fit. */
const SLACK = 8
/** A source that takes longer than this to fill a piece is slow, and its records should not wait. */
const MAX_FILL_MS = 20

export class StreamCutter implements Cutter {
  readonly maxPieces: number
  readonly #guesser: CutGuesser
  #buffer: Uint8Array
  #size = 0
  #startsAtCut = false

  constructor(
    private readonly input: Chunks,
    private readonly decoder: Decoder,
    private readonly encoding: string,
    private readonly workers: Workers,
  ) {
    this.maxPieces = PARTS_AHEAD * (workers.count + 1)
    this.#guesser = new CutGuesser(encoding)
    this.#buffer = workers.allocate(workers.pieceSize)
  }

  async next(first: Parameters<Cutter['next']>[0]): Promise<Piece | undefined> {
    const { input } = this
    let timer: ReturnType<typeof setTimeout> | undefined
    let due: Promise<unknown> | undefined
    try {
      while (!input.hasEnded) {
        checkSignal(input.signal)
        if (input.ready > 0) {
          if (!this.#takeInput()) return undefined
          if (this.#size + SLACK >= this.#buffer.length * (7 / 8)) return this.#cut()
          continue
        }
        // Once the first piece has been read, input gets one more turn to arrive, since it keeps the workers busy.
        due ??= first
          ? Promise.resolve(first.answered).then(nextTurn)
          : new Promise((resolve) => (timer = setTimeout(resolve, MAX_FILL_MS)))
        if (await Promise.race([input.wait(), due.then(() => true)])) return undefined
      }
      return undefined
    } finally {
      clearTimeout(timer)
    }
  }

  noteBadCut(): void {
    this.#guesser.noteBadCut()
  }

  rest(): Uint8Array[] {
    return [this.#buffer.subarray(0, this.#size)]
  }

  /** Returns false for input that a worker could not decode without what came before it. */
  #takeInput(): boolean {
    const { input } = this
    const room = this.#buffer.length - SLACK - this.#size
    const size = Math.max(1, typeof input.peek(1) === 'string' ? Math.floor(room / 3) : room)
    if (this.decoder.sharedEncoding(input.peek(size)) !== this.encoding) return false
    const chunk = input.take(size)
    if (typeof chunk !== 'string') copyShared(chunk, this.#buffer, this.#size)
    this.#size += typeof chunk === 'string' ? (this.#buffer as Buffer).write(chunk, this.#size) : chunk.length
    return true
  }

  #cut(): Piece {
    const { workers } = this
    const [full] = this.rest()
    const cut = this.#guesser.find('last', full)
    const content = full.subarray(0, cut > 0 ? cut : full.length)
    const startsAtCut = this.#startsAtCut
    this.#buffer = workers.allocate(workers.pieceSize)
    this.#startsAtCut = cut > 0
    this.#size = full.length - content.length
    copyShared(full.subarray(content.length), this.#buffer, 0)
    const release: Piece['release'] = (isFree) => void Promise.resolve(isFree).then(() => workers.recycle(content))
    return { content, startsAtCut, endsAtCut: cut > 0, chunks: () => [content], release }
  }
}
