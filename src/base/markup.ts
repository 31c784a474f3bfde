// Checks and escapes values for XML, so that they parse back as the same text. `place` names the value in an error.
import { describe, wrongType } from './errors.js'
import { isXmlName } from './xml-name.js'

/** A function is called only for an error, so that a path is not put together for each value. */
type Place = string | (() => string)

const nameOf = (place: Place): string => (typeof place === 'string' ? place : place())

export function writableName(name: unknown, place: Place): string {
  if (!isXmlName(name)) throw new TypeError(`${nameOf(place)}: ${describe(name)} is not an XML name`)
  return name
}

/** Gives the digits of `String(value)` without an exponent, which `xs:decimal` and XPath do not read. */
function numberText(value: number): string {
  const text = String(value)
  const mark = text.indexOf('e')
  if (mark < 0) return text
  const sign = value < 0 ? '-' : ''
  const digits = text.slice(sign.length, mark).replace('.', '')
  const exponent = Number(text.slice(mark + 1))
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, '0'))
}

/** Gives the text of a string, number or boolean. It does not check the characters. */
export function scalarText(value: unknown, place: Place): string {
  if (typeof value === 'string') return value
  if (typeof value === 'number') return numberText(value)
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value)
  throw wrongType(nameOf(place), 'a string, number or boolean', value)
}

const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu

export function forbiddenCharacter(text: string, index: number, place: string): TypeError {
  const code = text.charCodeAt(index).toString(16).toUpperCase().padStart(4, '0')
  return new TypeError(`${place}: XML cannot hold the character U+${code}, at index ${index}`)
}

export function writableText(value: unknown, place: Place, replacesInvalid = false): string {
  const text = scalarText(value, place)
  const index = text.search(FORBIDDEN)
  if (index < 0) return text
  if (replacesInvalid) return text.replace(FORBIDDEN, '\uFFFD')
  throw forbiddenCharacter(text, index, nameOf(place))
}

export const withoutForbidden = (text: string): string => text.replace(FORBIDDEN, '')

export const isCommentText = (text: string): boolean => !/--|-$|\r/.test(text)

export function writableComment(value: unknown, place: Place): string {
  const text = writableText(value, place)
  if (!isCommentText(text))
    throw new TypeError(`${nameOf(place)}: a comment cannot hold "--" or a carriage return, or end in "-"`)
  return text
}

export function writableInstructionData(value: unknown, place: Place): string {
  const text = writableText(value, place)
  if (/\?>|^[ \t\n]|\r/.test(text))
    throw new TypeError(
      `${nameOf(place)}: an instruction cannot hold "?>" or a carriage return, or start with white space`,
    )
  return text
}

const NAMED: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' }

export const escaped = (character: string): string => NAMED[character] ?? `&#${character.charCodeAt(0)};`

export const isBlank = (text: string): boolean => !/[^ \t\r\n]/.test(text)

export const escapeText = (text: string): string => text.replace(/[&<>\r]/g, escaped)

/** A section cannot hold "]]>", so a new one starts inside each. */
export const cdataSection = (text: string): string => `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`

/** Escapes the first character of all-white-space content, so that a parser does not drop it as indentation. */
export const guardBlank = (markup: string): string =>
  markup && isBlank(markup) ? escaped(markup[0]) + markup.slice(1) : markup

export const quoteValue = (value: string, quote = '"'): string =>
  quote + value.replace(quote === '"' ? /[&<"\t\n\r]/g : /[&<'\t\n\r]/g, escaped) + quote
