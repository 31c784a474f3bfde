// Applies each edit to both the source and the engine's tree. Every check runs before either is changed.

import { Question } from '../../base/abi.js'
import { XmlError } from '../../base/errors.js'
import { isBlank } from '../../base/markup.js'
import { isXmlName } from '../../base/xml-name.js'
import type { NodeRef, OpenDocument, Slot } from '../../engine/open-document.js'
import type { InsertPosition } from '../../options/types.js'
import type { Editor, NewElement } from '../editor.js'
import { type InsertionPoint, insertionPointAt, withoutLine } from './indentation.js'
import { attributesIn, endOfName, Markup } from './markup.js'
import { MarkupWriter } from './markup-writer.js'
import { Piece, type Prolog } from './piece.js'
import { reindent } from './reindent.js'
import { joinRuns, Run } from './run.js'
import type { SourceTree } from './source-tree.js'
import { fromEntity, TagEditor } from './tag-editor.js'
import { TextNodes } from './text-nodes.js'

const ONE_CDATA = /^<!\[CDATA\[(?:(?!]]>).)*]]>$/s
const ONE_LEAF = /^(?:<!--(?:(?!-->).)*-->|<\?(?:(?!\?>).)*\?>)$/s

export class SourceEditor implements Editor {
  readonly #open: OpenDocument
  readonly #writer: MarkupWriter
  readonly #textNodes: TextNodes
  readonly #tags: TagEditor

  constructor(private readonly tree: SourceTree) {
    const { open, codec } = tree
    // This is the escape sequence `ESC ( J`, in the masked form that codec.ts gives it.
    if (open.encoding === 'iso-2022-jp' && codec.units.indexOf('\u011B\u0128\u014A', 0) >= 0)
      throw new TypeError(
        'ISO-2022-JP with the JIS Roman set cannot be edited losslessly, since an edit could change what follows it',
      )
    this.#open = open
    this.#writer = new MarkupWriter(codec, tree.offsets.get(open.nodes(open.top, Question.children)[0].id) ?? 0)
    this.#textNodes = new TextNodes(tree)
    this.#tags = new TagEditor(tree, this.#writer, this.#textNodes)
  }

