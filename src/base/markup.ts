// What may be written into XML: only what reads back as the same text. `place` names it in an error.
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
