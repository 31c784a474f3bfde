// Edits of an element's name and attributes. Each is first written, and then read as the DTD would have it.
import { Question } from '../../base/abi.js'
import { describe } from '../../base/errors.js'
import type { NodeRef } from '../../engine/open-document.js'
import { type AttributeToken, attributesIn, endOfName } from './markup.js'
import type { Piece } from './piece.js'
import type { SourceTree } from './source-tree.js'
import type { TextNodes } from './text-nodes.js'
import type { Writing } from './writing.js'

/** The value that each of some attributes is to have, or `undefined` where it is to be gone. */
type Expected = ReadonlyMap<string, string | undefined>

export const fromEntity = (): TypeError =>
  new TypeError(
    'the node comes from the text of an entity, which cannot be edited in one place alone: edit the DOCTYPE',
  )

const spliced = (text: string, start: number, end: number, inserted: string): string =>
  text.slice(0, start) + inserted + text.slice(end)

export class StartTags {
  constructor(
    private readonly tree: SourceTree,
    private readonly writing: Writing,
    private readonly textNodes: TextNodes,
  ) {}

  setAttribute(piece: Piece, name: string, value: string): void {
    const { open } = this.tree
    const { head, prolog } = piece
    const [own] = this.#named(piece, name)
    if (own && open.texts(piece.ref as NodeRef, Question.attribute, name)[0] === value) return
    const last = own ?? attributesIn(head).at(-1)
    const written = this.writing.value(value, prolog, last?.quote)
    const end = last?.end ?? endOfName(head)
    const start = own ? own.start + own.space.length + own.name.length + own.equals.length : end
    const lead = own ? '' : (last?.space ?? ' ') + this.writing.literal(name, 'a name', prolog) + (last?.equals ?? '=')
    const tag = spliced(head, start, end, lead + written)
    this.#change(piece, tag, new Map([[name, value]]), () => open.setAttribute(piece.ref as NodeRef, name, value))
  }

  removeAttribute(piece: Piece, name: string): void {
    const tag = this.#without(piece.head, this.#named(piece, name))
    this.#change(piece, tag, new Map([[name, undefined]]), () =>
      this.tree.open.removeAttribute(piece.ref as NodeRef, name),
    )
  }

  renameAttribute(piece: Piece, attribute: NodeRef, name: string): void {
    const { open } = this.tree
    const [old, value] = [Question.name, Question.text].map((question) => open.texts(attribute, question)[0])
    const [own, ...repeats] = this.#named(piece, old)
    const start = own ? own.start + own.space.length : 0
    const written = this.writing.literal(name, 'a name', piece.prolog)
    const tag = own ? spliced(this.#without(piece.head, repeats), start, start + own.name.length, written) : piece.head
    const expected = new Map<string, string | undefined>().set(old, undefined).set(name, value)
    this.#change(piece, tag, expected, () => open.rename(attribute, name))
  }

  rename(piece: Piece, name: string): void {
    const written = this.writing.literal(name, 'a name', piece.prolog)
    const end = endOfName(piece.head)
    if (!piece.isElement) {
      piece.head = spliced(piece.head, 2, end, written)
      this.tree.open.rename(piece.ref as NodeRef, name)
      return
    }
    this.#change(piece, spliced(piece.head, 1, end, written), new Map(), () => {
      this.tree.open.rename(piece.ref as NodeRef, name)
      if (piece.endTag) piece.endTag = spliced(piece.endTag, 2, end + 1, written)
    })
  }

  /** Gives new elements, and all below them, what the DTD says of their attributes. */
  applyRules(pieces: readonly Piece[]): void {
    if (!pieces[0] || !this.tree.readBack.hasAttributeRules(pieces[0].prolog)) return
    for (const piece of this.#elementsFrom(pieces)) this.#change(piece, piece.head, new Map(), () => {})
  }

  /** Refuses a tag from which an attribute would not be read as `expected` has it. */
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

  #change(piece: Piece, tag: string, expected: Expected, changeTree: () => void): void {
    const { open } = this.tree
    const element = piece.ref as NodeRef
    const read = this.check(tag, piece, expected)
    const [space] = open.texts(element, Question.attribute, 'xml:space')
    const newSpace = read ? read.get('xml:space') : expected.has('xml:space') ? expected.get('xml:space') : space
    const affected = newSpace === space ? [] : this.#elementsFrom([piece])
    if (affected.some((each) => [...each.content()].some(({ entityNodes }) => entityNodes.length > 0)))
      throw fromEntity()

    this.tree.placeAttributes(piece)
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

  /** They are opened. */
  #elementsFrom(tops: readonly Piece[]): Piece[] {
    const elements = tops.filter((piece) => piece.isElement)
    for (const element of elements) {
      this.tree.endOf(element)
      for (const child of element.content()) if (child.isElement) elements.push(child)
    }
    return elements
  }

  /** Outside strict mode there may be several, of which the first counts. */
  #named({ head }: Piece, name: string): AttributeToken[] {
    return attributesIn(head).filter((attribute) => this.tree.codec.textOf(attribute.name) === name)
  }

  #without(tag: string, attributes: readonly AttributeToken[]): string {
    return attributes.reduceRight((text, { start, end }) => spliced(text, start, end, ''), tag)
  }
}
