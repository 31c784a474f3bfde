import type { Pointer } from './abi.js'
import type { Memory } from './memory.js'

/** A tape that owns its contents, and can cross from a worker. */
export interface TapeData {
  readonly words: Int32Array<ArrayBuffer>
  readonly numbers: Float64Array<ArrayBuffer>
  readonly ascii: string
  readonly wide: string
}

/** Reads the flat result of a call (cpp/output/tape.hpp), value by value. */
export class Tape {
  /** How many records of a stream it holds. */
  records = 0
  private wordAt = 0
  private wordEnd: number
  private numberAt = 0
  private numberEnd: number
  private asciiAt = 0
  private wideAt = 0

  private constructor(
    private readonly words: Int32Array<ArrayBuffer>,
    private readonly numbers: Float64Array<ArrayBuffer>,
    private readonly ascii: string,
    private readonly wide: string,
  ) {
    this.wordEnd = words.length
    this.numberEnd = numbers.length
  }

  static from(data: TapeData): Tape {
    return new Tape(data.words, data.numbers, data.ascii, data.wide)
  }

  /** Reads in place, so it is valid only until the next call into that engine. */
  static inMemory(memory: Memory, report: Pointer): Tape {
    memory.refresh()
    const { words } = memory
    const at = report >>> 2
    const ascii = memory.readAscii(words[at + 4] >>> 0, words[at + 5] >>> 0)
    const tape = new Tape(words, memory.numbers, ascii, memory.readUtf16(words[at + 6] >>> 0, words[at + 7] >>> 0))
    tape.wordAt = words[at] >>> 2
    tape.wordEnd = words[at + 1] >>> 2
    tape.numberAt = words[at + 2] >>> 3
    tape.numberEnd = words[at + 3] >>> 3
    tape.records = words[at + 8]
    return tape
  }

  /** Of a tape that has not been read yet. */
  copy(): TapeData {
    const words = this.words.slice(this.wordAt, this.wordEnd)
    return { words, numbers: this.numbers.slice(this.numberAt, this.numberEnd), ascii: this.ascii, wide: this.wide }
  }

  get wordsLeft(): number {
    return this.wordEnd - this.wordAt
  }

  get valuesLeft(): number {
    return this.wordsLeft + this.numberEnd - this.numberAt
  }

  word(): number {
    return this.words[this.wordAt++]
  }

  number(): number {
    return this.numbers[this.numberAt++]
  }

  boolean(): boolean {
    return this.words[this.wordAt++] !== 0
  }

  string(): string {
    const word = this.words[this.wordAt++]
    if (word & 1) {
      const start = this.wideAt
      this.wideAt += word >>> 1
      return this.wide.substring(start, this.wideAt)
    }
    const start = this.asciiAt
    this.asciiAt += word >>> 1
    return this.ascii.substring(start, this.asciiAt)
  }
}
