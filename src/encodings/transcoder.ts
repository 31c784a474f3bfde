import { wrongType, XmlError } from '../base/errors.js'
import { positionAfter } from '../base/text-position.js'
import { asChunk, type Decoded, invalidBytes, joinBytes, type Problem } from './chunk.js'
import { type Detected, detectEncoding } from './detect.js'
import { decodeWindows1252 } from './windows-1252.js'

/** Bytes that Node's TextDecoder may misread without an error, each with the character that they stand for. */
function ambiguousIn(encoding: string): [bytes: number[], code: number][] {
  // IBM's mapping tables swap these three control characters.
  if (encoding === 'shift_jis' || encoding === 'ibm866') return [0x1a, 0x1c, 0x7f].map((code) => [[code], code])
  if (encoding === 'koi8-u')
    return [
      [[0xae], 0x45e],
      [[0xbe], 0x40e],
    ]
  return encoding === 'big5' ? [[[0xf9, 0xfe], 0xffed]] : []
}

type Correction = (text: string) => string

const corrections = /* @__PURE__ */ new Map<string, Correction>()

/** Tests this runtime's decoder for `encoding`, and returns a function that corrects the characters it gets wrong. */
function correctionFor(encoding: string): Correction {
  const known = corrections.get(encoding)
  if (known) return known
  const right = new Map<string, string>()
  for (const [bytes, code] of ambiguousIn(encoding)) {
    const given = new TextDecoder(encoding).decode(Uint8Array.from(bytes), { stream: true })
    if (given.length === 1 && given.charCodeAt(0) !== code) right.set(given, String.fromCharCode(code))
  }
  const wrong = new RegExp(`[${[...right.keys()].join('')}]`, 'g')
  const correction: Correction = (text) =>
    right.size === 0 ? text : text.replace(wrong, (character) => right.get(character) as string)
  corrections.set(encoding, correction)
  return correction
}

// A standard decoder never gives these characters. Node's decoders give them for unassigned bytes, and for extensions
// that they lack (Korean UHC, Hong Kong's HKSCS).
const UNREADABLE: Readonly<Record<string, RegExp>> = {
  'euc-kr': /[\x80-\x9F\uE000-\uF8FF]/,
  'euc-jp': /[\x80-\x9F\uE000-\uF8FF]/,
  big5: /[\x80-\x9F\uE000-\uF8FF]/,
  'windows-874': /[\uE000-\uF8FF]/,
}

const STREAMING = { stream: true }

const isMultiByte = (encoding: string): boolean => /^(gb|big5|euc|shift|iso-2022)/.test(encoding)

/** Decodes the encodings that the engine does not read itself. */
export class Transcoder {
  readonly #decoder: TextDecoder
  // A decoder loses its state when it fails. This second one stays a chunk behind, to locate the invalid byte.
  readonly #lagging: TextDecoder
  readonly #keepsState: boolean

  constructor(
    private readonly encoding: string,
    private readonly replacesInvalid: boolean,
  ) {
    // The Encoding Standard decodes GBK as its superset GB 18030, but Node does not.
    const open = (): TextDecoder =>
      new TextDecoder(encoding === 'gbk' ? 'gb18030' : encoding, { fatal: !replacesInvalid, ignoreBOM: true })
    this.#decoder = open()
    this.#lagging = open()
    this.#keepsState = isMultiByte(encoding) && !replacesInvalid
  }

  decode(bytes: Uint8Array, last: boolean): Decoded {
    let text: string
    try {
      text = this.#decoder.decode(bytes, STREAMING)
      if (last) text += this.#decoder.decode()
    } catch {
      return this.#corrected(this.#decodeUntilInvalid(bytes), true)
    }
    if (this.#keepsState && !last) this.#lagging.decode(bytes, STREAMING)
    return this.#corrected(text, false)
  }

  #decodeUntilInvalid(bytes: Uint8Array): string {
    let text = ''
    try {
      for (let at = 0; at < bytes.length; at++) text += this.#lagging.decode(bytes.subarray(at, at + 1), STREAMING)
    } catch {
      // The text decoded so far ends just before the invalid byte.
    }
    return text
  }

