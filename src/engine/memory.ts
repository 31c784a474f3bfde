import type { Exports, Pointer } from '../base/abi.js'
import { copyShared, isShared } from '../encodings/chunk.js'

interface FastBuffer {
  utf8Write(text: string, start: number, room: number): number
  latin1Write(text: string, start: number, room: number): number
  ucs2Write(text: string, start: number, room: number): number
  utf8Slice(start: number, end: number): string
  latin1Slice(start: number, end: number): string
  ucs2Slice(start: number, end: number): string
}

const MIN_TRANSCODED_LENGTH = 256
const MIN_SHARED_COPY_BYTES = 8192

let encoder: TextEncoder | undefined
let utf8: TextDecoder | undefined
let utf16: TextDecoder | undefined

/** Node's Buffer copies text with less overhead than TextEncoder and TextDecoder, and is already loaded. */
function fastBufferOf(buffer: ArrayBuffer): FastBuffer | undefined {
  const candidate = globalThis.Buffer?.from(buffer) as Partial<FastBuffer> | undefined
  return candidate?.utf8Write && candidate.latin1Write && candidate.latin1Slice && candidate.ucs2Slice
    ? (candidate as FastBuffer)
    : undefined
}

/** Holds typed views of an engine's memory, and copies text in and out of it. */
export class Memory {
  bytes = new Uint8Array(0)
  words = new Int32Array(0)
  numbers = new Float64Array(0)
  readonly #exports: Exports
  #fast: FastBuffer | undefined

  constructor(exports: Exports) {
    this.#exports = exports
  }

  /** Recreates the views if needed. Any call into the engine may grow its memory, which detaches the old ones. */
  refresh(): void {
    if (this.bytes.length > 0) return
    const { buffer } = this.#exports.memory
    this.bytes = new Uint8Array(buffer)
    this.words = new Int32Array(buffer)
    this.numbers = new Float64Array(buffer)
    this.#fast = fastBufferOf(buffer)
  }

  /** `to` must have room for three bytes per character. Returns the number of bytes written. */
  #writeText(text: string, to: Pointer): number {
    this.refresh()
    const start = to >>> 0
    if (this.#fast) return this.#fast.utf8Write(text, start, text.length * 3)
    encoder ??= new TextEncoder()
    return encoder.encodeInto(text, this.bytes.subarray(start, start + text.length * 3)).written
  }

  /** Writes the next piece of input. Returns its size in UTF-8. */
  writeInput(data: string | Uint8Array): number {
    const exports = this.#exports
    if (typeof data !== 'string') return this.writeBytes(data, exports.reserve_input(data.length))
    if (data.length < MIN_TRANSCODED_LENGTH || !this.#fast)
      return this.#writeText(data, exports.reserve_input(data.length * 3))
    // V8 encodes UTF-8 slowly but copies a string fast, so the engine does the transcoding. This test is free for a
    // one-byte string, since V8 knows that the pattern cannot match.
    if (!/[^\0-\xFF]/.test(data)) {
      const to = exports.reserve_input(data.length) >>> 0
      this.refresh()
      return exports.widen_input(this.#fast.latin1Write(data, to, data.length), 1)
    }
    const start = exports.reserve_argument(data.length * 2) >>> 0
    this.refresh()
    this.#fast.ucs2Write(data, start, data.length * 2)
    return exports.write_wide_input(data.length)
  }

  writeBytes(bytes: Uint8Array, to: Pointer): number {
    this.refresh()
    if (bytes.length > MIN_SHARED_COPY_BYTES && isShared(bytes)) copyShared(bytes, this.bytes, to >>> 0)
    else this.bytes.set(bytes, to >>> 0)
    return bytes.length
  }

  /** Writes the text argument of the next call. Returns its size. */
  writeArgument(text: string): number {
    return this.#writeText(text, this.#exports.reserve_argument(text.length * 3))
  }

  readUtf8(start: number, end: number): string {
    if (this.#fast) return this.#fast.utf8Slice(start, end)
    utf8 ??= new TextDecoder('utf-8', { ignoreBOM: true })
    return utf8.decode(this.bytes.subarray(start, end))
  }

  readAscii(start: number, end: number): string {
    if (start === end) return ''
    return this.#fast ? this.#fast.latin1Slice(start, end) : this.readUtf8(start, end)
  }

  readUtf16(start: number, end: number): string {
    if (start === end) return ''
    if (this.#fast) return this.#fast.ucs2Slice(start, end)
    utf16 ??= new TextDecoder('utf-16le', { ignoreBOM: true })
    return utf16.decode(this.bytes.subarray(start, end))
  }
}
