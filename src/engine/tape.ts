import { type Report, TextWord } from '../base/abi.js'
import type { Memory } from './memory.js'

const { isWide, lengthShift } = TextWord

/** V8 maps fresh memory for each string of 128 KiB or more, which can take longer than all the rest of a call. */
const SEGMENT_SIZE = 120_000
/** Past this many segments, the garbage collector spends more time moving them than they save. */
const MAX_SEGMENTS = 16

function readSegments(memory: Memory, { ascii, asciiEnd, words, wordsEnd }: Report): string[] {
  const start = ascii >>> 0
  const end = asciiEnd >>> 0
  const isOneValue = wordsEnd - words <= 4
  if (end - start <= SEGMENT_SIZE || end - start > MAX_SEGMENTS * SEGMENT_SIZE || isOneValue)
    return [memory.readAscii(start, end)]
  const segments: string[] = []
  for (let at = start; at < end; at += SEGMENT_SIZE)
    segments.push(memory.readAscii(at, Math.min(at + SEGMENT_SIZE, end)))
  return segments
}

/** A tape's contents, copied out of the engine's memory so that they can be sent between threads. */
export interface TapeData {
  readonly words: Int32Array<ArrayBuffer>
  readonly numbers: Float64Array<ArrayBuffer>
  readonly ascii: readonly string[]
  readonly wide: string
  readonly records: number
  readonly probeHits: string
}

/** Reads the flat result of a call (cpp/output/tape.hpp), value by value. */
export class Tape {
  /** The number of stream records on the tape. */
  records = 0
  /** What the program's probes have recorded (see src/explore/probes.ts). */
  probeHits = ''
  private isInPlace = false
  private wordAt = 0
  private wordEnd: number
  private numberAt = 0
  private numberEnd: number
  private segment = 0
  private ascii: string
  private asciiAt = 0
  private wideAt = 0

  private constructor(
    private readonly words: Int32Array<ArrayBuffer>,
    private readonly numbers: Float64Array<ArrayBuffer>,
    private readonly segments: readonly string[],
    private readonly wide: string,
  ) {
    this.ascii = segments[0]
    this.wordEnd = words.length
    this.numberEnd = numbers.length
  }

  static from(data: TapeData): Tape {
    const tape = new Tape(data.words, data.numbers, data.ascii, data.wide)
    tape.records = data.records
    tape.probeHits = data.probeHits
    return tape
  }

  /** Reads the engine's memory in place, so the tape is valid only until the next call into that engine. */
  static inMemory(memory: Memory, at: Report): Tape {
    const ascii = readSegments(memory, at)
    const tape = new Tape(memory.words, memory.numbers, ascii, memory.readUtf16(at.wide >>> 0, at.wideEnd >>> 0))
    tape.wordAt = at.words >>> 2
    tape.wordEnd = at.wordsEnd >>> 2
    tape.numberAt = at.numbers >>> 3
    tape.numberEnd = at.numbersEnd >>> 3
    tape.isInPlace = true
    tape.records = at.records
    if (at.probeHits !== at.probeHitsEnd) tape.probeHits = memory.readUtf8(at.probeHits >>> 0, at.probeHitsEnd >>> 0)
    return tape
  }

  /** Copies the contents out of the engine. Call it before any value has been read. */
  copy(): TapeData {
    const words = this.words.slice(this.wordAt, this.wordEnd)
    return {
      words,
      numbers: this.numbers.slice(this.numberAt, this.numberEnd),
      ascii: this.segments,
      wide: this.wide,
      records: this.records,
      probeHits: this.probeHits,
    }
  }

  /** Returns a tape that stays valid after the next call into the engine. Call it before any value has been read. */
  owned(): Tape {
    return this.isInPlace ? Tape.from(this.copy()) : this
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
    if (word & isWide) {
      const start = this.wideAt
      this.wideAt += word >>> lengthShift
      return this.wide.substring(start, this.wideAt)
    }
    const start = this.asciiAt
    this.asciiAt += word >>> lengthShift
    return this.asciiAt <= this.ascii.length ? this.ascii.substring(start, this.asciiAt) : this.acrossSegments(start)
  }

  private acrossSegments(start: number): string {
    let text = this.ascii.substring(start)
    while (this.asciiAt > this.ascii.length) {
      this.asciiAt -= this.ascii.length
      this.ascii = this.segments[++this.segment]
      text += this.ascii.substring(0, this.asciiAt)
    }
    return text
  }
}
