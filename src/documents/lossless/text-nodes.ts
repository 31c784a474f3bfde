// Keeps the engine's text nodes as the edited source would be read. Whether white space counts depends on what is
// around it, so an edit can make or unmake text nodes that it did not touch.
import { Question } from '../../base/abi.js'
import type { NodeRef } from '../../engine/open-document.js'
import type { Piece } from './piece.js'
import type { SourceTree } from './source-tree.js'

/** All white space from the element before such a run to the one after it is layout, unless text stands beside it. */
const breaksLine = ({ before }: Piece): boolean => before.isBlank && /[\r\n]/.test(before.start + before.end)

const MAX_NOTED_LENGTH = 1024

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

  /** Runs `unlink`, which joins the runs around `piece` in the source, and their texts in the tree. */
  remove(piece: Piece, takesLine: boolean, unlink: () => void): void {
    const { next } = piece
    const parent = piece.parent as Piece
    if (parent.ref?.type === 'document') return void unlink()
    const textRuns = this.#textRuns(parent) - Number(this.#count([piece, next]) === 2)
    if (this.#prepareJoin(piece, takesLine)) {
      unlink()
      parent.textRuns = textRuns
      this.#noteDropped(next)
    } else {
      this.update(parent, [piece, next], () => {
        unlink()
        return [next]
      })
    }
  }

  /** Whether words at either end of the run of `piece` would change nothing but its text. */
  takesTextAsItIs(piece: Piece): boolean {
    const parent = piece.parent as Piece
    if (!parent.isElement || piece.entityNodes.length > 0 || this.#count([piece]) === 0) return false
    return this.tree.open.settings.whitespace !== 'drop' || piece.before.isPlain
  }

  /** Makes the texts around `piece` such that joining them is right, if that can be told without reading them again. */
  #prepareJoin(piece: Piece, takesLine: boolean): boolean {
    const { next } = piece
    const parent = piece.parent as Piece
    const [left, right] = [piece.before, next.before]
    if (this.tree.open.settings.whitespace === 'drop') {
      if (left.isEmpty || right.isEmpty || (left.isBlank && right.isBlank)) return true
      if (!left.isPlain || !right.isPlain || left.isBlank) return false
      if (right.isBlank) this.#setText(next, right.units.replace(/\r\n?/g, '\n'))
      return true
    }
    if (this.#textRuns(parent) > 0 || this.keepsBlank(parent)) return !takesLine
    return piece.isElement ? this.#prepareGaps(piece) : true
  }

  /** The gaps on both sides of an element become one, whose white space counts only if that of both did. */
  #prepareGaps(element: Piece): boolean {
    let [left, right] = [element, element.next]
    for (;;) {
      const [isLeftBare, isRightBare] = [left.before.isEmpty, right.before.isEmpty]
      if ((isLeftBare && left.previous.isElement) || (isRightBare && right.isElement)) return true
      const [goesLeft, goesRight] = [isLeftBare && left.previous.ref, isRightBare && right.ref]
      if (!goesLeft && !goesRight) break
      if (goesLeft) left = left.previous
      if (goesRight) right = right.next
    }
    // No white space counts in a gap with CDATA. What an entity does to one, only the engine knows.
    const isKnown = ({ before, entityNodes }: Piece): boolean =>
      before.isBlank || (before.hasCdata && entityNodes.length === 0)
    if (!isKnown(left) || !isKnown(right)) return false
    const keepsLeft = this.#keepsRun(left)
    if (keepsLeft === this.#keepsRun(right)) return true
    const gap = [keepsLeft ? left : right]
    for (const piece of gap) {
      const bound = keepsLeft ? piece.previous : piece
      if (bound.ref && !bound.isElement) gap.push(keepsLeft ? piece.previous : piece.next)
    }
    if (!gap.every(({ before }) => before.isBlank)) return false
    for (const piece of gap) this.#setText(piece, '')
    for (const piece of gap) this.#noteDropped(piece)
    return true
  }

  /** Whether the run is white space that the tree has a text for. At the end of an element it has none. */
  #keepsRun({ before, ref }: Piece): boolean {
    return before.isBlank && ref !== undefined && this.tree.open.nodes(ref, Question.previous)[0]?.type === 'text'
  }

  /** White space that is no text still parts words. Of a long run, the engine keeps what it had. */
  #noteDropped(piece: Piece): void {
    const { before, parent, ref } = piece
    const { open } = this.tree
    if (
      open.settings.whitespace !== 'auto' ||
      !(before.isBlank || before.isEmpty) ||
      before.units.length > MAX_NOTED_LENGTH
    )
      return
    open.setDroppedAt({ parent: parent?.ref as NodeRef, next: ref }, before.units.replace(/\r\n?/g, '\n'))
  }

  #setText(piece: Piece, text: string): void {
    const parent = piece.parent as Piece
    this.tree.open.setTextAt({ parent: parent.ref as NodeRef, next: piece.ref }, text, this.#textRuns(parent) > 0)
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
    return pieces.filter(({ before, prolog }) => {
      before.holdsText ??= !before.isBlank && readBack.holdsText(codec.textOf(before.units), prolog)
      return before.holdsText
    }).length
  }

  /** Reads the runs from `from` to `to` again, and those that depend on them, with stand-ins for the nodes. */
  #refreshBetween(parent: Piece, from: Piece, to: Piece): void {
    let [first, last] = [from, to]
    const holdsText = this.#textRuns(parent) > 0
    if (!holdsText && this.tree.open.settings.whitespace === 'auto' && !this.preservesSpace(parent)) {
      // A line break that the edit has not touched had settled all beyond it, and still does.
      while (first.previous.ref && !first.previous.isElement && (first === from || !breaksLine(first)))
        first = first.previous
      while (last.ref && !last.isElement && (last === to || !breaksLine(last))) last = last.next
    }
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
      this.tree.open.setTextAt({ parent: parent.ref as NodeRef, next }, nodes[at] ? nodes[at++] : '', holdsText)
      at++
    }
    for (let piece = first; piece !== last; piece = piece.next) this.#noteDropped(piece)
    this.#noteDropped(last)
  }
}
