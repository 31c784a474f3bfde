// Our engine reads every document before libxml2 does. So encodings, entities, limits and errors are those of the rest
// of the package, and libxml2 never sees a DOCTYPE that could name a file.
import { Question } from '../base/abi.js'
import { XmlError } from '../base/errors.js'
import { XmlDocument } from '../documents/document.js'
import { codecFor } from '../documents/lossless/codec.js'
import { LineIndex } from '../documents/lossless/line-index.js'
import { Markup } from '../documents/lossless/markup.js'
import { Source } from '../documents/lossless/source.js'
import type { Chunk } from '../encodings/chunk.js'
import { type NodeRef, OpenDocument } from '../engine/open-document.js'
import { readLayout } from '../options/layout.js'
import type { Settings } from '../options/settings.js'

function withDocument<T>(content: Chunk, settings: Settings, use: (open: OpenDocument) => T): T {
  const open = new OpenDocument(content, { ...settings, strict: true, whitespace: 'preserve', refusesRecover: true })
  try {
    return use(open)
  } finally {
    open.dispose()
  }
}

/** Whatever the entity holds would go unchecked, so no verdict can be given. */
function unknownEntity({ undeclaredEntity: name, encoding }: OpenDocument, content: Chunk): XmlError {
  const codec = codecFor(content, encoding)
  // These hide what only looks like a reference.
  const tokens = codec.units.slice(0).matchAll(/<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|&([^\s&;<]+);/gs)
  let offset = 0
  for (const token of tokens) {
    if (token[1] === undefined || codec.textOf(token[1]) !== name) continue
    offset = token.index
    break
  }
  const { line, column } = new LineIndex(codec).at(offset)
  const cause = `the entity &${name}; at line ${line}, column ${column} is external or not declared`
  const hint = 'nothing external is loaded, so give its text in the entities option or the dtd option'
  return new XmlError(`${cause}; ${hint}`, 'XML_MALFORMED', line, column)
}

/** A well-formed document, as libxml2 is to read it and as the user wrote it. */
export class SourceDocument {
  /** The same elements in UTF-8, with the DTD applied and left out. */
  readonly utf8: Uint8Array
  readonly #encoding: string | undefined
  readonly #doctypes: readonly string[]

  /** `edit` may change attributes before the document is written. */
  constructor(
    private readonly content: Chunk,
    private readonly settings: Settings,
    edit?: (document: XmlDocument) => void,
  ) {
    ;[this.utf8, this.#encoding, this.#doctypes] = withDocument(content, settings, (open) => {
      if (open.undeclaredEntity) throw unknownEntity(open, content)
      const { encoding, top } = open
      const doctypes = open.texts(top, Question.doctypes)
      edit?.(new XmlDocument(open, undefined))
      const isChanged = edit || doctypes.length > 0 || settings.dtd || settings.entities || settings.replaceInvalid
      const root = open.nodes(top, Question.childNodes).find(({ type }) => type === 'element') as NodeRef
      const xml =
        isChanged || (encoding ?? 'utf-8') !== 'utf-8' ? open.save(root, readLayout(undefined, true, [])) : content
      return [typeof xml === 'string' ? new TextEncoder().encode(xml) : xml, encoding, doctypes] as const
    })
  }

  /**
   * Returns the lines of the elements at `ordinals`, which are indexes in document order. As in libxml2, that is where
   * the start tag ends. libxml2's own numbers are estimates past 65,535, even with XML_PARSE_BIG_LINES.
   */
  linesOf(ordinals: readonly number[]): number[] {
    if (ordinals.length === 0) return []
    const codec = codecFor(this.content, this.#encoding)
    const markup = new Markup(codec.units, this.#doctypes)
    if (this.#hasElementsFromEntities(markup)) return this.#linesInTree(ordinals)
    const lines = new LineIndex(codec)
    return ordinals.map((ordinal) => lines.lineAt(markup.contentOf(ordinal)[0] - 1))
  }

  #hasElementsFromEntities(written: Markup): boolean {
    if (this.#doctypes.length === 0 && !this.settings.dtd) return false
    return new Markup(codecFor(this.utf8).units).elementCount !== written.elementCount
  }

  /** This is slower, but it can place an element that has no tag in the source. */
  #linesInTree(ordinals: readonly number[]): number[] {
    return withDocument(this.content, this.settings, (open) => {
      const elements = new XmlDocument(open, new Source(open, this.content)).selectAll('//*')
      return ordinals.map((ordinal) => elements[ordinal].line ?? 1)
    })
  }
}
