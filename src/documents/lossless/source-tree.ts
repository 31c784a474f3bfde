// Maps the nodes of the engine's tree to the pieces of the source.
import { Question } from '../../base/abi.js'
import { findEncoding } from '../../encodings/detect.js'
import type { NodeRef, OpenDocument } from '../../engine/open-document.js'
import { type Codec, declaredIn } from './codec.js'
import { attributesIn, Markup, type Token } from './markup.js'
import { Piece, type Prolog } from './piece.js'
import { hasEntity, ReadBack } from './read-back.js'

const NO_PROLOG: Prolog = { text: '', isAsciiOnly: false }
const DECLARATION = /^<\?xml[ \t\r\n?]/i

export class SourceTree {
  readonly top: Piece
  readonly readBack: ReadBack
  /** Maps a node's id to its offset in the original source. It is filled as pieces are expanded. */
  readonly offsets = new Map<number, number>()
  readonly #markup: Markup
  readonly #pieces = new Map<number, Piece>()
  readonly #fromEntity = new Set<number>()
  readonly #withAttributeOffsets = new Set<Piece>()

  constructor(
    readonly open: OpenDocument,
    readonly codec: Codec,
  ) {
    this.readBack = new ReadBack(open.settings)
    this.#markup = new Markup(codec.units, open.texts(open.top, Question.doctypes))
    this.top = new Piece(undefined, NO_PROLOG, open.top)
    this.top.source = { markup: this.#markup, ordinal: -1 }
    this.#pieces.set(open.top.id, this.top)
    this.expand(this.top)
  }

  /** Returns the piece of `ref` (not a text or attribute), or its outermost entity node if it comes from an entity. */
  find(ref: NodeRef): Piece | NodeRef {
    const path: NodeRef[] = []
    let known = ref
    while (!this.#pieces.has(known.id) && !this.#fromEntity.has(known.id)) {
      path.push(known)
      known = this.open.nodes(known, Question.parent)[0]
    }
    for (let piece = this.#pieces.get(known.id); piece; piece = this.#pieces.get(known.id)) {
      if (path.length === 0) return piece
      this.expand(piece)
      known = path.pop() as NodeRef
    }
    return known
  }

  /** Creates the child pieces of `piece` if it has none yet, and returns the end marker of its content. */
  expand(piece: Piece): Piece {
    if (piece.end) return piece.end
    const { markup, ordinal } = piece.source as NonNullable<Piece['source']>
    const refs = this.open.nodes(piece.ref as NodeRef, Question.childNodes)
    const [end, ...children] = this.piecesOf(piece, markup, ordinal, refs)
    for (const child of children) child.linkBefore(end)
    piece.end = end
    piece.source = undefined
    return end
  }

  /** Returns the end marker of some content, followed by its children. `refs` are the engine's nodes for it. */
  piecesOf(parent: Piece, markup: Markup, ordinal: number, refs: readonly NodeRef[]): Piece[] {
    const { units } = markup
    const [from, to] = markup.contentOf(ordinal)
    const tokens = [...markup.childrenOf(ordinal)]
    const isNode = ({ kind, start }: Token): boolean =>
      kind === 'element' || (kind === 'leaf' && !DECLARATION.test(units.slice(start, start + 6)))
    const hasEntityNodes = refs.filter(({ type }) => type !== 'text').length !== tokens.filter(isNode).length
    const pieces: Piece[] = []
    let { prolog } = parent
    let [runStart, taken] = [from, 0]

    const add = (start: number, token?: Token): Piece => {
      const run = units.slice(runStart, start)
      const entityNodes: NodeRef[] = []
      const count = hasEntityNodes ? this.#countEntityNodes(run, prolog) : 0
      for (; refs[taken] && (refs[taken].type === 'text' || entityNodes.length < count); taken++) {
        if (refs[taken].type !== 'text') this.#fromEntity.add(entityNodes[entityNodes.push(refs[taken]) - 1].id)
        if (markup === this.#markup) this.offsets.set(refs[taken].id, runStart)
      }
      const piece = new Piece(parent, prolog, token && refs[taken++])
      piece.run = run
      if (count > 0) piece.entityNodes = entityNodes
      return piece
    }

    for (const token of tokens) {
      if (isNode(token)) {
        pieces.push(this.#fill(add(token.start, token), markup, token))
        runStart = token.end
      } else if (token.kind !== 'cdata') {
        const isLater = pieces.findLast((each) => each.isElement) !== undefined
        prolog = this.#prologAfter(prolog, units.slice(token.start, token.end), isLater)
      }
    }
    return [add(to), ...pieces]
  }

  /** Records the original offsets of the attributes of `piece`. Call it before any of them changes. */
  recordAttributeOffsets(piece: Piece): void {
    const element = piece.ref as NodeRef
    const start = this.offsets.get(element.id)
    if (start === undefined || this.#withAttributeOffsets.has(piece)) return
    this.#withAttributeOffsets.add(piece)
    const starts = new Map<string, number>()
    for (const each of attributesIn(piece.head).reverse())
      starts.set(this.codec.textOf(each.name), each.start + each.space.length)
    for (const attribute of this.open.nodes(element, Question.attributeNodes))
      this.offsets.set(attribute.id, start + (starts.get(this.open.texts(attribute, Question.name)[0]) ?? 0))
  }

  #countEntityNodes(run: string, prolog: Prolog): number {
    if (!hasEntity(run)) return 0
    return this.readBack.children(this.codec.textOf(run), prolog, false).filter((text) => text === '').length
  }

  #fill(piece: Piece, markup: Markup, { kind, start, end, ordinal }: Token): Piece {
    const [contentStart, contentEnd] = kind === 'element' ? markup.contentOf(ordinal) : [end, end]
    const { id } = piece.ref as NodeRef
    piece.head = markup.units.slice(start, contentStart)
    piece.endTag = markup.units.slice(contentEnd, end)
    if (kind === 'element') piece.source = { markup, ordinal }
    this.#pieces.set(id, piece)
    if (markup === this.#markup) this.offsets.set(id, start)
    return piece
  }

  #prologAfter(prolog: Prolog, units: string, isLater: boolean): Prolog {
    const text = this.codec.textOf(units)
    if (!DECLARATION.test(text)) return { ...prolog, text: (/^<\?xml.*?\?>/is.exec(prolog.text)?.[0] ?? '') + text }
    const { encoding } = this.open
    const isAsciiOnly = isLater && encoding !== undefined && findEncoding(declaredIn(text) ?? 'UTF-8') !== encoding
    // A DOCTYPE stays in effect until the next DOCTYPE, even across a new XML declaration.
    return { text: text + prolog.text.replace(/^<\?xml.*?\?>/is, ''), isAsciiOnly }
  }
}
