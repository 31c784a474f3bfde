/// <reference lib="esnext.disposable" preserve="true" />
import { OpenDocument } from '../engine/open-document.js'
import { toChunk } from '../input/chunk.js'
import { readSettings } from '../options/settings.js'
import type { LayoutOptions, QueryOptions, ReadOptions, XmlInput } from '../options/types.js'
import type { Result, Template } from '../template/types.js'
import { XmlNode } from './node.js'

/** A parsed document, to query many times, edit and save. */
export class XmlDocument {
  readonly #open: OpenDocument
  readonly #top: XmlNode

  /** @internal */
  constructor(open: OpenDocument) {
    this.#open = open
    this.#top = new XmlNode({ open, handles: new Map() }, open.top)
  }

  /** The first element at the top level. */
  get root(): XmlNode {
    return this.#top.children[0]
  }

  /** The first node of `xpath`, or `null`. */
  select(xpath: string, options?: QueryOptions): XmlNode | null {
    return this.#top.select(xpath, options)
  }

  /** The nodes of `xpath`, in document order. */
  selectAll(xpath: string, options?: QueryOptions): XmlNode[] {
    return this.#top.selectAll(xpath, options)
  }

  /** What `transform` gives for the document as it is now. */
  transform<const T extends Template>(template: T, options?: QueryOptions): Result<T> {
    return this.#top.transform(template, options)
  }

  /** In `prettyPrint`'s layout; with no options, a document parsed with `whitespace: 'preserve'` keeps its own. */
  toString(options?: LayoutOptions): string {
    return this.#top.toString(options)
  }

  /** Frees the document now, instead of when it is garbage collected. */
  dispose(): void {
    this.#open.dispose()
  }

  [Symbol.dispose](): void {
    this.dispose()
  }
}

/** Parses `xml` into a document that stays open. */
export function parse(xml: XmlInput, options?: ReadOptions): XmlDocument {
  return new XmlDocument(new OpenDocument(toChunk(xml), readSettings(options)))
}