  setText(ref: NodeRef, text: string): void {
    if (this.#isDetached(ref)) this.#open.setText(ref, text)
    else if (ref.type === 'attribute') this.setAttribute(this.#parentOf(ref), this.#nameOf(ref), text)
    else if (ref.type === 'element') this.#setContent(this.#pieceOf(ref), text)
    else if (this.#open.texts(ref, Question.text)[0] === text) return
    else if (ref.type === 'text') this.#setRun(ref, text)
    else this.#setData(ref, text)
  }

  setAttribute(element: NodeRef, name: string, value: string): void {
    this.#tags.setAttribute(this.#pieceOf(element), name, value)
  }

  removeAttribute(element: NodeRef, name: string): void {
    if (this.#open.texts(element, Question.attribute, name).length > 0)
      this.#tags.removeAttribute(this.#pieceOf(element), name)
  }

  rename(ref: NodeRef, name: string): void {
    if (this.#isDetached(ref)) this.#open.rename(ref, name)
    else if (ref.type === 'attribute') this.#tags.renameAttribute(this.#pieceOf(this.#parentOf(ref)), ref, name)
    else this.#tags.rename(this.#pieceOf(ref), name)
  }

  insertElement(anchor: NodeRef, where: InsertPosition, element: NewElement): NodeRef {
    const parent = this.#pieceOf(where === 'first' || where === 'last' ? anchor : this.#parentOf(anchor))
    const ownsSpace = element.attributes.some(([name]) => name === 'xml:space')
    const keepsBlank =
      this.#open.settings.whitespace === 'preserve' || (!ownsSpace && this.#textNodes.keepsBlank(parent))
    const tag = this.#writer.markup(this.#writer.element({ ...element, text: '' }, false), parent.prolog)
    this.#tags.check(tag, parent, new Map(element.attributes))
    return this.insertMarkup(anchor, where, this.#writer.element(element, keepsBlank))[0]
  }

  insertMarkup(anchor: NodeRef, where: InsertPosition, text: string): NodeRef[] {
    const parent = this.#pieceOf(where === 'first' || where === 'last' ? anchor : this.#parentOf(anchor))
    this.tree.expand(parent)
    const anchorPiece = anchor.type === 'text' ? this.#runOf(anchor) : this.#pieceOf(anchor)
    const given = this.#writer.markup(text, anchorPiece.prolog)
    if (given === '') return []
    const takesLines = this.#textNodes.isLaidOut(parent) && this.#isLaidOut(given)
    const point: InsertionPoint =
      anchor.type === 'text'
        ? { piece: anchorPiece, offset: where === 'before' ? 0 : anchorPiece.run.length }
        : insertionPointAt(anchorPiece, where, takesLines ? this.#writer.lineEnd : undefined)
    const { piece, offset, lines } = point
    const indent = lines?.between.slice(this.#writer.lineEnd.length)
    const units =
      indent === undefined ? given : reindent(given, indent, (tag) => this.#preservesSpace(tag, anchorPiece.prolog))
    const isAtStart = offset === 0 && piece.run !== ''
    const [firstOfRun] = piece.previous.ref
      ? this.#open.nodes(piece.previous.ref, Question.next)
      : this.#open.nodes(parent.ref as NodeRef, Question.firstChild)
    const slot = { parent: parent.ref as NodeRef, next: isAtStart ? firstOfRun : piece.ref }
    const run = new Run(units)
    if (run.isPlain && !run.isBlank && this.#textNodes.takesTextAsItIs(piece)) {
      this.#open.insertMarkup(slot, this.tree.codec.textOf(units))
      run.holdsText = true
      piece.before = isAtStart ? run.join(piece.before) : piece.before.join(run)
      return []
    }
    let refs: NodeRef[] = []
    let added: Piece[] = []
    const insert = (): Piece[] => {
      refs = this.#insertIntoTree(slot, units, given)
      const [end, ...children] = this.tree.piecesOf(parent, new Markup(units), -1, refs)
      added = children
      this.#splice(point, children, end.run, isAtStart)
      this.#giveEndTag(parent)
      return [...children, piece]
    }
    // Inserting one comment or instruction without new lines changes no text node, so none needs an update.
    if (!lines && ONE_LEAF.test(units)) insert()
    else this.#textNodes.update(parent, [piece], insert)
    this.#tags.applyRules(added)
    return refs
  }

  remove(ref: NodeRef): void {
    if (!this.#parentOf(ref)) return
    if (ref.type === 'attribute') this.removeAttribute(this.#parentOf(ref), this.#nameOf(ref))
    else if (ref.type === 'text') this.#setRun(ref, '')
    else this.#removePiece(ref)
  }

  /** `units` is `given` with other indentation. An error is taken from `given`, so that its column is the caller's. */
  #insertIntoTree(slot: Slot, units: string, given: string): NodeRef[] {
    try {
      return this.#open.insertMarkup(slot, this.tree.codec.textOf(units))
    } catch (error) {
      if (units !== given && error instanceof XmlError) this.#open.insertMarkup(slot, this.tree.codec.textOf(given))
      throw error
    }
  }

  /** Whether a new start tag asks to keep white space, by itself or by a default in the DTD. */
  #preservesSpace(tag: string, prolog: Prolog): boolean {
    const own = attributesIn(tag).find(({ name }) => name === 'xml:space')
    if (own) return own.value.slice(1, -1) !== 'default'
    const name = this.tree.codec.textOf(tag.slice(1, endOfName(tag)))
    return isXmlName(name) && this.tree.readBack.attributes(`<${name}/>`, prolog)?.get('xml:space') === 'preserve'
  }

  #removePiece(ref: NodeRef): void {
    const piece = this.#pieceOf(ref)
    const { next } = piece
    const kept = this.#textNodes.isLaidOut(piece.parent as Piece) ? withoutLine(piece) : undefined
    this.#textNodes.remove(piece, kept !== undefined, () => {
      next.before = piece.before.join(next.before, kept)
      if (piece.entityNodes.length > 0) next.entityNodes = piece.entityNodes.concat(next.entityNodes)
      piece.unlink()
      this.#open.remove(ref)
    })
  }

  #setRun(ref: NodeRef, text: string): void {
    const piece = this.#runOf(ref)
    const run = this.#written(text, piece.parent as Piece, piece.run)
    this.#textNodes.update(piece.parent as Piece, [piece], () => {
      piece.run = run
      this.#open.setText(ref, text)
      return [piece]
    })
  }

  #setData(ref: NodeRef, text: string): void {
    const piece = this.#pieceOf(ref)
    const data = this.#writer.literal(text, 'a comment or an instruction', piece.prolog)
    const [, target, space] = /^(<\?[^ \t\r\n?]*)([ \t\r\n]*)/.exec(piece.head) ?? []
    piece.head = ref.type === 'comment' ? `<!--${data}-->` : `${target}${data && (space || ' ')}${data}?>`
    this.#open.setText(ref, text)
  }

  #setContent(piece: Piece, text: string): void {
    const element = piece.ref as NodeRef
    const old = this.tree.expand(piece)
    const isOneRun = old.next === old && old.entityNodes.length === 0
    if (isOneRun && text !== '' && this.#open.texts(element, Question.text)[0] === text) return
    const run = this.#written(text, piece, isOneRun ? old.run : '')
    for (const child of piece.content()) child.parent = undefined
    piece.end = Object.assign(new Piece(piece, piece.prolog), { run })
    piece.textRuns = undefined
    if (run) this.#giveEndTag(piece)
    this.#open.setText(element, text)
  }

  /** Returns the units for `text`. If the `old` run was a single CDATA section, the new one is too where possible. */
  #written(text: string, parent: Piece, old: string): string {
    const section = text !== '' && ONE_CDATA.test(old) ? this.#writer.cdata(text, parent.prolog) : undefined
    return section ?? this.#writer.text(text, parent.prolog, this.#textNodes.keepsBlank(parent))
  }

  /** Whether the markup has at least one node, and no text between nodes that added line breaks would change. */
  #isLaidOut(units: string): boolean {
    let [at, count] = [0, 0]
    for (const { kind, start, end } of new Markup(units).childrenOf(-1)) {
      const run = units.slice(at, start)
      if (kind === 'cdata' || !isBlank(run) || (count++ > 0 && /^[ \t]+$/.test(run))) return false
      at = end
    }
    return count > 0 && isBlank(units.slice(at))
  }

