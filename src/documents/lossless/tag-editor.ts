// Edits names and attributes. Each new tag is parsed again to see how the DTD affects it.
import { Question } from '../../base/abi.js'
import { describe } from '../../base/errors.js'
import type { NodeRef } from '../../engine/open-document.js'
import { endOfName } from './markup.js'
import type { MarkupWriter } from './markup-writer.js'
import type { Piece } from './piece.js'
import type { SourceTree } from './source-tree.js'
import { StartTag, type WrittenAttribute } from './start-tag.js'
import type { TextNodes } from './text-nodes.js'

/** Maps an attribute name to its expected value after an edit, or to `undefined` if it must be absent. */
type Expected = ReadonlyMap<string, string | undefined>

/** A tag with at most this many attributes is stored as a string after each edit, which takes less memory. */
const MAX_JOINED_ATTRIBUTES = 8

export const fromEntity = (): TypeError =>
  new TypeError(
    'the node comes from the text of an entity, which cannot be edited in one place alone: edit the DOCTYPE',
  )

const spliced = (text: string, start: number, end: number, inserted: string): string =>
  text.slice(0, start) + inserted + text.slice(end)

export class TagEditor {
  constructor(
    private readonly tree: SourceTree,
    private readonly writer: MarkupWriter,
    private readonly textNodes: TextNodes,
  ) {}

  setAttribute(piece: Piece, name: string, value: string): void {
    const { open } = this.tree
    const { prolog } = piece
    const tag = this.#tagOf(piece)
    const own = tag.get(name)
    if (own && open.texts(piece.ref as NodeRef, Question.attribute, name)[0] === value) return
    const model = own ?? tag.last
    const attribute = {
      value: this.writer.value(value, prolog, model?.value[0]),
      space: model?.space ?? ' ',
      name: own?.name ?? this.writer.literal(name, 'a name', prolog),
      equals: model?.equals ?? '=',
    }
    this.#changeAttribute(piece, tag, attribute, new Map([[name, value]]), () => {
      if (own) own.value = attribute.value
      else tag.add(name, attribute)
      open.setAttribute(piece.ref as NodeRef, name, value)
    })
  }

  removeAttribute(piece: Piece, name: string): void {
    const tag = this.#tagOf(piece)
    this.#changeAttribute(piece, tag, undefined, new Map([[name, undefined]]), () => {
      tag.remove(name)
      this.tree.open.removeAttribute(piece.ref as NodeRef, name)
    })
  }

  renameAttribute(piece: Piece, attribute: NodeRef, name: string): void {
    const { open } = this.tree
    const [old, value] = [Question.name, Question.text].map((question) => open.texts(attribute, question)[0])
    const tag = this.#tagOf(piece)
    const own = tag.get(old)
    const written = this.writer.literal(name, 'a name', piece.prolog)
    const expected = new Map<string, string | undefined>().set(old, undefined).set(name, value)
    this.#changeAttribute(piece, tag, own && { ...own, name: written }, expected, () => {
      tag.rename(old, name, written)
      open.rename(attribute, name)
    })
  }

  rename(piece: Piece, name: string): void {
    const written = this.writer.literal(name, 'a name', piece.prolog)
    const end = endOfName(piece.head)
    if (!piece.isElement) {
      piece.head = spliced(piece.head, 2, end, written)
      this.tree.open.rename(piece.ref as NodeRef, name)
      return
    }
    this.#replaceTag(piece, spliced(piece.head, 1, end, written), () => {
      this.tree.open.rename(piece.ref as NodeRef, name)
      if (piece.endTag) piece.endTag = spliced(piece.endTag, 2, end + 1, written)
    })
  }

  /** Applies the DTD's attribute rules to new elements and their descendants. */
  applyRules(pieces: readonly Piece[]): void {
    if (!pieces[0] || !this.tree.readBack.hasAttributeRules(pieces[0].prolog)) return
    for (const piece of this.#elementsFrom(pieces)) this.#replaceTag(piece, piece.head, () => {})
  }

  /** Throws if the DTD would make an attribute of `tag` differ from `expected`. Returns the attributes as read. */
  check(tag: string, { prolog }: Piece, expected: Expected): ReadonlyMap<string, string> | undefined {
    const read = this.tree.readBack.attributes(this.tree.codec.textOf(tag), prolog)
    for (const [name, value] of read ? expected : []) {
      if (read?.get(name) === value) continue
      const reason =
        value === undefined
          ? 'would come back, since the DTD gives it a default'
          : 'would lose spaces by its type in the DTD'
      throw new TypeError(`the attribute ${describe(name)} ${reason}`)
    }
    return read
  }

  /** A DTD treats each attribute independently, so only the `changed` one is parsed again. */
  #changeAttribute(
    piece: Piece,
    tag: StartTag,
    changed: WrittenAttribute | undefined,
    expected: Expected,
    change: () => void,
  ): void {
    this.check(tag.withOnly(changed), piece, expected)
    const affected = expected.has('xml:space') ? this.#affectedBySpace(piece, expected.get('xml:space')) : []
    this.tree.recordAttributeOffsets(piece)
    change()
    piece.tag = tag.size > MAX_JOINED_ATTRIBUTES ? tag : tag.toString()
    for (const each of affected) this.textNodes.refresh(each)
  }

  /** Replaces the start tag, and updates the attributes in the tree, since the DTD may now give different ones. */
  #replaceTag(piece: Piece, tag: string, changeTree: () => void): void {
    const { open } = this.tree
    const element = piece.ref as NodeRef
    const read = this.check(tag, piece, new Map())
    const affected = read ? this.#affectedBySpace(piece, read.get('xml:space')) : []
    this.tree.recordAttributeOffsets(piece)
    piece.head = tag
    changeTree()
    if (read) {
      const held = open.texts(element, Question.attributes)
      for (let at = 0; at < held.length; at += 2) if (!read.has(held[at])) open.removeAttribute(element, held[at])
      for (const [name, value] of read)
        if (open.texts(element, Question.attribute, name)[0] !== value) open.setAttribute(element, name, value)
    }
    for (const each of affected) this.textNodes.refresh(each)
  }

  /** Returns the elements whose text must be parsed again when the `xml:space` of `piece` becomes `space`. */
  #affectedBySpace(piece: Piece, space: string | undefined): Piece[] {
    if (this.tree.open.texts(piece.ref as NodeRef, Question.attribute, 'xml:space')[0] === space) return []
    const affected = this.#elementsFrom([piece])
    if (affected.some((each) => [...each.content()].some(({ entityNodes }) => entityNodes.length > 0)))
      throw fromEntity()
    return affected
  }

  /** Returns the elements among `tops` and all their descendants, and expands each of them. */
  #elementsFrom(tops: readonly Piece[]): Piece[] {
    const elements = tops.filter((piece) => piece.isElement)
    for (const element of elements) {
      this.tree.expand(element)
      for (const child of element.content()) if (child.isElement) elements.push(child)
    }
    return elements
  }

  #tagOf({ tag }: Piece): StartTag {
    return typeof tag === 'string' ? new StartTag(tag, this.tree.codec) : tag
  }
}
