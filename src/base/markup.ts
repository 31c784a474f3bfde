// Checks and escapes values for XML, so that they parse back as the same text. `place` names the value in an error.
import { describe, wrongType } from './errors.js'
import { isXmlName } from './xml-name.js'

export function writableName(name: unknown, place: string): string {
  if (!isXmlName(name)) throw new TypeError(`${place}: ${describe(name)} is not an XML name`)
  return name
}

export function writableText(value: unknown, place: string): string {
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value)
  if (typeof value !== 'string') throw wrongType(place, 'a string, number or boolean', value)
  const forbidden = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.exec(value)
  if (!forbidden) return value
  const code = forbidden[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
  throw new TypeError(`${place}: XML cannot hold the character U+${code}, at index ${forbidden.index}`)
}

export function writableComment(value: unknown, place: string): string {
  const text = writableText(value, place)
  if (/--|-$|\r/.test(text))
    throw new TypeError(`${place}: a comment cannot hold "--" or a carriage return, or end in "-"`)
  return text
}

export function writableInstructionData(value: unknown, place: string): string {
  const text = writableText(value, place)
  if (/\?>|^[ \t\n]|\r/.test(text))
    throw new TypeError(`${place}: an instruction cannot hold "?>" or a carriage return, or start with white space`)
  return text
}

const NAMED: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' }

export const escaped = (character: string): string => NAMED[character] ?? `&#${character.charCodeAt(0)};`

export const isBlank = (text: string): boolean => !/[^ \t\r\n]/.test(text)

export const escapeText = (text: string): string => text.replace(/[&<>\r]/g, escaped)

/** Escapes the first character of all-white-space content, so that a parser does not drop it as indentation. */
export const guardBlank = (markup: string): string =>
  markup && isBlank(markup) ? escaped(markup[0]) + markup.slice(1) : markup

export const quoteValue = (value: string, quote = '"'): string =>
  quote + value.replace(quote === '"' ? /[&<"\t\n\r]/g : /[&<'\t\n\r]/g, escaped) + quote
