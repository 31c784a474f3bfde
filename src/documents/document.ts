/// <reference lib="esnext.disposable" preserve="true" />

import { toChunk } from '../encodings/chunk.js'
import { OpenDocument } from '../engine/open-document.js'
import { booleanOption } from '../options/checks.js'
import { readSettings, withoutRecover } from '../options/settings.js'
import type { LayoutOptions, ParseOptions, QueryOptions, XmlInput } from '../options/types.js'
import type { Result, Template } from '../template/types.js'
import { treeEditor } from './editor.js'
import type { Source } from './lossless/source.js'
import { XmlNode } from './node.js'

const loadLossless = (): typeof import('./lossless/source.js') => require('./lossless/source.js')

/** A parsed document, to query many times, edit and save. */
export class XmlDocument {
  readonly #open: OpenDocument
  readonly #source: Source | undefined
  readonly #top: XmlNode

  /** @internal */
  constructor(open: OpenDocument, source: Source | undefined) {
    this.#source = source
    this.#open = open
    this.#top = new XmlNode({ open, handles: new Map(), source, plainEditor: treeEditor(open) }, open.top)
  }

  /** The first element at the top level. */
  get root(): XmlNode {
    return this.#top.children[0]
  }

  /** @internal Whether a reference to an undeclared entity was kept as text. */
  get hasUndeclaredEntity(): boolean {
    return this.#open.undeclaredEntity !== ''
  }

  /** Returns the first node that `xpath` matches, or `null`. */
  select(xpath: string, options?: QueryOptions): XmlNode | null {
    return this.#top.select(xpath, options)
  }

  /** Returns all nodes that `xpath` matches, in document order. */
  selectAll(xpath: string, options?: QueryOptions): XmlNode[] {
    return this.#top.selectAll(xpath, options)
  }

  /** Applies `template` to the document, including any edits made so far. */
  transform<const T extends Template>(template: T, options?: QueryOptions): Result<T> {
    return this.#top.transform(template, options)
  }

  /** Indents like `prettyPrint`. With no options, `lossless` and `whitespace: 'preserve'` keep the input's layout. */
  toString(options?: LayoutOptions): string {
    return this.#top.toString(options)
  }

  /** Returns a lossless document in its original encoding, and any other document as `toString()` in UTF-8. */
  toBytes(): Uint8Array {
    return this.#source?.bytes() ?? new TextEncoder().encode(this.toString())
  }

  /** Frees the document now, instead of when it is garbage collected. */
  dispose(): void {
    this.#open.dispose()
  }

  [Symbol.dispose](): void {
    this.dispose()
  }
}

/** Parses `xml` once, into a document that can be queried, edited and saved. */
export function parse(xml: XmlInput, options?: ParseOptions): XmlDocument {
  const [input, settings] = [toChunk(xml), readSettings(options)]
  const isLossless = booleanOption('lossless', options?.lossless, false)
  const open = new OpenDocument(input, isLossless ? withoutRecover(settings, 'lossless') : settings)
  return new XmlDocument(open, isLossless ? new (loadLossless().Source)(open, input) : undefined)
}
