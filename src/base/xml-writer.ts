// Writes XML text, checking each name once and characters as it copies them. `toXml` and xml2js's `Builder` share it.
import { forbiddenCharacter, writableName, writableText } from './markup.js'

/** This is about twice the default `maxDepth`, and fits well within the call stack. */
const MAX_DEPTH = 2000

/** Code units are collected in a buffer and made a string once there are this many, so there is little garbage. */
const FLUSH_LENGTH = 8192
/** The buffer has this much more room, for one escape or for the punctuation around a name. */
const SLACK = 16
/** From this length, searching a text for what needs escaping is faster than copying it. */
const MIN_SEARCHED_LENGTH = 128
/** Characters that need escaping come in groups, so this many are copied before the next search. */
const SEARCH_GAP = 48

const [QUOTE, SLASH, LESS_THAN, EQUALS, GREATER_THAN, SPACE] = Array.from('"/<=> ', (mark) => mark.charCodeAt(0))

/** Markup that is written many times. Copying its code units in pairs is faster than reading them from a string. */
export interface Packed {
  readonly text: string
  readonly pairs: readonly number[]
}

export function pack(text: string): Packed {
  const pairs: number[] = []
  for (let index = 0; index < text.length; index += 2)
    pairs.push(text.charCodeAt(index) | (text.charCodeAt(index + 1) << 16))
  return { text, pairs }
}

const MAX_CACHED_NAMES = 4096
const MAX_CACHED_NAME_LENGTH = 100

/** The names that were checked already. A property key is never a slice, so it keeps no larger string alive. */
let cachedNames: Record<string, Packed | undefined> = Object.create(null)
let cachedNameCount = 0

function cacheName(name: string): Packed {
  if (name.length > MAX_CACHED_NAME_LENGTH) return pack(name)
  if (++cachedNameCount > MAX_CACHED_NAMES) [cachedNames, cachedNameCount] = [Object.create(null), 1]
  // The name is copied, since it may be a slice of a whole document.
  const packed = pack(name.split('').join(''))
  cachedNames[name] = packed
  return packed
}

/** Says, by character code, how each ASCII character is written in one context. */
export interface Escapes {
  readonly isLiteral: Uint8Array
  /** Finds a character that is escaped or forbidden, or a surrogate. */
  readonly special: RegExp
  readonly references: readonly (string | undefined)[]
}

/** Makes the table that writes each of `characters` as `reference` gives it. */
export function escapesOf(characters: string, reference: (character: string) => string): Escapes {
  const references: (string | undefined)[] = Array(128).fill(undefined)
  for (const character of characters) references[character.charCodeAt(0)] = reference(character)
  const isAllowed = (character: string): boolean => character >= ' ' || '\t\n\r'.includes(character)
  const isLiteral = Uint8Array.from(references, (found, code) => Number(!found && isAllowed(String.fromCharCode(code))))
  const special = new RegExp(`[${characters}\\0-\\b\\v\\f\\x0E-\\x1F\\uD800-\\uDFFF\\uFFFE\\uFFFF]`, 'g')
  return { references, isLiteral, special }
}

export interface WriterStyle {
  readonly text: Escapes
  readonly attribute: Escapes
  /** Writes U+FFFD for a character that XML cannot hold, instead of throwing an error. */
  readonly replacesInvalid: boolean
}

interface UnitBuffer {
  readonly units: Uint16Array
  readonly view: DataView
  toText(length: number): string
}

function newBuffer(): UnitBuffer {
  const units = new Uint16Array(FLUSH_LENGTH + SLACK)
  const view = new DataView(units.buffer)
  const bytes = globalThis.Buffer?.from(units.buffer)
  if (bytes) return { units, view, toText: (length) => bytes.toString('utf16le', 0, 2 * length) }
  return { units, view, toText: (length) => Reflect.apply(String.fromCharCode, undefined, units.subarray(0, length)) }
}

/** A writer takes this buffer until it finishes, so a writer that a getter or `toJSON` starts meanwhile gets another. */
let spareBuffer: UnitBuffer | undefined

