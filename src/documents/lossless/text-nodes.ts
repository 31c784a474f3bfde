// Keeps the engine's text nodes as the edited source would be read. Whether white space counts depends on what is
// around it, so an edit can make or unmake text nodes that it did not touch.
import { Question } from '../../base/abi.js'
import { isBlank } from '../../base/markup.js'
import type { NodeRef } from '../../engine/open-document.js'
import type { Piece } from './piece.js'
import type { SourceTree } from './source-tree.js'

export class TextNodes {
  constructor(private readonly tree: SourceTree) {}

  preservesSpace(element: Piece): boolean {
    return this.tree.open.texts(element.ref as NodeRef, Question.preservesSpace).length > 0
  }

  /** Whether white space alone would be read back in `element`. */
  keepsBlank(element: Piece): boolean {
    const { whitespace } = this.tree.open.settings
    return whitespace === 'preserve' || (whitespace === 'auto' && this.preservesSpace(element))
  }

  /** Whether white space in the opened `parent` is there for layout only. */
  isLaidOut(parent: Piece): boolean {
    return parent.ref?.type === 'document' || (this.#textRuns(parent) === 0 && !this.preservesSpace(parent))
  }

  /** Runs `change`, which replaces the runs of `old` with those of the pieces that it returns, in order. */
  update(parent: Piece, old: readonly Piece[], change: () => readonly Piece[]): void {
    if (parent.ref?.type === 'document') return void change()
    const [before, lost] = [this.#textRuns(parent), this.#count(old)]
    const changed = change()
    parent.textRuns = before - lost + this.#count(changed)
    if (before > 0 !== parent.textRuns > 0) this.refresh(parent)
    else this.#refreshBetween(parent, changed[0], changed[changed.length - 1])
  }

  refresh(parent: Piece): void {
    const end = parent.end as Piece
    this.#refreshBetween(parent, end.next, end)
  }

  #textRuns(parent: Piece): number {
    parent.textRuns ??= this.#count([...parent.content()])
    return parent.textRuns
  }

  #count(pieces: readonly Piece[]): number {
    const { codec, readBack } = this.tree
    return pieces.filter(({ run, prolog }) => !isBlank(run) && readBack.holdsText(codec.textOf(run), prolog)).length
  }

  /** Reads all from the element before `from` to the one at or after `to` again, with stand-ins for the nodes. */
  #refreshBetween(parent: Piece, from: Piece, to: Piece): void {
    let [first, last] = [from, to]
    while (first.previous.ref && !first.previous.isElement) first = first.previous
    while (last.ref && !last.isElement) last = last.next
    const holdsText = this.#textRuns(parent) > 0
    const opening = holdsText ? '_<_/>' : first.previous.ref ? '<_/>' : ''
    const followers: (NodeRef | undefined)[] = []
    let content = opening
    for (let piece = first; ; piece = piece.next) {
      content += this.tree.codec.textOf(piece.run) + (piece.isElement ? '<_/>' : piece.ref ? '<!---->' : '')
      for (const node of piece.entityNodes) followers.push(node)
      followers.push(piece.ref)
      if (piece === last) break
    }
    const nodes = this.tree.readBack.children(content, parent.prolog, this.preservesSpace(parent))
    let at = holdsText ? 2 : opening ? 1 : 0
    for (const next of followers) {
      this.tree.open.setTextAt({ parent: parent.ref as NodeRef, next }, nodes[at] ? nodes[at++] : '')
      at++
    }
  }
}
