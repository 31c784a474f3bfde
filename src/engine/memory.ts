import type { Exports, Pointer } from './abi.js'

interface FastBuffer {
  latin1Slice(start: number, end: number): string
  ucs2Slice(start: number, end: number): string
}

let encoder: TextEncoder | undefined
let utf8: TextDecoder | undefined
let utf16: TextDecoder | undefined

/** Node's Buffer copies text that needs no decoding several times faster than TextDecoder does. */
function fastBufferOf(buffer: ArrayBuffer): FastBuffer | undefined {
  const candidate = globalThis.Buffer?.from(buffer) as Partial<FastBuffer> | undefined
  return candidate?.latin1Slice && candidate.ucs2Slice ? (candidate as FastBuffer) : undefined
}

/** Views of an instance's memory, and text in and out of it. */
export class Memory {
  bytes = new Uint8Array(0)
  words = new Int32Array(0)
  numbers = new Float64Array(0)
  readonly #exports: Exports
  #fast: FastBuffer | undefined
  /** From `#tailStart` to the end of memory. Calls write to the same place again and again. */
  #tail = this.bytes
  #tailStart = 0

  constructor(exports: Exports) {
    this.#exports = exports
  }

  /** Any call into the engine may grow its memory, which empties the old views. */
  refresh(): void {
    if (this.bytes.length > 0) return
    const { buffer } = this.#exports.memory
    this.bytes = this.#tail = new Uint8Array(buffer)
    this.words = new Int32Array(buffer)
    this.numbers = new Float64Array(buffer)
    this.#fast = fastBufferOf(buffer)
    this.#tailStart = 0
  }

  /** `to` must have room for three bytes per character. Returns how many it took. */
  writeText(text: string, to: Pointer): number {
    this.refresh()
    if (this.#tailStart !== to) {
      this.#tail = this.bytes.subarray(to >>> 0, (to >>> 0) + 2 ** 31 - 1)
      this.#tailStart = to
    }
    encoder ??= new TextEncoder()
    return encoder.encodeInto(text, this.#tail).written
  }

  writeBytes(bytes: Uint8Array, to: Pointer): number {
    this.refresh()
    this.bytes.set(bytes, to >>> 0)
    return bytes.length
  }

  /** Writes the text argument of the next call. Returns its size. */
  writeArgument(text: string): number {
    return this.writeText(text, this.#exports.reserve_argument(text.length * 3))
  }

  readUtf8(start: number, end: number): string {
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
