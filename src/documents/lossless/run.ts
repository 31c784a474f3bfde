// The text, CDATA and references between two nodes, as units (units.ts). Removing node after node makes one run ever
// longer, so a long one keeps its ends apart: a join looks only at those, and the middle is never copied.
import { isBlank } from '../../base/markup.js'
import { withoutRedundantEscapes } from './codec.js'

const END_SIZE = 1024

/** Two runs as one, which reads as their texts in a row. */
export function joinRuns(left: string, right: string): string {
  if (left.endsWith('\r') && right.startsWith('\n')) return `${left}\r${right}`
  const makesToken =
    (left.slice(-2) + right.slice(0, 2)).includes(']]>') ||
    (right !== '' && /^[^ \t\r\n<&;]*;/.test(right) && /&[^ \t\r\n<>&;]*$/.test(left.slice(-256)))
  if (makesToken) return `${left}<![CDATA[]]>${right}`
  return right.startsWith('\u011B') ? withoutRedundantEscapes(left + right) : left + right
}

export class Run {
  /** Of a run that is not cut, each is all of it. */
  start: string
  end: string
  /** Whether it makes all the white space of its element count, once that has been needed. */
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

  /** It has no CDATA and no entity. */
  get isPlain(): boolean {
    this.#isPlain ??= !/<|&(?!#|(?:amp|lt|gt|quot|apos);)/.test(this.start)
    return this.#isPlain
  }

  get hasCdata(): boolean {
    this.#hasCdata ??= this.start.includes('<![')
    return this.#hasCdata
  }

  /** `seam` is what is left of the two ends that meet, if they lose white space. */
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
