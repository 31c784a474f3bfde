import type { Chunk } from './chunk.js'

/** Text or UTF-8 for the engine. With a `problem`, it is what came before that, and the input ends there. */
export interface Piece {
  readonly data: Chunk
  /** The cause, then "; " and the mend. */
  readonly problem?: string
}

const STREAMING = { stream: true }

// What 0x80 to 0x9F are in windows-1252. Some Node releases decode them as control characters.
const WINDOWS_1252 = [
  0x20ac, 0x81, 0x201a, 0x192, 0x201e, 0x2026, 0x2020, 0x2021, 0x2c6, 0x2030, 0x160, 0x2039, 0x152, 0x8d, 0x17d, 0x8f,
  0x90, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014, 0x2dc, 0x2122, 0x161, 0x203a, 0x153, 0x9d, 0x17e, 0x178,
]

// The standard decoders of these never give such characters. Node's give them, with no error, for the
// extensions that they lack (Korean UHC, Hong Kong's HKSCS) and for unassigned bytes.
const MISREAD: Readonly<Record<string, RegExp>> = {
  'euc-kr': /[\x80-\x9F\uE000-\uF8FF]/,
  'euc-jp': /[\x80-\x9F\uE000-\uF8FF]/,
  big5: /[\x80-\x9F\uE000-\uF8FF]/,
  'windows-874': /[\uE000-\uF8FF]/,
}

const isMultiByte = (encoding: string): boolean => /^(utf-16|gb|big5|euc|shift|iso-2022)/.test(encoding)

/** Decodes any encoding but UTF-8, which the engine checks itself. */
export class Transcoder {
  readonly #encoding: string
  readonly #leader: TextDecoder
  // A decoder that fails loses its state. This one is a chunk behind, and finds the place.
  readonly #follower: TextDecoder
  readonly #keepsState: boolean

  constructor(encoding: string) {
    // The standard decodes GBK as its superset; Node does not.
    const open = (): TextDecoder =>
      new TextDecoder(encoding === 'gbk' ? 'gb18030' : encoding, { fatal: true, ignoreBOM: true })
    this.#encoding = encoding
    this.#leader = open()
    this.#follower = open()
    this.#keepsState = isMultiByte(encoding)
  }

  decode(bytes: Uint8Array, last: boolean): Piece {
    let text: string
    try {
      text = this.#leader.decode(bytes, STREAMING)
      if (last) text += this.#leader.decode()
    } catch {
      return this.#corrected(this.#decodeUntilInvalid(bytes), true)
    }
    if (this.#keepsState && !last) this.#follower.decode(bytes, STREAMING)
    return this.#corrected(text, false)
  }

  #decodeUntilInvalid(bytes: Uint8Array): string {
    let text = ''
    try {
      for (let at = 0; at < bytes.length; at++) text += this.#follower.decode(bytes.subarray(at, at + 1), STREAMING)
    } catch {
      // The text so far is the answer.
    }
    return text
  }

  #corrected(text: string, invalid: boolean): Piece {
    const encoding = this.#encoding
    const misread = MISREAD[encoding]?.exec(text)
    if (misread)
      return {
        data: text.slice(0, misread.index),
        problem: `bytes that this runtime cannot read as ${encoding}; convert the input to UTF-8, or name its real encoding in the encoding option`,
      }
    const data =
      encoding === 'windows-1252'
        ? text.replace(/[\x80-\x9F]/g, (byte) => String.fromCharCode(WINDOWS_1252[byte.charCodeAt(0) - 0x80]))
        : text
    if (!invalid) return { data }
    return { data, problem: `bytes that are not valid ${encoding}; name the real encoding in the encoding option` }
  }
}
