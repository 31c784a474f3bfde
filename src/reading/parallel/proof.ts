// A part is read from a guess, and counts once the true place at its start is known to agree with that.
import type { Boundary, Context } from '../../engine/record-stream.js'

export const sameContext = (left: Context, right: Context): boolean =>
  left.tags.length === right.tags.length &&
  left.tags.every((tag, depth) => tag === right.tags[depth]) &&
  left.visits === right.visits &&
  left.passed === right.passed &&
  left.prolog === right.prolog

/** The start of a piece whose place is not known yet. What is measured from it is relative. */
export function somewhere({ context, openLines }: Boundary): Boundary {
  return { context, offset: 1, line: 0, column: 0, entityBytes: 0, openLines: openLines.map(() => -1) }
}

/**
 * The true place of the `end` of a part that was read from `somewhere(guess)`, if that holds at the true place `start`.
 * The part has expanded `entityBytes`. A negative `limit` on those is the default, as cpp/read/reader.cpp has it.
 */
export function prove(
  start: Boundary,
  guess: Boundary,
  end: Boundary,
  entityBytes: number,
  limit: number,
): Boundary | undefined {
  const most = limit >= 0 ? limit : Math.max(8 * 2 ** 20, 100 * start.offset)
  if (!sameContext(guess.context, start.context) || start.entityBytes + entityBytes > most) return undefined
  return {
    context: end.context,
    offset: start.offset + end.offset - 1,
    line: start.line + end.line,
    column: end.line === 0 ? start.column + end.column : end.column,
    entityBytes: start.entityBytes + end.entityBytes,
    openLines: end.openLines.map((line, depth) => (line < 0 ? start.openLines[depth] : start.line + line)),
  }
}
