// Keeps indentation intact: gives an inserted node its own line, and removes the line of a removed node.

import type { InsertPosition } from '../../options/types.js'
import type { Piece } from './piece.js'

/** An offset in the run before `piece`, with the whitespace to write before, between and after the new nodes. */
export interface InsertionPoint {
  readonly piece: Piece
  readonly offset: number
  readonly lines?: { readonly before: string; readonly between: string; readonly after: string }
}

const LINE_END = /^[ \t]*(?:\r\n?|\n)/

const isTopLevel = (piece: Piece): boolean => piece.parent?.ref?.type === 'document'
const isLayout = (piece: Piece): boolean => isTopLevel(piece) || piece.before.isBlank

/** Returns the indentation before `piece`, or `undefined` if the piece does not start a line. */
function indentOf(piece: Piece): string | undefined {
  const { end: run, isSplit } = piece.before
  let start = run.length
  while (run[start - 1] === ' ' || run[start - 1] === '\t') start--
  const startsFile = isTopLevel(piece) && !piece.previous.ref && !isSplit && start <= 3 && !/[!-~]/.test(run)
  return startsFile || (/[\r\n]/.test(run[start - 1] ?? '') && isLayout(piece)) ? run.slice(start) : undefined
}

function lineBefore(anchor: Piece, lineEnd: string): InsertionPoint | undefined {
  const indent = indentOf(anchor)
  if (indent === undefined) return undefined
  const between = lineEnd + indent
  return { piece: anchor, offset: anchor.run.length, lines: { before: '', between, after: between } }
}

/** Inserts on a new line after `anchor`. A comment that ends the anchor's line stays on that line. */
function lineAfter(anchor: Piece, lineEnd: string): InsertionPoint | undefined {
  const continuesLine = (piece: Piece): boolean =>
    piece.ref?.type === 'comment' && (piece.before.isEmpty || /^[ \t]*$/.test(piece.run))
  let first = anchor
  while (continuesLine(first) && first.previous.ref) first = first.previous
  let piece = anchor.next
  while (continuesLine(piece)) piece = piece.next
  const indent = indentOf(first)
  if (indent === undefined || !isLayout(piece) || (piece.ref && !LINE_END.test(piece.run))) return undefined
  const between = lineEnd + indent
  return { piece, offset: piece.run.search(/[^ \t]|$/), lines: { before: between, between, after: '' } }
}

/** Inserts into a childless element. The indent step is copied from how far that element is itself indented. */
function lineWithin(parent: Piece, end: Piece, lineEnd: string): InsertionPoint | undefined {
  const indent = indentOf(parent)
  const outer = parent.parent && indentOf(parent.parent)
  const step = outer !== undefined && indent?.startsWith(outer) ? indent.slice(outer.length) : undefined
  const closing = indentOf(end)
  if (closing !== undefined) {
    const between = lineEnd + closing + (step ?? '  ')
    return { piece: end, offset: end.run.search(/[\r\n]/), lines: { before: between, between, after: '' } }
  }
  if (end.run !== '' || step === undefined || !LINE_END.test(parent.next.run)) return undefined
  const between = lineEnd + indent + step
  return { piece: end, offset: 0, lines: { before: between, between, after: lineEnd + indent } }
}

/** The parent of the new node must be expanded. Without `lineEnd`, no line break or indentation is added. */
export function insertionPointAt(anchor: Piece, where: InsertPosition, lineEnd: string | undefined): InsertionPoint {
  if (where === 'before')
    return (lineEnd && lineBefore(anchor, lineEnd)) || { piece: anchor, offset: anchor.run.length }
  if (where === 'after') return (lineEnd && lineAfter(anchor, lineEnd)) || { piece: anchor.next, offset: 0 }
  const end = anchor.end as Piece
  const inline = where === 'first' ? { piece: end.next, offset: 0 } : { piece: end, offset: end.run.length }
  if (!lineEnd) return inline
  if (end.next === end) return lineWithin(anchor, end, lineEnd) ?? inline
  return (where === 'first' ? lineBefore(end.next, lineEnd) : lineAfter(end.previous, lineEnd)) ?? inline
}

/** If `piece` is alone on its line, returns the adjacent ends of the runs around it with that line removed. */
export function withoutLine(piece: Piece): [left: string, right: string] | undefined {
  const [left, right] = [piece.before.end, piece.next.before.start]
  const indent = indentOf(piece)
  const rest = LINE_END.exec(right)?.[0]
  if (indent === undefined || rest === undefined || !isLayout(piece.next)) return undefined
  return [left.slice(0, left.length - indent.length), right.slice(rest.length)]
}
