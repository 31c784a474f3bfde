const encoder = /* @__PURE__ */ new TextEncoder()
const EMPTY = new Uint8Array(0)

/** A growing buffer of rows in UTF-8. Joining strings and then encoding them would take several times as long. */
export class RowBuffer {
  size = 0
  /** The number of rows ever added, including those that `take` has removed. */
  rows = 0
  #bytes = EMPTY

  add(text: string): void {
    const bytes = this.#reserve(3 * text.length)
    const first = text.charCodeAt(0)
    if (text.length === 1 && first < 0x80) bytes[this.size++] = first
    else this.size += encoder.encodeInto(text, bytes.subarray(this.size)).written
  }

  addBytes(from: Uint8Array, start = 0, end = from.length): void {
    const bytes = this.#reserve(end - start)
    // For short ranges, a loop is faster than creating a subarray.
    if (end - start > 100) bytes.set(from.subarray(start, end), this.size)
    else for (let at = start, to = this.size; at < end; at++) bytes[to++] = from[at]
    this.size += end - start
  }

  /** Adds `text` only if every character is ASCII and has a 1 in the table `allowed`. */
  addIfAllowed(text: string, allowed: Uint8Array): boolean {
    const bytes = this.#reserve(text.length)
    let at = this.size
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      if (code > 0x7f || allowed[code] === 0) return false
      bytes[at++] = code
    }
    this.size = at
    return true
  }

  /** Adds the digits of an integer from 0 to 2 ** 31 - 1. */
  addInteger(number: number): void {
    const bytes = this.#reserve(10)
    for (let rest = number; rest >= 10; rest = (rest / 10) | 0) this.size++
    for (let at = this.size++, rest = number; ; at--) {
      bytes[at] = 0x30 + (rest % 10)
      rest = (rest / 10) | 0
      if (rest === 0) return
    }
  }

  get buffered(): Uint8Array {
    return this.#bytes.subarray(0, this.size)
  }

  /** Empties the buffer, and hands its bytes over to the caller. */
  take(): Uint8Array {
    const taken = this.buffered
    this.#bytes = EMPTY
    this.size = 0
    return taken
  }

  #reserve(more: number): Uint8Array {
    if (this.size + more <= this.#bytes.length) return this.#bytes
    const larger = new Uint8Array(2 * this.size + more)
    larger.set(this.#bytes.subarray(0, this.size))
    this.#bytes = larger
    return larger
  }
}