  #splice(
    { piece, offset, lines }: InsertionPoint,
    children: readonly Piece[],
    lastRun: string,
    isAtStart: boolean,
  ): void {
    const [left, right] = [piece.run.slice(0, offset), piece.run.slice(offset)]
    for (const [index, child] of children.entries()) {
      if (lines) child.run = index === 0 ? lines.before : lines.between
      child.linkBefore(piece)
    }
    const [first] = children
    if (!first) {
      piece.run = joinRuns(joinRuns(left, lastRun), right)
      return
    }
    first.run = joinRuns(left, first.run)
    piece.run = joinRuns(lines ? lines.after : lastRun, right)
    if (!isAtStart) [first.entityNodes, piece.entityNodes] = [piece.entityNodes, []]
  }

  #giveEndTag(piece: Piece): void {
    if (piece.endTag || !piece.isElement) return
    piece.endTag = `</${piece.head.slice(1, endOfName(piece.head))}>`
    piece.head = piece.head.replace(/ ?\/>$/, '>')
  }

  #pieceOf(ref: NodeRef): Piece {
    const found = this.tree.find(ref)
    if (found instanceof Piece) return found
    throw fromEntity()
  }

  /** Returns the piece whose run holds the source of a text node. */
  #runOf(text: NodeRef): Piece {
    const [previous] = this.#open.nodes(text, Question.previous)
    const { next } = previous ? this.#pieceOf(previous) : this.tree.expand(this.#pieceOf(this.#parentOf(text)))
    if (next.entityNodes.length > 0) throw fromEntity()
    return next
  }

  /** Whether `ref` is a removed text node or attribute. Such a node has no source to update. */
  #isDetached(ref: NodeRef): boolean {
    return (ref.type === 'text' || ref.type === 'attribute') && !this.#parentOf(ref)
  }

  #parentOf(ref: NodeRef): NodeRef {
    return this.#open.nodes(ref, Question.parent)[0]
  }

  #nameOf(ref: NodeRef): string {
    return this.#open.texts(ref, Question.name)[0]
  }
}
