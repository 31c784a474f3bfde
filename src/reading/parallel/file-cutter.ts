// Divides the rest of a file into ranges. It reads only a little at each place where a range might end.

import { PARTS_AHEAD } from '../../pool/work-queue.js'
import type { FileInPlace, OpenSource } from '../../sources/source.js'
import type { Workers } from '../worker-access.js'
import { CutGuesser } from './cuts.js'
import type { Cutter, Piece } from './piece.js'

/** A range is at most this many times the piece size. Ranges shrink towards the end, so all threads finish together. */
const MAX_RANGE_MULTIPLE = 4
const FIRST_SEARCH_BYTES = 2 ** 12

export class FileCutter implements Cutter {
  readonly maxPieces: number
  readonly #guesser: CutGuesser
  readonly #file: FileInPlace
  readonly #searchBuffer: Uint8Array
  /** It is `undefined` before the first range, which only leads up to a cut. */
  #isAtCut: boolean | undefined

  constructor(
    private readonly source: OpenSource,
    private position: number,
    encoding: string,
    workers: Workers,
  ) {
    this.maxPieces = PARTS_AHEAD * (workers.count + 1)
    this.#guesser = new CutGuesser(encoding)
    this.#file = source.origin.file as FileInPlace
    this.#searchBuffer = new Uint8Array(workers.pieceSize)
  }

  async next(): Promise<Piece | undefined> {
    const [file, start, startsAtCut] = [this.#file, this.position, this.#isAtCut]
    const { size } = file.version
    if (start >= size) return undefined
    const minLength = this.#searchBuffer.length
    const length = Math.min(Math.max((size - start) / this.maxPieces, minLength), MAX_RANGE_MULTIPLE * minLength)
    // The offset is made even, so that it does not split a UTF-16 code unit.
    const from = 2 * Math.ceil((start + (startsAtCut === undefined ? 1 : length)) / 2)
    const cut = from < size ? this.#findCut(from) : -1
    const end = cut > 0 ? from + cut : Math.min(from, size)
    this.position = end
    this.#isAtCut = cut > 0
    return {
      content: { path: file.path, version: file.version, start, end },
      startsAtCut: startsAtCut === true,
      endsAtCut: cut > 0,
      chunks: () => file.chunks(start, end),
      release: () => this.source.reach(end),
    }
  }

  noteBadCut(): void {
    this.#guesser.noteBadCut()
  }

  rest(): Uint8Array[] {
    return []
  }

  #findCut(from: number): number {
    for (let size = FIRST_SEARCH_BYTES; this.#guesser.cuts && size < this.#searchBuffer.length; size *= 8) {
      const cut = this.#guesser.cuts.next(this.#file.read(from, this.#searchBuffer.subarray(0, size)))
      if (cut > 0) return cut
    }
    return this.#guesser.find('next', this.#file.read(from, this.#searchBuffer))
  }
}
