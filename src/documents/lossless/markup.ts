// Indexes the token offsets in XML source. On malformed XML the results are meaningless, but every loop ends.
import type { Units } from './units.js'

const SLASH = 0x2f
const GREATER_THAN = 0x3e
const FIELDS = 4

export interface Token {
  readonly kind: 'element' | 'leaf' | 'cdata' | 'doctype'
  readonly start: number
  readonly end: number
  /** The index of an element in document order, or -1 for any other token. */
  readonly ordinal: number
}

export class Markup {
  /** Four numbers per element: content start, content end, element end, and the ordinal after its last descendant. */
  #elements = new Int32Array(4 * FIELDS)
  readonly #doctypeEnds = new Map<number, number>()
  readonly elementCount: number

  /** `doctypes` holds the text of each DOCTYPE in `units`, since only the engine can tell where a broken one ends. */
  constructor(
    readonly units: Units,
    doctypes: readonly string[] = [],
  ) {
    const open: number[] = []
    let count = 0
    for (let at = units.indexOf('<', 0), end = 0; at >= 0; at = units.indexOf('<', end)) {
      const second = units.charCodeAt(at + 1)
      if (second === SLASH) {
        end = this.#indexAfter('>', at)
        if (open.length > 0) this.#close(open.pop() as number, at, end, count)
      } else if (second !== 0x21 && second !== 0x3f) {
        end = this.#endOfTag(at)
        this.#open(count++, end)
        if (units.charCodeAt(end - 2) === SLASH) this.#close(count - 1, end, end, count)
        else open.push(count - 1)
      } else {
        end = this.#endOfSection(at) ?? this.#noteDoctype(at, doctypes[this.#doctypeEnds.size] ?? '>')
      }
    }
    for (const unclosed of open) this.#close(unclosed, units.length, units.length, count)
    this.elementCount = count
  }

  /** Returns the range of an element's content. The ordinal -1 stands for the whole source. */
  contentOf(ordinal: number): [start: number, end: number] {
    if (ordinal < 0) return [0, this.units.length]
    return [this.#elements[ordinal * FIELDS], this.#elements[ordinal * FIELDS + 1]]
  }

  /** Yields the child tokens of the element with the ordinal `parent`, skipping plain text. */
  *childrenOf(parent: number): Generator<Token> {
    const { units } = this
    let [end, to] = this.contentOf(parent)
    let ordinal = parent + 1
    for (let start = units.indexOf('<', end); start >= 0 && start < to; start = units.indexOf('<', end)) {
      if (units.startsWith('<!', start) || units.startsWith('<?', start)) {
        const doctypeEnd = this.#doctypeEnds.get(start)
        end = doctypeEnd ?? (this.#endOfSection(start) as number)
        const kind = doctypeEnd ? 'doctype' : units.startsWith('<![', start) ? 'cdata' : 'leaf'
        yield { kind, start, end, ordinal: -1 }
      } else {
        end = Math.max(this.#elements[ordinal * FIELDS + 2] ?? 0, start + 1)
        yield { kind: 'element', start, end, ordinal }
        ordinal = this.#elements[ordinal * FIELDS + 3]
      }
    }
  }

  #open(ordinal: number, contentStart: number): void {
    if (ordinal * FIELDS === this.#elements.length) {
      const larger = new Int32Array(4 * this.#elements.length)
      larger.set(this.#elements)
      this.#elements = larger
    }
    this.#elements[ordinal * FIELDS] = contentStart
  }

  #close(ordinal: number, contentEnd: number, end: number, following: number): void {
    this.#elements[ordinal * FIELDS + 1] = contentEnd
    this.#elements[ordinal * FIELDS + 2] = end
    this.#elements[ordinal * FIELDS + 3] = following
  }

  #endOfTag(start: number): number {
    const { units } = this
    for (let at = start + 2; at < units.length; at++) {
      const code = units.charCodeAt(at)
      if (code === GREATER_THAN) return at + 1
      if (code === 0x22 || code === 0x27) at = this.#indexAfter(code === 0x22 ? '"' : "'", at + 1) - 1
    }
    return units.length
  }

  #endOfSection(start: number): number | undefined {
    if (this.units.startsWith('<?', start)) return this.#indexAfter('?>', start + 2)
    if (this.units.startsWith('<!--', start)) return this.#indexAfter('-->', start + 4)
    return this.units.startsWith('<![', start) ? this.#indexAfter(']]>', start) : undefined
  }

  #noteDoctype(start: number, text: string): number {
    let end = start
    for (let left = text.split('>').length - 1; left > 0; left--) end = this.#indexAfter('>', end)
    this.#doctypeEnds.set(start, end)
    return end
  }

  #indexAfter(terminator: string, from: number): number {
    const at = this.units.indexOf(terminator, from)
    return at < 0 ? this.units.length : at + terminator.length
  }
}

export interface AttributeToken {
  readonly start: number
  readonly space: string
  readonly name: string
  /** The equals sign, with any whitespace around it. */
  readonly equals: string
  /** The value, including its quotes. */
  readonly value: string
  readonly end: number
}

export const endOfName = (tag: string): number => tag.slice(1).search(/[ \t\r\n]|\/?>|\?>/) + 1

export function attributesIn(tag: string): AttributeToken[] {
  const pattern = /([ \t\r\n]+)([^ \t\r\n=]+)([ \t\r\n]*=[ \t\r\n]*)("[^"]*"|'[^']*')/gy
  pattern.lastIndex = endOfName(tag)
  return Array.from(tag.matchAll(pattern), (match) => {
    const [whole, space, name, equals, value] = match
    return { start: match.index, space, name, equals, value, end: match.index + whole.length }
  })
}
