// Guesses where input can be cut. A guess costs time when it is wrong, and never changes a result.
import { fromCodes } from '../../encodings/codes.js'

const LESS_THAN = 0x3c
const TOKEN = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:]]>|$)|<\?.*?(?:\?>|$)|<(\/?)([^\s<>/!?]+)[^<>]*?(\/?)>/gs

/** Gives the width of a code unit in bytes, and which of them holds an ASCII character. */
export const unitsOf = (encoding: string): { width: number; low: number } => ({
  width: encoding.startsWith('utf-16') ? 2 : 1,
  low: encoding === 'utf-16be' ? 1 : 0,
})

/** The first start tag of the outermost element that repeats in `text`, up to the end of its name. */
function outermostRepeated(text: string): { start: number; end: number } | undefined {
  const seen = new Set<string>()
  let best: { depth: number; start: number; end: number } | undefined
  let depth = 0
  for (const { 1: isEnd, 2: name, 3: isEmpty, index } of text.matchAll(TOKEN)) {
    if (!name) continue
    if (!isEnd && depth < (best?.depth ?? Infinity)) {
      const key = `${depth} ${name}`
      if (seen.has(key)) best = { depth, start: index, end: index + 1 + name.length }
      seen.add(key)
    }
    depth += isEnd ? -1 : isEmpty ? 0 : 1
  }
  return best
}

/** Finds what looks like the start tags of one element. A cut lies behind the "<". */
export class Cuts {
  private readonly width: number
  private readonly low: number

  /** `start` is "<" and the name, in `encoding`. */
  constructor(
    readonly start: Uint8Array,
    encoding: string,
  ) {
    const { width, low } = unitsOf(encoding)
    this.width = width
    this.low = low
  }

  /** Picks the outermost element that repeats in `sample`, which may start and end anywhere. */
  static guess(sample: Uint8Array, encoding: string): Cuts | undefined {
    const { width, low } = unitsOf(encoding)
    const first = sample.indexOf(LESS_THAN, low)
    const bytes = sample.subarray(Math.max(0, first - low))
    // Only ASCII has to come out right.
    const tag = outermostRepeated(fromCodes(width === 1 ? bytes : bytes.filter((_, at) => at % 2 === low)))
    return tag && new Cuts(new Uint8Array(bytes.subarray(tag.start * width, tag.end * width)), encoding)
  }

  /** The cut of the first tag that starts at or after `from`, or -1. */
  next(bytes: Uint8Array, from = 0): number {
    for (let at = bytes.indexOf(LESS_THAN, from + this.low); at >= 0; at = bytes.indexOf(LESS_THAN, at + 1))
      if (this.#startsAt(bytes, at - this.low)) return at - this.low + this.width
    return -1
  }

  /** The last cut in `bytes`, or -1. */
  last(bytes: Uint8Array): number {
    for (let at = bytes.lastIndexOf(LESS_THAN); at >= 0; at = at > 0 ? bytes.lastIndexOf(LESS_THAN, at - 1) : -1)
      if (this.#startsAt(bytes, at - this.low)) return at - this.low + this.width
    return -1
  }

  #startsAt(bytes: Uint8Array, at: number): boolean {
    const next = bytes[at + this.start.length + this.low]
    return (
      (next <= 0x20 || next === 0x3e || next === 0x2f) && this.start.every((byte, index) => bytes[at + index] === byte)
    )
  }
}

/** This many bytes are enough for a first guess, unless records are large. */
const FIRST_SAMPLE = 2 ** 16

/** Cuts at the same element for as long as that works, and guesses another when it does not. */
export class CutGuesser {
  cuts: Cuts | undefined
  #sample = FIRST_SAMPLE
  /** Guessing takes time, so after each failure it waits for twice as many pieces. */
  #untilGuess = 0
  #failures = 0

  constructor(private readonly encoding: string) {}

  noteBadCut(): void {
    if (this.#untilGuess <= 0) this.cuts = undefined
  }

  /** The `next` or the `last` cut in `bytes`, or -1. */
  find(which: 'next' | 'last', bytes: Uint8Array): number {
    const cut = this.cuts?.[which](bytes) ?? -1
    if (this.#untilGuess-- > 0 || cut > 0) return cut
    this.#untilGuess = 2 ** Math.min(this.#failures++, 6) - 1
    this.cuts = Cuts.guess(bytes.subarray(0, this.#sample), this.encoding) ?? this.cuts
    this.#sample = bytes.length
    return this.cuts?.[which](bytes) ?? -1
  }
}
