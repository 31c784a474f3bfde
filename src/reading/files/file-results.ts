// The results of a group of files, in a form that is cheap to send between threads and to write.

import { joinBytes } from '../../encodings/chunk.js'
import { type Batch, copyOf } from '../../engine/record-stream.js'
import type { TapeData } from '../../engine/tape.js'

/** The results of one file, or of several in a row that gave only text. */
export interface FileResults {
  /** It is `undefined` for a file that was left to the calling thread. */
  batches: Batch<TapeData>[] | undefined
  /** These two have an entry for each file. */
  readonly probeHits: string[]
  readonly records: number[]
  /** The size of the files on disk. */
  bytes: number
  /** The bytes of XML that were read, plus `WORK_OF_A_FILE` for each file. */
  work: number
}

/** Opening a file, and starting the engine on it, counts as this many bytes. */
export const WORK_OF_A_FILE = 2 ** 13

export const EMPTY_TAPE: TapeData = {
  words: new Int32Array(0),
  numbers: new Float64Array(0),
  ascii: [''],
  wide: '',
  records: 0,
  probeHits: '',
}

const isFinished = ({ tape }: Batch): boolean => tape.records + tape.valuesLeft === 0

function bytesIn({ words, numbers, ascii, wide }: TapeData): number {
  return ascii.reduce((sum, { length }) => sum + length, words.byteLength + numbers.byteLength + 2 * wide.length)
}

interface Written {
  size: number
  written: number
  guarded: number
}

const newFile = (): Written & { probeHits: string; records: number; batches: Batch<TapeData>[] } => ({
  size: 0,
  written: 0,
  guarded: 0,
  probeHits: '',
  records: 0,
  batches: [],
})

/** Fresh memory costs more than the text that goes into it, so each thread keeps one buffer. */
let spare: Uint8Array<ArrayBuffer> | undefined
const MAX_SPARE_BYTES = 2 ** 22

/** Collects the results of files. It joins their text in one buffer for as long as they give nothing but text. */
export class FileResultsBuilder {
  work = 0
  /** The bytes of all results so far. */
  held = 0
  readonly #all: FileResults[] = []
  #text = spare ?? new Uint8Array(2 ** 16)
  /** These describe the finished files whose text is in `#text`. */
  #joined: FileResults | undefined
  #kept = { size: 0, written: 0, guarded: 0 }
  /** The file that is being read. Once one of its batches has records, the later ones are kept whole too, for order. */
  #file = newFile()

  constructor(private readonly mayJoinTexts: boolean) {
    spare = undefined
  }

  add(batch: Batch): void {
    const [file, { text, tape }] = [this.#file, batch]
    file.probeHits += tape.probeHits
    file.records += batch.written + tape.records
    this.held += text?.length ?? 0
    if (!this.mayJoinTexts || file.batches.length > 0 || !isFinished(batch)) {
      this.held += bytesIn(file.batches[file.batches.push(copyOf(batch)) - 1].tape)
    } else if (text) {
      const at = this.#kept.size + file.size
      if (at + text.length > this.#text.length)
        this.#text = joinBytes(this.#text.subarray(0, at), new Uint8Array(at + 2 * text.length))
      this.#text.set(text, at)
      file.size += text.length
      file.written += batch.written
      file.guarded += batch.guarded
    }
  }

  /** Ends the current file, and keeps its results. */
  keep(bytes: number, work: number): void {
    const [file, kept] = [this.#file, this.#kept]
    let fileResults: FileResults
    if (this.mayJoinTexts && file.batches.length === 0) {
      fileResults = this.#joined ??= this.#begin([])
      kept.size += file.size
      kept.written += file.written
      kept.guarded += file.guarded
    } else {
      if (file.size > 0) file.batches.unshift(this.#textBatch(kept.size, file))
      this.#endJoined()
      fileResults = this.#begin(file.batches)
    }
    fileResults.probeHits.push(file.probeHits)
    fileResults.records.push(file.records)
    fileResults.bytes += bytes
    fileResults.work += work + WORK_OF_A_FILE
    this.work += work + WORK_OF_A_FILE
    this.#file = newFile()
  }

  /** Leaves the current file to the calling thread. `bytes` is its size if the reason is that it gave too much. */
  leave(bytes = 0): void {
    this.#endJoined()
    this.#all.push({ batches: undefined, probeHits: [''], records: [0], bytes, work: 0 })
    this.#file = newFile()
  }

  end(): FileResults[] {
    this.#endJoined()
    if (this.#text.length <= MAX_SPARE_BYTES) spare = this.#text
    return this.#all
  }

  #begin(batches: Batch<TapeData>[]): FileResults {
    return this.#all[this.#all.push({ batches, probeHits: [], records: [], bytes: 0, work: 0 }) - 1]
  }

  #textBatch(start: number, { size, written, guarded }: Written): Batch<TapeData> {
    return { text: this.#text.slice(start, start + size), written, guarded, tape: EMPTY_TAPE }
  }

  #endJoined(): void {
    this.#joined?.batches?.push(this.#textBatch(0, this.#kept))
    this.#joined = undefined
    this.#kept = { size: 0, written: 0, guarded: 0 }
  }
}
