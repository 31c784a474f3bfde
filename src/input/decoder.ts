import { loadEncodings } from '../on-demand.node.js'
import { type Chunk, type Decoded, joinBytes } from './chunk.js'
import { detectEncoding } from './detect.js'
import type { Transcoder } from './transcoder.js'

const BYTE_ORDER_MARK = 0xfeff

interface DecoderOptions {
  readonly encoding: string | undefined
  readonly strict: boolean
}

/** The one place where input, cut anywhere, becomes what the engine reads. */
export class Decoder {
  readonly #options: DecoderOptions
  #started = false
  #detected = false
  /** The first bytes, until they tell the encoding. */
  #head: Uint8Array | undefined
  #transcoder: Transcoder | undefined
  #highSurrogate = ''

  constructor(options: DecoderOptions) {
    this.#options = options
  }

  decode(chunk: Chunk, last: boolean): Decoded {
    if (typeof chunk !== 'string') return this.#decodeBytes(chunk, last)
    // The end of a stream arrives as '', and has to flush what bytes have left pending.
    if (this.#head || (this.#transcoder && chunk === ''))
      return this.#decodeBytes(new TextEncoder().encode(chunk), last)
    return this.#decodeText(chunk, last)
  }

  #decodeText(chunk: string, last: boolean): Decoded {
    let text = this.#highSurrogate + chunk
    if (!this.#started && text.charCodeAt(0) === BYTE_ORDER_MARK) text = text.slice(1)
    this.#started ||= chunk !== ''
    this.#highSurrogate = !last && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : ''
    if (this.#highSurrogate) text = text.slice(0, -1)
    if (!this.#options.strict || text.isWellFormed()) return { data: text }
    return {
      data: text.slice(0, text.search(/[\uD800-\uDFFF]/u)),
      problem: { cause: 'half of a surrogate pair', mend: 'the string was cut or decoded wrongly' },
    }
  }

  #decodeBytes(chunk: Uint8Array, last: boolean): Decoded {
    let bytes = chunk
    if (!this.#detected) {
      if (this.#head) bytes = joinBytes(this.#head, chunk)
      const detected = detectEncoding(bytes, last, this.#options.encoding)
      this.#head = detected ? undefined : new Uint8Array(bytes)
      if (!detected) return { data: '' }
      if ('problem' in detected) return { data: detected.before, problem: detected.problem }
      this.#detected = this.#started = true
      if (detected.encoding !== 'utf-8') this.#transcoder = new (loadEncodings().Transcoder)(detected.encoding)
      if (detected.markSize > 0) bytes = bytes.subarray(detected.markSize)
    }
    return this.#transcoder ? this.#transcoder.decode(bytes, last) : { data: bytes }
  }
}
