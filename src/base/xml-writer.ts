// Writes XML text, checking names and characters as it copies them. `toXml` and xml2js's `Builder` share it.
import { forbiddenCharacter, writableName, writableText } from './markup.js'

/** This is about twice the default `maxDepth`, and fits well within the call stack. */
const MAX_DEPTH = 2000

/** Code units are collected in a buffer and made a string once there are this many, so there is little garbage. */
const FLUSH_LENGTH = 8192
/** The buffer has this much more room, for one escape or for the punctuation around a name. */
const SLACK = 16

const [QUOTE, SLASH, LESS_THAN, EQUALS, GREATER_THAN, SPACE] = Array.from('"/<=> ', (mark) => mark.charCodeAt(0))

const asciiTable = (has: (character: string) => boolean): Uint8Array =>
  Uint8Array.from({ length: 128 }, (_, code) => Number(has(String.fromCharCode(code))))

const STARTS_NAME = asciiTable((character) => /[A-Za-z_:]/.test(character))
const CONTINUES_NAME = asciiTable((character) => /[\w:.-]/.test(character))

/** Says, by character code, how each ASCII character is written in one context. */
export interface Escapes {
  readonly isLiteral: Uint8Array
  readonly references: readonly (string | undefined)[]
}

/** Makes the table that writes each of `characters` as `reference` gives it. */
export function escapesOf(characters: string, reference: (character: string) => string): Escapes {
  const references: (string | undefined)[] = Array(128).fill(undefined)
  for (const character of characters) references[character.charCodeAt(0)] = reference(character)
  const isAllowed = (character: string): boolean => character >= ' ' || '\t\n\r'.includes(character)
  return { references, isLiteral: asciiTable((character) => isAllowed(character) && !characters.includes(character)) }
}

export interface WriterStyle {
  readonly text: Escapes
  readonly attribute: Escapes
  /** Writes U+FFFD for a character that XML cannot hold, instead of throwing an error. */
  readonly replacesInvalid: boolean
}

interface UnitBuffer {
  readonly units: Uint16Array
  toText(length: number): string
}

function newBuffer(): UnitBuffer {
  const units = new Uint16Array(FLUSH_LENGTH + SLACK)
  const bytes = globalThis.Buffer?.from(units.buffer)
  if (bytes) return { units, toText: (length) => bytes.toString('utf16le', 0, 2 * length) }
  return { units, toText: (length) => Reflect.apply(String.fromCharCode, undefined, units.subarray(0, length)) }
}

/** A writer takes this buffer until it finishes, so a writer that a getter or `toJSON` starts meanwhile gets another. */
let spareBuffer: UnitBuffer | undefined

export class XmlWriter {
  /** The number of elements that were written outside any other. */
  roots = 0
  readonly #style: WriterStyle
  readonly #buffer = spareBuffer ?? newBuffer()
  readonly #units = this.#buffer.units
  readonly #openNames: string[] = []
  #length = 0
  #flushed = ''
  /** The last start tag still lacks its `>`, so it can take attributes or become an empty-element tag. */
  #isInStartTag = false

  constructor(style: WriterStyle) {
    this.#style = style
    spareBuffer = undefined
  }

  get depth(): number {
    return this.#openNames.length
  }

  /** The path of the open element or of its attribute, for an error message. */
  place(attribute?: string): string {
    if (this.depth === 0) return 'json'
    return `/${this.#openNames.join('/')}${attribute === undefined ? '' : `/@${attribute}`}`
  }

  checkDepth(): void {
    if (this.depth > MAX_DEPTH)
      throw new RangeError(`${this.place().slice(0, 80)}...: nested more than ${MAX_DEPTH} deep, or contains itself`)
  }

