// Verifies the guessed starting state of a piece against the real state at that place.
import type { Boundary, Context } from '../../engine/record-stream.js'

export const sameContext = (left: Context, right: Context): boolean =>
  left.tags.length === right.tags.length &&
  left.tags.every((tag, depth) => tag === right.tags[depth]) &&
  left.visits === right.visits &&
  left.passed === right.passed &&
  left.prolog === right.prolog

/** The starting boundary for a piece whose position is not known yet. Positions measured from it are relative. */
export function relativeStart({ context, openLines }: Boundary): Boundary {
  // The offset 1 is just behind the "<", and the line -1 means that an element was opened before the piece.
  return { context, offset: 1, line: 0, column: 0, entityBytes: 0, openLines: openLines.map(() => -1) }
}

/**
 * Makes the relative `end` of a piece absolute, or gives `undefined` if its `guess` differs from the real `start`.
 * The piece has expanded `entityBytes`. A negative `limit` means the default, which cpp/read/reader.cpp has too.
 */
export function prove(
  start: Boundary,
  guess: Boundary,
  end: Boundary,
  entityBytes: number,
  limit: number,
): Boundary | undefined {
  const maxEntityBytes = limit >= 0 ? limit : Math.max(8 * 2 ** 20, 100 * start.offset)
  if (!sameContext(guess.context, start.context) || start.entityBytes + entityBytes > maxEntityBytes) return undefined
  return {
    context: end.context,
    offset: start.offset + end.offset - 1,
    line: start.line + end.line,
    column: end.line === 0 ? start.column + end.column : end.column,
    entityBytes: start.entityBytes + end.entityBytes,
    openLines: end.openLines.map((line, depth) => (line < 0 ? start.openLines[depth] : start.line + line)),
  }
}