export class XmlWriter {
  /** The number of elements that were written outside any other. */
  roots = 0
  readonly #style: WriterStyle
  readonly #buffer = spareBuffer ?? newBuffer()
  readonly #units = this.#buffer.units
  readonly #view = this.#buffer.view
  readonly #openNames: Packed[] = []
  readonly #placeOfError = (): string => this.place()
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
    return `/${this.#openNames.map((name) => name.text).join('/')}${attribute === undefined ? '' : `/@${attribute}`}`
  }

  checkDepth(): void {
    if (this.depth > MAX_DEPTH)
      throw new RangeError(`${this.place().slice(0, 80)}...: nested more than ${MAX_DEPTH} deep, or contains itself`)
  }

  startElement(name: string): void {
    this.#closeStartTag()
    const packed = this.#checkedName(name)
    this.#units[this.#length++] = LESS_THAN
    this.#put(packed)
    if (this.#openNames.push(packed) === 1) this.roots++
    this.#isInStartTag = true
  }

  /** Must come before any content of the open element. */
  attribute(name: string, value: string): void {
    this.#units[this.#length++] = SPACE
    this.#put(this.#checkedName(name))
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

  /** Does what `markup` does, for text that is written many times. */
  packedMarkup(markup: Packed): void {
    this.#closeStartTag()
    this.#put(markup)
  }

  /** Returns `text` as XML can hold it, for use in markup. */
  checked(text: string): string {
    return writableText(text, this.#placeOfError, this.#style.replacesInvalid)
  }

  /** An element with no content ends in `spaceBeforeSlash` and `/>`. */
  endElement(spaceBeforeSlash = ''): void {
    const name = this.#openNames.pop() as Packed
    if (this.#isInStartTag) {
      this.#isInStartTag = false
      this.#copy(spaceBeforeSlash)
      this.#units[this.#length++] = SLASH
    } else {
      this.#units[this.#length++] = LESS_THAN
      this.#units[this.#length++] = SLASH
      this.#put(name)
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

  /** Adds `text` to the result without going through the buffer. */
  #append(text: string): void {
    this.#flush()
    this.#flushed += text
  }

  #copy(text: string): void {
    if (this.#length + text.length > FLUSH_LENGTH) this.#append(text)
    else for (let index = 0; index < text.length; index++) this.#units[this.#length++] = text.charCodeAt(index)
  }

  #put({ text, pairs }: Packed): void {
    const start = this.#length
    if (start + text.length > FLUSH_LENGTH) {
      this.#append(text)
      return
    }
    const view = this.#view
    for (let index = 0; index < pairs.length; index++) view.setInt32(2 * start + 4 * index, pairs[index], true)
    this.#length = start + text.length
  }

  #checkedName(name: string): Packed {
    return cachedNames[name] ?? cacheName(writableName(name, this.#placeOfError))
  }

  /** Long runs that need no escaping go straight to the result. The rest is copied through the buffer. */
  #escape(text: string, escapes: Escapes, attribute: string | undefined): void {
    const { special } = escapes
    let index = 0
    while (text.length - index >= MIN_SEARCHED_LENGTH) {
      special.lastIndex = index
      const end = special.test(text) ? special.lastIndex - 1 : text.length
      const isLong = end - index >= MIN_SEARCHED_LENGTH
      if (isLong) this.#append(text.slice(index, end))
      index = this.#escapeRange(text, isLong ? end : index, Math.min(end + SEARCH_GAP, text.length), escapes, attribute)
    }
    this.#escapeRange(text, index, text.length, escapes, attribute)
  }

  /** Returns the index at which it stopped, which is past `end` if that would split a surrogate pair. */
  #escapeRange(text: string, start: number, end: number, escapes: Escapes, attribute: string | undefined): number {
    const { isLiteral, references } = escapes
    const units = this.#units
    let at = this.#length
    let index = start
    for (; index < end; index++) {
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
    return index
  }
}
