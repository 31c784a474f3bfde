// Keeps the engine's text nodes equal to those that parsing the edited source would give. Whether whitespace is
// significant depends on its context, so an edit can add or remove text nodes that it did not touch.
import { Question } from '../../base/abi.js'
import type { NodeRef } from '../../engine/open-document.js'
import type { Piece } from './piece.js'
import type { SourceTree } from './source-tree.js'

/** A blank run with a line break makes all whitespace between two elements insignificant, except in mixed content. */
const breaksLine = ({ before }: Piece): boolean => before.isBlank && /[\r\n]/.test(before.start + before.end)

const MAX_NOTED_LENGTH = 1024

export class TextNodes {
  constructor(private readonly tree: SourceTree) {}

  preservesSpace(element: Piece): boolean {
    return this.tree.open.texts(element.ref as NodeRef, Question.preservesSpace).length > 0
  }

  /** Whether whitespace-only text in `element` would survive parsing. */
  keepsBlank(element: Piece): boolean {
    const { whitespace } = this.tree.open.settings
    return whitespace === 'preserve' || (whitespace === 'auto' && this.preservesSpace(element))
  }

  /** Whether the whitespace in `parent` is only indentation. `parent` must be expanded. */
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

  /** Whether text can be added at either end of the run before `piece` without affecting other text nodes. */
  takesTextAsItIs(piece: Piece): boolean {
    const parent = piece.parent as Piece
    if (!parent.isElement || piece.entityNodes.length > 0 || this.#count([piece]) === 0) return false
    return this.tree.open.settings.whitespace !== 'drop' || piece.before.isPlain
  }

  /** Adjusts the text nodes around `piece` so that they can be merged. Returns false if they must be parsed again. */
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

  /** Removing an element merges the gaps around it. The merged whitespace is significant only if both were. */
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
    // Whitespace is never significant in a gap with CDATA. Only the engine can tell how an entity affects a gap.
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

  /** Whether the run is whitespace that has a text node in the tree. A run at the end of an element has none. */
  #keepsRun({ before, ref }: Piece): boolean {
    return before.isBlank && ref !== undefined && this.tree.open.nodes(ref, Question.previous)[0]?.type === 'text'
  }

  /** Tells the engine of dropped whitespace, which still separates words. A long run keeps its previous value. */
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

  /** Parses the runs from `from` to `to` again, with those that depend on them. Placeholders replace the nodes. */
  #refreshBetween(parent: Piece, from: Piece, to: Piece): void {
    let [first, last] = [from, to]
    const holdsText = this.#textRuns(parent) > 0
    if (!holdsText && this.tree.open.settings.whitespace === 'auto' && !this.preservesSpace(parent)) {
      // The range stops growing at an unedited line break, because the whitespace beyond it is unaffected.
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
