// A place between two records of a stream, just behind the "<" of a tag (cpp/read/boundary.cpp).

/** All that a reader knows at a boundary. Readers with equal contexts read the same bytes alike. */
export interface Context {
  /** Markup that gives the DTD. */
  readonly prolog: string
  /** The start tags of the open elements, each followed by the headers that it holds. */
  readonly tags: readonly string[]
  /** Where records have looked for headers. */
  readonly visits: string
  /** `Passed` flags. */
  readonly passed: number
}

export interface Boundary {
  readonly context: Context
  /** In UTF-8. */
  readonly offset: number
  readonly line: number
  readonly column: number
  /** What entities have expanded to so far. */
  readonly entityBytes: number
  /** Where each open element started. */
  readonly openLines: readonly number[]
}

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

/** The true place of `relative`, which was measured from `somewhere(start)`. */
export function placed(relative: Boundary, start: Boundary): Boundary {
  return {
    context: relative.context,
    offset: start.offset + relative.offset - 1,
    line: start.line + relative.line,
    column: relative.line === 0 ? start.column + relative.column : relative.column,
    entityBytes: start.entityBytes + relative.entityBytes,
    openLines: relative.openLines.map((line, depth) => (line < 0 ? start.openLines[depth] : start.line + line)),
  }
}

/**
 * Whether a piece that expanded `entityBytes` from the true place `start` has surely stayed within `limit`. A negative
 * limit is the default, as cpp/read/reader.cpp has it.
 */
export const isWithinEntityLimit = (start: Boundary, entityBytes: number, limit: number): boolean =>
  start.entityBytes + entityBytes <= (limit >= 0 ? limit : Math.max(8 * 2 ** 20, 100 * start.offset))
