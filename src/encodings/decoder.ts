import { EncodingMatch } from '../base/abi.js'
import { type Chunk, type Decoded, joinBytes } from './chunk.js'
import { detectEncoding, findEncoding, isAsciiLabel } from './detect.js'
import type { Transcoder } from './transcoder.js'

let transcoderModule: typeof import('./transcoder.js') | undefined
export const loadTranscoder = (): typeof import('./transcoder.js') => (transcoderModule ??= require('./transcoder.js'))

let recoveryModule: typeof import('./recovery.js') | undefined
const loadRecovery = (): typeof import('./recovery.js') => (recoveryModule ??= require('./recovery.js'))

const BYTE_ORDER_MARK = 0xfeff

interface DecoderOptions {
  readonly encoding: string | undefined
  readonly strict: boolean
  readonly recover: boolean
  readonly replaceInvalid: boolean
}

/** Converts input chunks, which may be split at any point, into data that the engine can read. */
export class Decoder {
  /** Whether the input started with a byte order mark. */
  hasBom = false
  #started = false
  /** The encoding of byte input, once it is known. */
  #encoding: string | undefined
  /** Buffers the first bytes until there are enough to detect the encoding. */
  #head: Uint8Array | undefined
  #transcoder: Pick<Transcoder, 'decode'> | undefined
  #highSurrogate = ''
  #isText = false

  constructor(private readonly options: DecoderOptions) {}

  decode(chunk: Chunk, last: boolean): Decoded {
    if (typeof chunk !== 'string') return this.#decodeBytes(chunk, last)
    // The end of a stream arrives as '', and must flush any pending bytes.
    if (this.#head || (this.#transcoder && chunk === ''))
      return this.#decodeBytes(new TextEncoder().encode(chunk), last)
    return this.#decodeText(chunk, last)
  }

  /** Skips detection, and treats the following bytes as the middle of an input in `encoding`. */
  setEncoding(encoding: string): void {
    if (this.#encoding !== undefined) return
    this.#encoding = encoding
    this.#started = true
    if (encoding === 'utf-8' || encoding === 'windows-1252') return
    const { Transcoder, Utf16Chunker } = loadTranscoder()
    const { recover, replaceInvalid } = this.options
    this.#transcoder = encoding.startsWith('utf-16')
      ? new Utf16Chunker(encoding, replaceInvalid)
      : new Transcoder(encoding, replaceInvalid || recover)
  }

  get encoding(): string | undefined {
    return this.#encoding
  }

  /** Whether the encoding comes from the input itself, and not from the caller. */
  get followsDeclaration(): boolean {
    return this.#encoding !== undefined && !this.#isText && (this.options.encoding === undefined || this.hasBom)
  }

  /** Compares an encoding `label` declared in the input with the actual encoding, and returns an `EncodingMatch`. */
  checkDeclaration(label: string): number {
    const actual = this.#encoding
    if (!actual || !this.followsDeclaration) return EncodingMatch.agrees
    const declared = findEncoding(label)
    if (declared === actual) return isAsciiLabel(label) ? EncodingMatch.ascii : EncodingMatch.agrees
    if (actual.startsWith('utf-16'))
      return declared?.startsWith('utf-16') && !/[bl]e$/i.test(label) ? EncodingMatch.agrees : EncodingMatch.mislabels
    return actual === 'utf-8' && declared?.startsWith('utf-16') ? EncodingMatch.mislabels : EncodingMatch.differs
  }

  /** Returns the encoding in which a worker could decode parts of `chunk`, if any. Text is sent as UTF-8. */
  sharedEncoding(chunk: Chunk): string | undefined {
    if (this.#highSurrogate || this.#head || !this.#started) return undefined
    if (typeof chunk !== 'string') return this.#encoding === 'iso-2022-jp' ? undefined : this.#encoding
    const isUtf8 = (this.#encoding ?? this.options.encoding ?? 'utf-8') === 'utf-8'
    return isUtf8 && chunk.isWellFormed() ? 'utf-8' : undefined
  }

  #decodeText(chunk: string, last: boolean): Decoded {
    let text = this.#highSurrogate + chunk
    if (!this.#started && text.charCodeAt(0) === BYTE_ORDER_MARK) [text, this.hasBom] = [text.slice(1), true]
    this.#isText ||= !this.#started && chunk !== ''
    this.#started ||= chunk !== ''
    this.#highSurrogate = !last && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : ''
    if (this.#highSurrogate) text = text.slice(0, -1)
    if (!this.options.strict || this.options.replaceInvalid || text.isWellFormed()) return { data: text }
    return {
      data: text.slice(0, text.search(/[\uD800-\uDFFF]/u)),
      problem: { cause: 'half of a surrogate pair', hint: 'the string was cut or decoded wrongly' },
    }
  }

  #decodeBytes(chunk: Uint8Array, last: boolean): Decoded {
    let bytes = chunk
    if (this.#encoding === undefined) {
      if (this.#head) bytes = joinBytes(this.#head, chunk)
      const detect = this.options.recover ? loadRecovery().detectBehindText : detectEncoding
      const detected = detect(bytes, last, this.options.encoding)
      this.#head = detected ? undefined : new Uint8Array(bytes)
      if (!detected) return { data: '' }
      if ('problem' in detected) return { data: detected.before, problem: detected.problem }
      this.setEncoding(detected.encoding)
      this.hasBom = detected.bomSize > 0
      if (this.hasBom) bytes = bytes.subarray(detected.bomSize)
    }
    if (!this.#transcoder) return { data: bytes, isWindows1252: this.#encoding === 'windows-1252' }
    const decoded = this.#transcoder.decode(bytes, last)
    return this.options.recover && !this.options.replaceInvalid ? loadRecovery().withInvalidBytes(decoded) : decoded
  }
}
