// New markup, as the file's author would have written it. It takes text and gives units (units.ts).

import { describe } from '../../base/errors.js'
import { escaped, escapeText, isBlank, quoteValue } from '../../base/markup.js'
import type { NewElement } from '../editor.js'
import { BEYOND_ASCII, type Codec, withoutIdleEscapes } from './codec.js'
import type { Prolog } from './piece.js'
import type { Units } from './units.js'

const TOKEN = /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!\[CDATA\[.*?(?:]]>|$)|<(?:[^>"']|"[^"]*"|'[^']*')*>?|[^<]+/gs

const reference = (character: string): string => `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`

/** Two runs as one, which reads as their texts in a row. */
export function joinRuns(left: string, right: string): string {
  if (left.endsWith('\r') && right.startsWith('\n')) return `${left}\r${right}`
  const makesToken =
    (left.slice(-2) + right.slice(0, 2)).includes(']]>') ||
    (right !== '' && /^[^ \t\r\n<&;]*;/.test(right) && /&[^ \t\r\n<>&;]*$/.test(left.slice(-256)))
  if (makesToken) return `${left}<![CDATA[]]>${right}`
  return right.startsWith('\u011B') ? withoutIdleEscapes(left + right) : left + right
}

function firstLineEnd(units: Units): string {
  const at = units.indexOf('\r', 0)
  return at < 0 ? '\n' : units.startsWith('\r\n', at) ? '\r\n' : '\r'
}

export class Writing {
  readonly lineEnd: string
  readonly #quote: string
  readonly #emptyEnd: string

  /** The habits of a file show in its first example of each, from its root on. */
  constructor(
    private readonly codec: Codec,
    rootOffset: number,
  ) {
    const sample = codec.units.slice(rootOffset, rootOffset + 2 ** 14)
    this.lineEnd = /\r\n?|\n/.exec(sample)?.[0] ?? firstLineEnd(codec.units)
    this.#quote = /<[^<>!?"']*=\s*(["'])/.exec(sample)?.[1] ?? '"'
    this.#emptyEnd = sample[sample.indexOf('/>') - 1] === ' ' ? ' />' : '/>'
  }

  /** For where a reference means nothing. */
  literal(text: string, what: string, prolog: Prolog): string {
    this.#lacking(text, prolog, (character) => {
      throw new TypeError(
        `${what} cannot hold ${describe(character)}, which the document's encoding (${this.codec.name}) lacks`,
      )
    })
    return this.#units(text)
  }

  /** `keepsBlank` says that white space alone would be read back as it is. */
  text(text: string, prolog: Prolog, keepsBlank: boolean): string {
    return this.#units(this.#lacking(content(text, keepsBlank), prolog, reference))
  }

  /** Unless `text` cannot be one section. */
  cdata(text: string, prolog: Prolog): string | undefined {
    const fits = !/]]>|\r/.test(text) && this.#lacking(text, prolog, () => '') === text
    return fits ? this.#units(`<![CDATA[${text}]]>`) : undefined
  }

  /** With its quotes. */
  value(value: string, prolog: Prolog, quote = this.#quote): string {
    return this.#units(this.#lacking(quoteValue(value, quote), prolog, reference))
  }

  /** This one gives text, for `markup`. */
  element({ name, attributes, text }: NewElement, keepsBlank: boolean): string {
    const pairs = attributes.map(([key, value]) => ` ${key}=${quoteValue(value, this.#quote)}`).join('')
    return text ? `<${name}${pairs}>${content(text, keepsBlank)}</${name}>` : `<${name}${pairs}${this.#emptyEnd}`
  }

  markup(markup: string, prolog: Prolog): string {
    return markup.replace(TOKEN, (token) => {
      if (token.startsWith('<!['))
        return this.#units(this.#lacking(token, prolog, (each) => `]]>${reference(each)}<![CDATA[`))
      if (/^<[!?]/.test(token)) return this.literal(token, 'a comment or an instruction', prolog)
      if (token[0] !== '<') return this.#units(this.#lacking(token, prolog, reference))
      const tag = token.replace(/"[^"]*"|'[^']*'/g, (value) => this.#lacking(value, prolog, reference))
      return this.literal(tag, 'a name', prolog)
    })
  }

  #lacking(text: string, { isAsciiOnly }: Prolog, replace: (character: string) => string): string {
    return text.replace(BEYOND_ASCII, (character) =>
      !isAsciiOnly && this.codec.has(character) ? character : replace(character),
    )
  }

  #units(text: string): string {
    return this.codec.unitsOf(text.replace(/\r\n?|\n/g, this.lineEnd))
  }
}

const content = (text: string, keepsBlank: boolean): string =>
  keepsBlank || text === '' || !isBlank(text) ? escapeText(text) : escaped(text[0]) + escapeText(text.slice(1))
