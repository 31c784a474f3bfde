import { type Decoded, invalidBytes, joinBytes } from './chunk.js'

/** Cuts UTF-16 at whole characters. The engine decodes it; TextDecoder is the plain twin. */
export class Utf16Cutter {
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
    // Whatever is left at the end is one fault, as half of a pair is.
    const data =
      last && end < bytes.length ? joinBytes(bytes.subarray(0, end), Uint8Array.of(0xd8, 0xd8)) : bytes.subarray(0, end)
    const ifInvalid = this.replacesInvalid ? undefined : invalidBytes(this.encoding)
    return { data, utf16: { isBigEndian, ifInvalid } }
  }
}
