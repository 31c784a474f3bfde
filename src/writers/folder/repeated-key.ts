// Looks for a repeated key in finished CSV rows, so it does not matter which thread or writer made them.

const LINE_FEED = 0x0a
const QUOTE = 0x22
const SLOTS_PER_ROW = 1.25

export interface KeyedRows {
  readonly count: number
  readonly delimiter: string
  /** The indexes of the key's columns in a row. */
  readonly key: readonly number[]
  /** Yields blocks of complete rows. It may be called more than once. */
  blocks(): Iterable<Uint8Array>
}

/** Iterates over CSV rows, and locates the cells of the key in each. */
class KeyCursor {
  /** The start and end of each cell up to the key's last, without the quotes around it. */
  readonly #bounds: Int32Array
  readonly #key: readonly number[]
  readonly #delimiter: Uint8Array
  readonly #blocks: Iterator<Uint8Array>
  #block: Buffer = Buffer.alloc(0)
  #at = 0

  constructor(rows: KeyedRows) {
    this.#key = rows.key
    this.#bounds = new Int32Array(2 * Math.max(...rows.key) + 2)
    this.#delimiter = Buffer.from(rows.delimiter)
    this.#blocks = rows.blocks()[Symbol.iterator]()
  }

  advance(): void {
    while (this.#at >= this.#block.length) {
      const { buffer, byteOffset, length } = this.#blocks.next().value as Uint8Array
      this.#block = Buffer.from(buffer, byteOffset, length)
      this.#at = 0
    }
    const bounds = this.#bounds
    let at = this.#at
    for (let cell = 0; cell < bounds.length; cell += 2) {
      if (cell > 0) at += this.#delimiter.length
      const quotes = this.#block[at] === QUOTE ? 1 : 0
      bounds[cell] = at + quotes
      at = this.#endOf(at, true)
      bounds[cell + 1] = at - quotes
    }
    this.#at = this.#endOf(at, false) + 1
  }

  /** Hashes the key of the current row to a number from 1 to 2 ** 53. */
  hash(seed: number): number {
    const block = this.#block
    let low = seed
    let high = ~seed
    for (const cell of this.#key) {
      const end = this.#bounds[2 * cell + 1]
      for (let at = this.#bounds[2 * cell]; at <= end; at++) {
        const byte = at < end ? block[at] : 0x100
        low = Math.imul(low ^ byte, 0x9e3779b1)
        low ^= low >>> 15
        high = Math.imul(high ^ byte, 0x85ebca6b)
        high ^= high >>> 13
      }
    }
    return (high >>> 11) * 2 ** 32 + (low >>> 0) + 1
  }

  get values(): string[] {
    return this.#key.map((cell) =>
      this.#block.toString('utf8', this.#bounds[2 * cell], this.#bounds[2 * cell + 1]).replaceAll('""', '"'),
    )
  }

  /** Finds the end of the cell, or of the row, that continues at `start`. */
  #endOf(start: number, isCell: boolean): number {
    const block = this.#block
    const first = isCell ? this.#delimiter[0] : LINE_FEED
    let isQuoted = false
    let at = start
    for (; at < block.length; at++) {
      const byte = block[at]
      if (byte === QUOTE) isQuoted = !isQuoted
      else if (!isQuoted && (byte === LINE_FEED || (byte === first && this.#isDelimiterAt(at)))) break
    }
    return at
  }

  #isDelimiterAt(start: number): boolean {
    for (let at = 1; at < this.#delimiter.length; at++)
      if (this.#block[start + at] !== this.#delimiter[at]) return false
    return true
  }
}

/**
 * Returns the first key that occurs twice. Only hashes are stored, so when two are equal the rows are read again to
 * compare the keys themselves. Tests lower `hashBits` to force such collisions.
 */
export function findRepeatedKey(rows: KeyedRows, hashBits = 53): string[] | undefined {
  // A random seed prevents inputs that are crafted to collide.
  const seed = (Math.random() * 2 ** 32) | 0
  const hashAt = (cursor: KeyCursor): number =>
    hashBits < 53 ? (cursor.hash(seed) % 2 ** hashBits) + 1 : cursor.hash(seed)

  function isAmongFirst(count: number, hash: number, values: readonly string[]): boolean {
    const earlier = new KeyCursor(rows)
    for (let row = 0; row < count; row++) {
      earlier.advance()
      if (hashAt(earlier) === hash && earlier.values.every((value, at) => value === values[at])) return true
    }
    return false
  }

  const slots = new Float64Array(Math.ceil(rows.count * SLOTS_PER_ROW) + 1)
  const cursor = new KeyCursor(rows)
  for (let row = 0; row < rows.count; row++) {
    cursor.advance()
    const hash = hashAt(cursor)
    let slot = (hash >>> 0) % slots.length
    while (slots[slot] !== 0 && slots[slot] !== hash) slot = slot + 1 < slots.length ? slot + 1 : 0
    if (slots[slot] === hash && isAmongFirst(row, hash, cursor.values)) return cursor.values
    slots[slot] = hash
  }
  return undefined
}
