// Converts between text, bytes and units (see units.ts) for one encoding.
import { describe } from '../../base/errors.js'
import type { Chunk } from '../../encodings/chunk.js'
import { fromCodes } from '../../encodings/codes.js'
import { findEncoding } from '../../encodings/detect.js'
import { decodeWhole } from '../../encodings/transcoder.js'
import { ambiguousAscii, repertoireOf } from './repertoire.js'
import { ByteUnits, type Units } from './units.js'

export interface Codec {
  readonly units: Units
  /** The name of the encoding in error messages. */
  readonly name: string
  /** Whether a non-ASCII character can be written literally, without a character reference. */
  has(character: string): boolean
  /** The ASCII characters to write as references, because some decoders map their bytes differently. */
  readonly ambiguousAscii?: string | undefined
  textOf(units: string): string
  unitsOf(text: string): string
  bytesOf(units: string): Uint8Array
}

export const NON_ASCII = /[^\0-\x7F]/gu
/** This is added to a byte that looks like ASCII but is part of another character, so it is never seen as markup. */
const MASK = 0x100
const ESCAPE = '\x1B'

const isAscii = (text: string): boolean => !/[^\0-\x7F]/.test(text)

function lowBytes(units: string): Uint8Array {
  const bytes = new Uint8Array(units.length)
  if (globalThis.Buffer && units.length > 64) Buffer.from(bytes.buffer).write(units, 'latin1')
  else for (let at = 0; at < units.length; at++) bytes[at] = units.charCodeAt(at)
  return bytes
}

function masked(units: string, encoding: string): string {
  const mask = (part: string): string =>
    part.replace(/[\0-\x7F]/g, (byte) => String.fromCharCode(MASK + byte.charCodeAt(0)))
  if (encoding === 'iso-2022-jp') {
    const [first, ...shifted] = units.split(ESCAPE)
    return first + shifted.map((part) => mask(ESCAPE) + part.replace(/^\([BJ]|.+/s, mask)).join('')
  }
  if (encoding === 'shift_jis') return units.replace(/[\x81-\x9F\xE0-\xFC][\x40-\xFC]/g, mask)
  return /^(gb|big5|euc-kr)/.test(encoding) ? units.replace(/[\x81-\xFE][\x40-\xFE]/g, mask) : units
}

/** Drops a switch to ASCII that another escape sequence follows, since ISO-2022-JP forbids two in a row. */
export const withoutRedundantEscapes = (units: string): string => units.replace(/\u011B\u0128\u0142(?=\u011B)/g, '')

const utf8 = (bytes: Uint8Array): Codec => ({
  units: new ByteUnits(new Uint8Array(bytes)),
  name: 'UTF-8',
  has: () => true,
  textOf: (units) => (isAscii(units) ? units : new TextDecoder('utf-8', { ignoreBOM: true }).decode(lowBytes(units))),
  unitsOf: (text) => (isAscii(text) ? text : fromCodes(new TextEncoder().encode(text))),
  bytesOf: lowBytes,
})

function utf16(bytes: Uint8Array, name: string): Codec {
  const isLittle = name === 'utf-16le'
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const codes = new Uint16Array(bytes.length >> 1).map((_, at) => source.getUint16(2 * at, isLittle))
  function bytesOf(units: string): Uint8Array {
    const target = new DataView(new ArrayBuffer(2 * units.length))
    for (let at = 0; at < units.length; at++) target.setUint16(2 * at, units.charCodeAt(at), isLittle)
    return new Uint8Array(target.buffer)
  }
  return {
    units: fromCodes(codes),
    name,
    has: () => true,
    textOf: (units) => units.toWellFormed(),
    unitsOf: (text) => text,
    bytesOf,
  }
}

function legacy(bytes: Uint8Array, encoding: string, label: string): Codec {
  let repertoire: ReturnType<typeof repertoireOf> | undefined
  function find(character: string) {
    repertoire ??= repertoireOf(encoding, label)
    return repertoire.get(character)
  }
  function encode(character: string): string {
    const sequence = find(character)?.units
    if (sequence) return masked(sequence, encoding)
    throw new TypeError(
      `the document declares ${label}, which cannot hold ${describe(character)}: parse its bytes, not a string`,
    )
  }
  return {
    units: masked(fromCodes(bytes), encoding),
    name: label,
    has: (character) => find(character)?.isSafe === true,
    ambiguousAscii: ambiguousAscii(encoding, label),
    textOf: (units) => (isAscii(units) ? units : decodeWhole(lowBytes(units), encoding)),
    unitsOf: (text) => withoutRedundantEscapes(text.replace(NON_ASCII, encode)),
    bytesOf: lowBytes,
  }
}

/** A string input is used as units unchanged. It is saved in its declared legacy encoding, or else in UTF-8. */
function string(units: string, label: string | undefined): Codec {
  const encoding = label && findEncoding(label)
  const declared = encoding && !encoding.startsWith('utf-') ? legacy(new Uint8Array(0), encoding, label) : undefined
  return {
    units,
    name: label ?? 'UTF-8',
    has: declared?.has ?? (() => true),
    ambiguousAscii: declared?.ambiguousAscii,
    textOf: (text) => text,
    unitsOf: (text) => text,
    bytesOf: (text) => (declared ? lowBytes(declared.unitsOf(text)) : new TextEncoder().encode(text)),
  }
}

export const declaredIn = (units: string): string | undefined =>
  /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)/i.exec(units)?.[1]

/** `encoding` is the encoding that the input was decoded with, if the input is bytes. */
export function codecFor(input: Chunk, encoding = 'utf-8'): Codec {
  if (typeof input === 'string') return string(input, declaredIn(input))
  if (encoding === 'utf-8') return utf8(input)
  if (encoding.startsWith('utf-16')) return utf16(input, encoding)
  const label = declaredIn(fromCodes(input.subarray(0, 4096)))
  return legacy(input, encoding, label && findEncoding(label) === encoding ? label : encoding)
}
