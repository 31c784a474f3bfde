// Writes new markup in the file's own style and encoding. It takes text and returns units (see units.ts).

import { describe } from '../../base/errors.js'
import { escaped, escapeText, isBlank, quoteValue } from '../../base/markup.js'
import type { NewElement } from '../editor.js'
import { type Codec, NON_ASCII } from './codec.js'
import type { Prolog } from './piece.js'
import type { Units } from './units.js'

/** Splits markup into comments, instructions, CDATA sections, tags and text, even if it is malformed. */
export const TOKEN = /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!\[CDATA\[.*?(?:]]>|$)|<(?:[^>"']|"[^"]*"|'[^']*')*>?|[^<]+/gs

const reference = (character: string): string => `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`

function firstLineEnd(units: Units): string {
  const at = units.indexOf('\r', 0)
  return at < 0 ? '\n' : units.startsWith('\r\n', at) ? '\r\n' : '\r'
}

export class MarkupWriter {
  readonly lineEnd: string
  readonly #quote: string
  readonly #emptyEnd: string

  /** The line ending, quote and empty-tag style are copied from the first example of each, starting at the root. */
  constructor(
    private readonly codec: Codec,
    rootOffset: number,
  ) {
    const sample = codec.units.slice(rootOffset, rootOffset + 2 ** 14)
    this.lineEnd = /\r\n?|\n/.exec(sample)?.[0] ?? firstLineEnd(codec.units)
    this.#quote = /<[^<>!?"']*=\s*(["'])/.exec(sample)?.[1] ?? '"'
    this.#emptyEnd = sample[sample.indexOf('/>') - 1] === ' ' ? ' />' : '/>'
  }

  /** Encodes a name, comment or instruction. References are not expanded there, so an unencodable character throws. */
  literal(text: string, what: string, prolog: Prolog): string {
    this.#replaceUnencodable(text, prolog, (character) => {
      throw new TypeError(
        `${what} cannot hold ${describe(character)}, which the document's encoding (${this.codec.name}) lacks, or has only for some readers`,
      )
    })
    return this.#units(text)
  }

  /** `keepsBlank` says that whitespace-only text would survive parsing without being escaped. */
  text(text: string, prolog: Prolog, keepsBlank: boolean): string {
    return this.#units(this.#safe(content(text, keepsBlank), prolog))
  }

  /** Returns `undefined` if `text` cannot be written as a single CDATA section. */
  cdata(text: string, prolog: Prolog): string | undefined {
    const fits = !/]]>|\r/.test(text) && this.#safe(text, prolog) === text
    return fits ? this.#units(`<![CDATA[${text}]]>`) : undefined
  }

  /** Returns an attribute value, including its quotes. */
  value(value: string, prolog: Prolog, quote = this.#quote): string {
    return this.#units(this.#safe(quoteValue(value, quote), prolog))
  }

  /** Returns text instead of units, so that the result can be passed to `markup`. */
  element({ name, attributes, text }: NewElement, keepsBlank: boolean): string {
    const pairs = attributes.map(([key, value]) => ` ${key}=${quoteValue(value, this.#quote)}`).join('')
    return text ? `<${name}${pairs}>${content(text, keepsBlank)}</${name}>` : `<${name}${pairs}${this.#emptyEnd}`
  }

  markup(markup: string, prolog: Prolog): string {
    return markup.replace(TOKEN, (token) => {
      if (token.startsWith('<!['))
        return this.#units(this.#safe(token, prolog, (each) => `]]>${reference(each)}<![CDATA[`))
      if (/^<[!?]/.test(token)) return this.literal(token, 'a comment or an instruction', prolog)
      if (token[0] !== '<') return this.#units(this.#safe(token, prolog))
      const tag = token.replace(/"[^"]*"|'[^']*'/g, (value) => this.#safe(value, prolog))
      return this.literal(tag, 'a name', prolog)
    })
  }

  /** Replaces each character that the encoding cannot hold safely with a character reference. */
  #safe(text: string, prolog: Prolog, replace = reference): string {
    const { ambiguousAscii } = this.codec
    const ascii = ambiguousAscii
      ? text.replace(/[\\~\x7F]/g, (each) => (ambiguousAscii.includes(each) ? replace(each) : each))
      : text
    return this.#replaceUnencodable(ascii, prolog, replace)
  }

  #replaceUnencodable(text: string, { isAsciiOnly }: Prolog, replace: (character: string) => string): string {
    return text.replace(NON_ASCII, (character) =>
      !isAsciiOnly && this.codec.has(character) ? character : replace(character),
    )
  }

  #units(text: string): string {
    return this.codec.unitsOf(text.replace(/\r\n?|\n/g, this.lineEnd))
  }
}

const content = (text: string, keepsBlank: boolean): string =>
  keepsBlank || text === '' || !isBlank(text) ? escapeText(text) : escaped(text[0]) + escapeText(text.slice(1))