  #corrected(text: string, invalid: boolean): Decoded {
    const { encoding } = this
    const unreadable = UNREADABLE[encoding]
    if (unreadable && this.replacesInvalid)
      return { data: correctionFor(encoding)(text.replace(new RegExp(unreadable, 'g'), '\uFFFD')) }
    const misread = unreadable?.exec(text)
    if (misread)
      return {
        data: text.slice(0, misread.index),
        problem: {
          cause: `bytes that this runtime cannot read as ${encoding}`,
          hint: 'convert the input to UTF-8, or name its real encoding in the encoding option',
        },
      }
    const data = correctionFor(encoding)(text)
    return invalid ? { data, problem: invalidBytes(encoding) } : { data }
  }
}

/** Splits UTF-16 at character boundaries for the engine to decode. TextDecoder is the reference implementation. */
export class Utf16Chunker {
  #rest: Uint8Array = new Uint8Array(0)

  constructor(
    private readonly encoding: string,
    private readonly replacesInvalid: boolean,
  ) {}

  decode(chunk: Uint8Array, last: boolean): Decoded {
    const isBigEndian = this.encoding === 'utf-16be'
    const bytes = this.#rest.length > 0 ? joinBytes(this.#rest, chunk) : chunk
    let end = bytes.length - (bytes.length % 2)
    if (bytes[end - (isBigEndian ? 2 : 1)] >> 2 === 0xd8 >> 2) end -= 2
    this.#rest = new Uint8Array(bytes.subarray(end))
    // Leftover bytes at the end are replaced by one lone surrogate, so that they count as one invalid character.
    const data =
      last && end < bytes.length ? joinBytes(bytes.subarray(0, end), Uint8Array.of(0xd8, 0xd8)) : bytes.subarray(0, end)
    const ifInvalid = this.replacesInvalid ? undefined : invalidBytes(this.encoding)
    return { data, utf16: { isBigEndian, ifInvalid } }
  }
}

/** Decodes a complete input, in which invalid bytes become U+FFFD. */
export const decodeWhole = (bytes: Uint8Array, encoding: string): string =>
  encoding === 'windows-1252'
    ? decodeWindows1252(bytes)
    : (new Transcoder(encoding, true).decode(bytes, true).data as string)

/** Decodes the bytes of an option, by their byte order mark or declaration. `what` names it in an error. */
function decodeOption(bytes: Uint8Array, what: string): string {
  const undecodable = ({ cause, isAboutWholeInput }: Problem, before: string): XmlError => {
    const [line, column] = positionAfter(before)
    const place = isAboutWholeInput ? '' : ` at line ${line}, column ${column}`
    const message = `${what} cannot be decoded (${cause}${place}); declare its encoding, or give it as a string`
    return new XmlError(message, 'XML_ENCODING', line, column)
  }
  const detected = detectEncoding(bytes, true, undefined) as Detected
  if ('problem' in detected) throw undecodable(detected.problem, detected.before)
  if (detected.encoding === 'windows-1252') return decodeWindows1252(bytes)
  const { data, problem } = new Transcoder(detected.encoding, false).decode(bytes.subarray(detected.bomSize), true)
  if (problem) throw undecodable(problem, data as string)
  return data as string
}

/** Converts one of the `documents` to text, which the caller cannot change while it is in use. */
export function documentText(name: string, xml: unknown): string {
  const chunk = asChunk(xml)
  if (chunk === undefined) throw wrongType(`documents.${name}`, 'XML as text or bytes', xml)
  return typeof chunk === 'string' ? chunk : decodeOption(chunk, `doc("${name}")`)
}

/** Converts the `dtd` option to the text that the engine takes. */
export function dtdText(dtd: unknown): string {
  const chunk = asChunk(dtd)
  if (chunk === undefined) throw wrongType('dtd', 'the text or bytes of a DTD, or false', dtd)
  const text = typeof chunk === 'string' ? chunk.replace(/^\uFEFF/, '') : decodeOption(chunk, 'the supplied DTD')
  if (text.includes('\0')) throw wrongType('dtd', 'text without NUL', text)
  return text.replace(/\r\n?/g, '\n')
}