  startElement(name: string): void {
    this.#closeStartTag()
    this.#name(LESS_THAN, name)
    if (this.#openNames.push(name) === 1) this.roots++
    this.#isInStartTag = true
  }

  /** Must come before any content of the open element. */
  attribute(name: string, value: string): void {
    this.#name(SPACE, name)
    this.#units[this.#length++] = EQUALS
    this.#units[this.#length++] = QUOTE
    this.#escape(value, this.#style.attribute, name)
    this.#units[this.#length++] = QUOTE
  }

  text(text: string): void {
    if (text === '') return
    this.#closeStartTag()
    this.#escape(text, this.#style.text, undefined)
  }

  /** Writes content as it is, so the caller must have checked it. Even `''` gives the open element an end tag. */
  markup(markup: string): void {
    this.#closeStartTag()
    this.#copy(markup)
  }

  /** Returns `text` as XML can hold it, for use in markup. */
  checked(text: string): string {
    return writableText(text, () => this.place(), this.#style.replacesInvalid)
  }

  /** An element with no content ends in `spaceBeforeSlash` and `/>`. */
  endElement(spaceBeforeSlash = ''): void {
    const name = this.#openNames.pop() as string
    if (this.#isInStartTag) {
      this.#isInStartTag = false
      this.#copy(spaceBeforeSlash)
      this.#units[this.#length++] = SLASH
    } else {
      this.#units[this.#length++] = LESS_THAN
      this.#units[this.#length++] = SLASH
      this.#copy(name)
    }
    this.#units[this.#length++] = GREATER_THAN
  }

  /** Returns all that was written. The writer must not be used afterwards. */
  finish(): string {
    this.#flush()
    spareBuffer = this.#buffer
    return this.#flushed
  }

  #flush(): void {
    this.#flushed += this.#buffer.toText(this.#length)
    this.#length = 0
  }

  #closeStartTag(): void {
    if (!this.#isInStartTag) return
    this.#isInStartTag = false
    this.#units[this.#length++] = GREATER_THAN
  }

  #copy(text: string): void {
    const count = text.length
    if (this.#length + count > FLUSH_LENGTH) {
      this.#flush()
      this.#flushed += text
      return
    }
    const units = this.#units
    const start = this.#length
    for (let index = 0; index < count; index++) units[start + index] = text.charCodeAt(index)
    this.#length = start + count
  }

  /** Writes the character `mark` and then `name`. An ASCII name is checked as it is copied. */
  #name(mark: number, name: string): void {
    const units = this.#units
    units[this.#length++] = mark
    const start = this.#length
    const count = name.length
    let index = 0
    if (start + count <= FLUSH_LENGTH) {
      for (; index < count; index++) {
        const code = name.charCodeAt(index)
        if (code >= 128 || CONTINUES_NAME[code] === 0) break
        units[start + index] = code
      }
    }
    if (index === count && count > 0 && STARTS_NAME[units[start]] === 1) this.#length = start + count
    else this.#copy(writableName(name, () => this.place()))
  }

  #escape(text: string, { isLiteral, references }: Escapes, attribute: string | undefined): void {
    const units = this.#units
    const count = text.length
    let at = this.#length
    for (let index = 0; index < count; index++) {
      if (at >= FLUSH_LENGTH) {
        this.#length = at
        this.#flush()
        at = 0
      }
      const code = text.charCodeAt(index)
      if (code < 128 ? isLiteral[code] === 1 : code < 0xd800 || (code >= 0xe000 && code < 0xfffe)) {
        units[at++] = code
        continue
      }
      const reference = code < 128 ? references[code] : undefined
      if (reference !== undefined) {
        for (let next = 0; next < reference.length; next++) units[at++] = reference.charCodeAt(next)
      } else if ((text.codePointAt(index) as number) > 0xffff) {
        units[at++] = code
        units[at++] = text.charCodeAt(++index)
      } else if (this.#style.replacesInvalid) {
        units[at++] = 0xfffd
      } else {
        throw forbiddenCharacter(text, index, this.place(attribute))
      }
    }
    this.#length = at
  }
}
