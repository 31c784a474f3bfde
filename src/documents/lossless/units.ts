// The source is held as "units": a string with one character per byte, or per code unit in UTF-16. Markup can be
// searched in that form, and unedited parts are never decoded, so they are saved byte for byte.
import { fromCodes } from '../../encodings/codes.js'

/** The subset of the string methods that the source must support. */
export interface Units {
  readonly length: number
  charCodeAt(at: number): number
  indexOf(ascii: string, from: number): number
  startsWith(ascii: string, at: number): boolean
  slice(start: number, end?: number): string
}

/** Units backed by bytes. V8 takes longer to build one large string than the engine takes to parse it. */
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

  /** Over short distances, a loop is faster than `Uint8Array.prototype.indexOf`. */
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

/** Returns a long slice of `ByteUnits` as bytes, to avoid building a large string. */
export const sliceUnits = (units: Units, start: number, end: number): string | Uint8Array =>
  units instanceof ByteUnits && end - start > 1024 ? units.bytes.subarray(start, end) : units.slice(start, end)
