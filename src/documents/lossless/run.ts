// A run is the text, CDATA and references between two nodes, held as units (see units.ts). Removing many nodes grows
// one run, so a long run is split into start, middle and end. A join then never has to copy the middle.
import { isBlank } from '../../base/markup.js'
import { withoutRedundantEscapes } from './codec.js'

const END_SIZE = 1024

/** Concatenates two runs without forming a new token, such as `]]>`, a reference or CRLF, where they meet. */
export function joinRuns(left: string, right: string): string {
  if (left.endsWith('\r') && right.startsWith('\n')) return `${left}\r${right}`
  const makesToken =
    (left.slice(-2) + right.slice(0, 2)).includes(']]>') ||
    (right !== '' && /^[^ \t\r\n<&;]*;/.test(right) && /&[^ \t\r\n<>&;]*$/.test(left.slice(-256)))
  if (makesToken) return `${left}<![CDATA[]]>${right}`
  return right.startsWith('\u011B') ? withoutRedundantEscapes(left + right) : left + right
}

export class Run {
  /** Unless the run is split, `start` and `end` each hold the whole run. */
  start: string
  end: string
  /** Caches whether the run makes its element mixed content, where all whitespace is significant. */
  holdsText: boolean | undefined
  #middle: string | undefined
  #isBlank: boolean | undefined
  #isPlain: boolean | undefined
  #hasCdata: boolean | undefined

  constructor(units: string) {
    this.start = units
    this.end = units
  }

  get units(): string {
    return this.#middle === undefined ? this.start : this.start + this.#middle + this.end
  }

  get isSplit(): boolean {
    return this.#middle !== undefined
  }

  get isEmpty(): boolean {
    return !this.isSplit && this.start === ''
  }

  get isBlank(): boolean {
    this.#isBlank ??= isBlank(this.start)
    return this.#isBlank
  }

  /** Whether the run has no CDATA section and no reference to a custom entity. */
  get isPlain(): boolean {
    this.#isPlain ??= !/<|&(?!#|(?:amp|lt|gt|quot|apos);)/.test(this.start)
    return this.#isPlain
  }

  get hasCdata(): boolean {
    this.#hasCdata ??= this.start.includes('<![')
    return this.#hasCdata
  }

  /** `seam` replaces the two ends that meet. The caller passes it to drop whitespace there. */
  join(right: Run, seam: readonly [string, string] = [this.end, right.start]): Run {
    const met = joinRuns(...seam)
    const joined = new Run(met)
    if (this.holdsText !== undefined && right.holdsText !== undefined)
      joined.holdsText = this.holdsText || right.holdsText
    if (!this.isSplit && !right.isSplit && met.length <= 4 * END_SIZE) return joined
    const from = this.isSplit ? 0 : END_SIZE
    const to = right.isSplit ? met.length : Math.max(met.length - END_SIZE, 0)
    joined.start = this.isSplit ? this.start : met.slice(0, from)
    joined.#middle = (this.#middle ?? '') + met.slice(from, to) + (right.#middle ?? '')
    joined.end = right.isSplit ? right.end : met.slice(to)
    joined.#isBlank = this.isBlank && right.isBlank
    joined.#isPlain = this.isPlain && right.isPlain && !met.includes('<')
    joined.#hasCdata = this.hasCdata || right.hasCdata
    return joined
  }
}
