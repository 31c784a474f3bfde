// Holds the source as a tree of pieces, expanded only on the path to an edit. All strings are units (see units.ts).

import type { Chunk } from '../../encodings/chunk.js'
import type { NodeRef } from '../../engine/open-document.js'
import type { Markup } from './markup.js'
import { Run } from './run.js'
import type { StartTag } from './start-tag.js'
import { sliceUnits } from './units.js'

/** A prolog decides how content is read and written. In a file of several documents, each has its own. */
export interface Prolog {
  /** The text of the XML declaration and the DOCTYPE. */
  readonly text: string
  /** Only ASCII is safe to write if the prolog declares an encoding other than the one the file was read in. */
  readonly isAsciiOnly: boolean
}

const NO_RUN = new Run('')

/** The source of one non-text node and the run of text before it. A piece with no `ref` ends its parent's content. */
export class Piece {
  before = NO_RUN
  /** The non-text nodes that entity references in the run expand to. */
  entityNodes: readonly NodeRef[] = []
  /** A start tag with many attributes is kept as a parsed `StartTag` between edits. */
  tag: string | StartTag = ''
  endTag = ''
  /** Locates the content in the source until the piece is expanded. */
  source: { readonly markup: Markup; readonly ordinal: number } | undefined
  /** In an expanded piece, this is the end marker of the content. It forms a circular list with the children. */
  end: Piece | undefined
  /** Caches how many runs in the content hold text other than whitespace. */
  textRuns: number | undefined
  previous: Piece = this
  next: Piece = this

  constructor(
    public parent: Piece | undefined,
    readonly prolog: Prolog,
    readonly ref?: NodeRef,
  ) {}

  /** The units of `before`. */
  get run(): string {
    return this.before.units
  }

  set run(units: string) {
    this.before = units === '' ? NO_RUN : new Run(units)
  }

  /** The start tag of an element, or the whole of a comment or an instruction. */
  get head(): string {
    return this.tag.toString()
  }

  set head(units: string) {
    this.tag = units
  }

  get isElement(): boolean {
    return this.ref?.type === 'element'
  }

  linkBefore(next: Piece): void {
    this.previous = next.previous
    this.next = next
    next.previous.next = this
    next.previous = this
  }

  unlink(): void {
    this.previous.next = this.next
    this.next.previous = this.previous
    this.parent = undefined
  }

  /** Yields the children and then the end marker. The piece must be expanded. */
  *content(): Generator<Piece> {
    for (let piece = (this.end as Piece).next; ; piece = piece.next) {
      yield piece
      if (piece === this.end) return
    }
  }
}

/** Serializes the content of the expanded piece `top`. It does not recurse, since nesting can overflow the stack. */
export function contentOf(top: Piece): Chunk[] {
  const parts: Chunk[] = []
  let units = ''
  for (let piece = (top.end as Piece).next; ; ) {
    units += piece.run + piece.head
    if (piece.end) {
      piece = piece.end.next
      continue
    }
    if (piece === top.end) return [...parts, units]
    const { source } = piece
    const unexpanded = source ? sliceUnits(source.markup.units, ...source.markup.contentOf(source.ordinal)) : ''
    if (typeof unexpanded !== 'string') parts.push(units, unexpanded)
    const finished = piece.ref ? piece : (piece.parent as Piece)
    units = (typeof unexpanded === 'string' ? units + unexpanded : '') + finished.endTag
    piece = finished.next
  }
}
