// The source as a tree that is opened only along the way to an edit. All its strings are units (units.ts).

import type { Chunk } from '../../encodings/chunk.js'
import type { NodeRef } from '../../engine/open-document.js'
import type { Markup } from './markup.js'
import { Run } from './run.js'
import type { StartTag } from './start-tag.js'
import { sliceUnits } from './units.js'

/** What decides how the content of a document is read and written. In a file of several, each has its own. */
export interface Prolog {
  /** The text of its declaration and DOCTYPE. */
  readonly text: string
  /** It declares another encoding than the file is read in. */
  readonly isAsciiOnly: boolean
}

const NO_RUN = new Run('')

/** A node other than text, or the end of some content, with the run of text, CDATA and references before it. */
export class Piece {
  before = NO_RUN
  /** What entities in the run have brought, other than text. */
  entityNodes: readonly NodeRef[] = []
  /** A start tag with many attributes stays split between edits. */
  tag: string | StartTag = ''
  endTag = ''
  /** Where the content is, until it has been opened. */
  source: { readonly markup: Markup; readonly ordinal: number } | undefined
  /** Once it is opened: the piece that ends the content, in a ring with the children. */
  end: Piece | undefined
  /** How many runs of the content hold text that is not white space, once that has been needed. */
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

  /** An element's start tag, or all of a comment or an instruction. */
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

  /** Its children and its end. It has to be opened. */
  *content(): Generator<Piece> {
    for (let piece = (this.end as Piece).next; ; piece = piece.next) {
      yield piece
      if (piece === this.end) return
    }
  }
}

/** The content of `top`, which is opened, as units and bytes. A loop, since a document can be deeper than the call stack. */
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
