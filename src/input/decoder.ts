import { type Chunk, joinBytes } from './chunk.js'
import { detectEncoding } from './detect.js'
import type { Settings } from './options.js'
import { openTranscoder, type Piece, type Transcoder } from './transcoder.js'

const BYTE_ORDER_MARK = 0xfeff

/** The one place where input, cut anywhere, becomes what the engine reads. */
export class Decoder {
  readonly #settings: Settings
  #started = false
  #detected = false
  /** The first bytes, until they tell the encoding. */
  #head: Uint8Array | undefined
  #transcoder: Transcoder | undefined
  #highSurrogate = ''

  constructor(settings: Settings) {
    this.#settings = settings
  }

  decode(chunk: Chunk, last: boolean): Piece {
    if (typeof chunk !== 'string') return this.#decodeBytes(chunk, last)
    // The end of a stream arrives as '', and has to flush what bytes have left pending.
    if (this.#head || (this.#transcoder && chunk === ''))
      return this.#decodeBytes(new TextEncoder().encode(chunk), last)
    return this.#decodeText(chunk, last)
  }

  #decodeText(chunk: string, last: boolean): Piece {
    let text = this.#highSurrogate + chunk
    if (!this.#started && text.charCodeAt(0) === BYTE_ORDER_MARK) text = text.slice(1)
    this.#started ||= chunk !== ''
    this.#highSurrogate = !last && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : ''
    if (this.#highSurrogate) text = text.slice(0, -1)
    if (!this.#settings.strict || text.isWellFormed()) return { data: text }
    return {
      data: text.slice(0, text.search(/[\uD800-\uDFFF]/u)),
      problem: 'half of a surrogate pair; the string was cut or decoded wrongly',
    }
  }

  #decodeBytes(chunk: Uint8Array, last: boolean): Piece {
    let bytes = chunk
    if (!this.#detected) {
      if (this.#head) bytes = joinBytes(this.#head, chunk)
      const detected = detectEncoding(bytes, last, this.#settings.encoding)
      this.#head = detected ? undefined : new Uint8Array(bytes)
      if (!detected) return { data: '' }
      if ('problem' in detected) return { data: detected.before, problem: detected.problem }
      this.#detected = this.#started = true
      if (detected.encoding !== 'utf-8') this.#transcoder = openTranscoder(detected.encoding)
      if (detected.markSize > 0) bytes = bytes.subarray(detected.markSize)
    }
    return this.#transcoder ? this.#transcoder.decode(bytes, last) : { data: bytes }
  }
}
