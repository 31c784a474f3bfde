// Measures finished CSV rows, so it does not matter which thread or writer made them.

import type { Digits } from './database.js'

const LINE_FEED = 0x0a
const QUOTE = 0x22
const COMMA = 0x2c
const MINUS = 0x2d
const POINT = 0x2e
const ZERO = 0x30
const NINE = 0x39

const INTEGER_DIGITS = 19

/** Statistics on the cells of one column, from which its SQL type is chosen. */
export class ColumnProfile implements Digits {
  whole = 0
  scale = 0
  significant = 0
  /** Whether every cell is empty, or a decimal with no leading zero, plus sign or exponent. */
  isPlain = true
  fits64Bits = true

  get isNumeric(): boolean {
    return this.isPlain && this.whole > 0
  }

  add(block: Buffer, start: number, end: number): void {
    const first = block[start] === MINUS ? start + 1 : start
    let point = end
    let firstNonZero = -1
    let lastNonZero = -1
    for (let at = first; at < end && this.isPlain; at++) {
      const byte = block[at]
      if (byte === POINT && point === end) point = at
      else if (byte < ZERO || byte > NINE) this.isPlain = false
      else if (byte !== ZERO) {
        if (firstNonZero < 0) firstNonZero = at
        lastNonZero = at
      }
    }
    const whole = point - first
    const isMinusZero = first > start && firstNonZero < 0
    if (whole === 0 || point === end - 1 || (whole > 1 && block[first] === ZERO) || isMinusZero) this.isPlain = false
    if (!this.isPlain) return

    this.whole = Math.max(this.whole, whole)
    this.scale = Math.max(this.scale, end - point - 1)
    if (firstNonZero > point) this.significant = Math.max(this.significant, lastNonZero - firstNonZero + 1)
    else this.significant = Math.max(this.significant, whole + Math.max(0, lastNonZero - point))
    if (whole > INTEGER_DIGITS) this.fits64Bits = false
    else if (whole === INTEGER_DIGITS) {
      const value = BigInt(block.toString('latin1', start, point))
      if (BigInt.asIntN(64, value) !== value) this.fits64Bits = false
    }
  }
}

/** Adds each non-empty cell to its column's profile, if it has one. Returns the size of the longest row. */
export function profileRows(blocks: Iterable<Uint8Array>, profiles: readonly (ColumnProfile | undefined)[]): number {
  let longest = 0
  for (const { buffer, byteOffset, length } of blocks) {
    const block = Buffer.from(buffer, byteOffset, length)
    let isQuoted = false
    for (let at = 0, row = 0, cell = 0, column = 0; at < length; at++) {
      const byte = block[at]
      if (byte > COMMA) continue
      if (byte === QUOTE) isQuoted = !isQuoted
      if (isQuoted || (byte !== COMMA && byte !== LINE_FEED)) continue
      const profile = profiles[column++]
      if (at > cell && profile?.isPlain) profile.add(block, cell, at)
      cell = at + 1
      if (byte === COMMA) continue
      longest = Math.max(longest, cell - row)
      row = cell
      column = 0
    }
  }
  return longest
}
