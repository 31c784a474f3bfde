import { type Decoded, invalidBytes } from './chunk.js'
import { correctionFor, UNREADABLE } from './decoder-faults.js'

const STREAMING = { stream: true }

const isMultiByte = (encoding: string): boolean => /^(gb|big5|euc|shift|iso-2022)/.test(encoding)

/** Decodes the encodings that the engine does not read itself. */
export class Transcoder {
  readonly #encoding: string
  readonly #leader: TextDecoder
  // A decoder that fails loses its state. This one is a chunk behind, and finds the place.
  readonly #follower: TextDecoder
  readonly #keepsState: boolean

  constructor(
    encoding: string,
    private readonly replacesInvalid: boolean,
  ) {
    // The standard decodes GBK as its superset; Node does not.
    const open = (): TextDecoder =>
      new TextDecoder(encoding === 'gbk' ? 'gb18030' : encoding, { fatal: !replacesInvalid, ignoreBOM: true })
    this.#encoding = encoding
    this.#leader = open()
    this.#follower = open()
    this.#keepsState = isMultiByte(encoding) && !replacesInvalid
  }

  decode(bytes: Uint8Array, last: boolean): Decoded {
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

  #corrected(text: string, invalid: boolean): Decoded {
    const encoding = this.#encoding
    const unreadable = UNREADABLE[encoding]
    if (unreadable && this.replacesInvalid)
      return { data: correctionFor(encoding)(text.replace(new RegExp(unreadable, 'g'), '\uFFFD')) }
    const misread = unreadable?.exec(text)
    if (misread)
      return {
        data: text.slice(0, misread.index),
        problem: {
          cause: `bytes that this runtime cannot read as ${encoding}`,
          mend: 'convert the input to UTF-8, or name its real encoding in the encoding option',
        },
      }
    const data = correctionFor(encoding)(text)
    return invalid ? { data, problem: invalidBytes(encoding) } : { data }
  }
}
