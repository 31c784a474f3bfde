// Where a new node goes among those that stand on lines of their own, and what a removed one takes along.

import type { Where } from '../editor.js'
import type { Piece } from './piece.js'

/** A place in the run of `piece`, and the white space to write before, between and after what goes there. */
export interface InsertionPoint {
  readonly piece: Piece
  readonly offset: number
  readonly lines?: { readonly before: string; readonly between: string; readonly after: string }
}

const LINE_END = /^[ \t]*(?:\r\n?|\n)/

const isTopLevel = (piece: Piece): boolean => piece.parent?.ref?.type === 'document'
const isLayout = (piece: Piece): boolean => isTopLevel(piece) || piece.before.isBlank

/** That of the line which `piece` starts, if it does. */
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

/** A comment at the end of a line stays on it. */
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

/** In an element with no child, the step of indentation is that from its own parent. */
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

/** The content that the new node joins is opened. Without `lineEnd`, nothing is added to it. */
export function insertionPointAt(anchor: Piece, where: Where, lineEnd: string | undefined): InsertionPoint {
  if (where === 'before')
    return (lineEnd && lineBefore(anchor, lineEnd)) || { piece: anchor, offset: anchor.run.length }
  if (where === 'after') return (lineEnd && lineAfter(anchor, lineEnd)) || { piece: anchor.next, offset: 0 }
  const end = anchor.end as Piece
  const inline = where === 'first' ? { piece: end.next, offset: 0 } : { piece: end, offset: end.run.length }
  if (!lineEnd) return inline
  if (end.next === end) return lineWithin(anchor, end, lineEnd) ?? inline
  return (where === 'first' ? lineBefore(end.next, lineEnd) : lineAfter(end.previous, lineEnd)) ?? inline
}

/** What is left of the ends of the runs that touch `piece`, if its line goes with it. */
export function withoutLine(piece: Piece): [left: string, right: string] | undefined {
  const [left, right] = [piece.before.end, piece.next.before.start]
  const indent = indentOf(piece)
  const rest = LINE_END.exec(right)?.[0]
  if (indent === undefined || rest === undefined || !isLayout(piece.next)) return undefined
  return [left.slice(0, left.length - indent.length), right.slice(rest.length)]
}
