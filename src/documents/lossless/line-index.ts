import type { Codec } from './codec.js'

export interface Position {
  readonly line: number
  readonly column: number
}

/** Maps an offset in the original source to a line and column, counted as in error messages. */
export class LineIndex {
  readonly #lineStarts = [0]
  /** Counting resumes from the last result, since lookups are mostly in order and a whole file may be one line. */
  #latest = { offset: 0, line: 0, column: 0 }

  constructor(private readonly codec: Codec) {
    for (const { 0: lineEnd, index } of codec.units.slice(0).matchAll(/\r\n?|\n/g))
      this.#lineStarts.push(index + lineEnd.length)
  }

  lineAt(offset: number): number {
    const starts = this.#lineStarts
    let line = 1
    for (let step = 2 ** Math.floor(Math.log2(starts.length)); step >= 1; step /= 2)
      if (starts[line + step - 1] <= offset) line += step
    return line
  }

  at(offset: number): Position {
    const [starts, line] = [this.#lineStarts, this.lineAt(offset)]
    const latest = this.#latest
    const from = latest.line === line && latest.offset <= offset ? latest : { offset: starts[line - 1], column: 1 }
    const text = this.codec.textOf(this.codec.units.slice(from.offset, offset))
    const uncounted = text.match(/[\u{10000}-\u{10FFFF}]/gu)?.length ?? 0
    const column = from.column + text.length - uncounted - Number(from.offset === 0 && text[0] === '\uFEFF')
    this.#latest = { offset, line, column }
    return { line, column }
  }
}
