import { Question } from '../../base/abi.js'
import type { Chunk } from '../../encodings/chunk.js'
import type { NodeRef, OpenDocument } from '../../engine/open-document.js'
import type { Editor } from '../editor.js'
import { type Codec, codecFor } from './codec.js'
import { LineIndex, type Position } from './line-index.js'
import { contentOf, Piece } from './piece.js'
import { SourceEditor } from './source-editor.js'
import { SourceTree } from './source-tree.js'
import { sliceUnits } from './units.js'

/** The source of a lossless document. It is only a copy of the input until the first edit or position lookup. */
export class Source {
  readonly #codec: Codec
  #tree: SourceTree | undefined
  #editor: Editor | undefined
  #lineIndex: LineIndex | undefined

  constructor(
    private readonly open: OpenDocument,
    input: Chunk,
  ) {
    this.#codec = codecFor(input, open.encoding)
  }

  get editor(): Editor {
    this.#editor ??= new SourceEditor(this.#getTree())
    return this.#editor
  }

  text(): string {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
    return this.#parts()
      .map((part) => (typeof part === 'string' ? this.#codec.textOf(part) : decoder.decode(part)))
      .join('')
  }

  bytes(): Uint8Array {
    const parts = this.#parts().map((part) => (typeof part === 'string' ? this.#codec.bytesOf(part) : part))
    const bytes = new Uint8Array(parts.reduce((size, part) => size + part.length, 0))
    let at = 0
    for (const part of parts) {
      bytes.set(part, at)
      at += part.length
    }
    return bytes
  }

  /** A node that comes from an entity gets the position of the text that contains the reference. */
  positionOf(ref: NodeRef): Position | undefined {
    if (ref.type === 'document') return { line: 1, column: 1 }
    const tree = this.#getTree()
    const [parent] = this.open.nodes(ref, Question.parent)
    const holder = parent && !tree.offsets.has(ref.id) ? tree.find(parent) : undefined
    if (holder instanceof Piece) ref.type === 'attribute' ? tree.recordAttributeOffsets(holder) : tree.expand(holder)
    const offset = tree.offsets.get(holder && !(holder instanceof Piece) ? holder.id : ref.id)
    this.#lineIndex ??= new LineIndex(this.#codec)
    return offset === undefined ? undefined : this.#lineIndex.at(offset)
  }

  #getTree(): SourceTree {
    this.#tree ??= new SourceTree(this.open, this.#codec)
    return this.#tree
  }

  /** Returns the current source in parts. A part is units, or raw bytes if the input is UTF-8. */
  #parts(): Chunk[] {
    this.open.checkOpen()
    const { units } = this.#codec
    return this.#tree ? contentOf(this.#tree.top) : [sliceUnits(units, 0, units.length)]
  }
}
