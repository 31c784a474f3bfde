// The source is held as "units": text with one character for each byte, or for each code unit of UTF-16. Markup can be
// found in that, and what is not edited is never decoded, so it comes back as it was.
import { fromCodes } from '../../encodings/codes.js'

/** As much of a string as the source has to be. */
export interface Units {
  readonly length: number
  charCodeAt(at: number): number
  indexOf(ascii: string, from: number): number
  startsWith(ascii: string, at: number): boolean
  slice(start: number, end?: number): string
}

/** Bytes, left as they are: V8 takes longer to make one large string than the engine takes to parse it. */
export class ByteUnits implements Units {
  readonly length: number

  constructor(readonly bytes: Uint8Array) {
    this.length = bytes.length
  }

  charCodeAt(at: number): number {
    return this.bytes[at]
  }

  indexOf(ascii: string, from: number): number {
    let at = this.#find(ascii.charCodeAt(0), from)
    while (ascii.length > 1 && at >= 0 && !this.startsWith(ascii, at)) at = this.#find(ascii.charCodeAt(0), at + 1)
    return at
  }

  /** Over a few bytes a loop is quicker than a call of the array's own. */
  #find(byte: number, from: number): number {
    const { bytes, length } = this
    for (let at = from; at < length; at++) if (bytes[at] === byte) return at
    return -1
  }

  startsWith(ascii: string, at: number): boolean {
    for (let index = 0; index < ascii.length; index++)
      if (this.bytes[at + index] !== ascii.charCodeAt(index)) return false
    return true
  }

  slice(start: number, end?: number): string {
    return start === end ? '' : fromCodes(this.bytes.subarray(start, end))
  }
}

/** A long stretch of bytes stays bytes. */
export const sliceUnits = (units: Units, start: number, end: number): string | Uint8Array =>
  units instanceof ByteUnits && end - start > 1024 ? units.bytes.subarray(start, end) : units.slice(start, end)
