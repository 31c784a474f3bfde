import { Question } from '../base/abi.js'
import { describe, wrongType } from '../base/errors.js'
import { writableComment, writableInstructionData, writableName, writableText } from '../base/markup.js'
import { setOwn } from '../base/values.js'
import type { NodeRef, OpenDocument } from '../engine/open-document.js'
import { transformSync } from '../operations/transform.js'
import { choiceOption, entriesOption, textOption } from '../options/checks.js'
import { readLayout } from '../options/layout.js'
import { checkOptions } from '../options/names.js'
import { extendScope } from '../options/settings.js'
import type { InsertPosition, LayoutOptions, QueryOptions } from '../options/types.js'
import { compileTemplate, selectProgram } from '../template/compile.js'
import type { Result, Template } from '../template/types.js'
import type { Editor } from './editor.js'
import type { Source } from './lossless/source.js'

export type NodeType = 'element' | 'attribute' | 'text' | 'comment' | 'instruction' | 'document'

type Text = string | number | boolean | bigint

const POSITIONS = ['before', 'after', 'first', 'last'] as const

/** This template lists the attributes that would lose spaces if a DTD gave them any type but CDATA. */
const SPACED_ATTRIBUTES = [
  '//@*[starts-with(., " ") or ends-with(., " ") or contains(., "  ")]',
  'concat(name(..), "/@", name(), "=", .)',
] as const

/** Throws if an edit gave an attribute a value that the saved DOCTYPE would normalize when it is read again. */
function checkAttributeTypes(saved: string, spaced: readonly string[]): void {
  if (spaced.length === 0) return
  const limits = { maxBytes: Infinity, maxDepth: Infinity }
  const readBack = new Set(transformSync(saved, SPACED_ATTRIBUTES, { limits }))
  const changed = spaced.find((attribute) => !readBack.has(attribute))
  if (changed)
    throw new TypeError(
      `${describe(changed)} would lose spaces by its type in the DOCTYPE: remove them, or omit the doctype`,
    )
}

/** @internal The state that all nodes of one document share. */
interface DocumentState {
  readonly open: OpenDocument
  readonly handles: Map<number, XmlNode>
  /** Only a lossless document keeps its source. */
  readonly source: Source | undefined
  readonly plainEditor: Editor
}

/** A handle on a node of a parsed document. The same node always gives the same handle. */
export class XmlNode {
  readonly #state: DocumentState
  readonly #open: OpenDocument
  readonly #ref: NodeRef

  /** @internal */
  constructor(state: DocumentState, ref: NodeRef) {
    this.#state = state
    this.#open = state.open
    this.#ref = ref
    state.handles.set(ref.id, this)
  }

  get type(): NodeType {
    this.#open.checkOpen()
    return this.#ref.type
  }

  /** The name as the document writes it, with any prefix. It is `''` for text and comments. */
  get name(): string {
    return this.#open.texts(this.#ref, Question.name)[0]
  }

  /** Renames an element, an attribute or a processing instruction. */
  set name(value: string) {
    const editor = this.#editor
    const { type } = this
    if (type !== 'element' && type !== 'attribute' && type !== 'instruction')
      throw new TypeError(`a node whose type is "${type}" has no name to set`)
    const name = writableName(value, 'name')
    if (name === this.name) return
    if (type === 'instruction' && name.toLowerCase() === 'xml')
      throw new TypeError(`an instruction cannot be named ${describe(name)}`)
    if (type === 'attribute' && (this.parent?.attr(name) ?? null) !== null)
      throw new TypeError(`the element has an attribute ${describe(name)} already`)
    editor.rename(this.#ref, name)
  }

  /** The 1-based line where the node started in the input. It is `null` without `lossless`, and for a new node. */
  get line(): number | null {
    this.#open.checkOpen()
    return this.#source?.positionOf(this.#ref)?.line ?? null
  }

  /** The 1-based column, in characters, where the node started in the input. It is `null` whenever `line` is. */
  get column(): number | null {
    this.#open.checkOpen()
    return this.#source?.positionOf(this.#ref)?.column ?? null
  }

  get localName(): string {
    const { name } = this
    return name.slice(name.indexOf(':') + 1)
  }

  /** The URI of the node's namespace, or `''` if it has none. */
  get namespaceUri(): string {
    return this.#open.texts(this.#ref, Question.namespaceUri)[0] ?? ''
  }

  /** All the text in the node. Setting it on an element replaces the element's content. */
  get text(): string {
    return this.#open.texts(this.#ref, Question.text)[0]
  }

  set text(value: Text) {
    const editor = this.#editor
    const { type } = this
    if (type === 'document') throw new TypeError('text cannot be set on the document: set it on an element')
    const check = type === 'comment' ? writableComment : type === 'instruction' ? writableInstructionData : writableText
    editor.setText(this.#ref, check(value, 'text'))
  }

  /** The parent element. It is `null` for the root and for a node that was removed. */
  get parent(): XmlNode | null {
    const [parent] = this.#open.nodes(this.#ref, Question.parent)
    return parent?.type === 'element' ? this.#handle(parent) : null
  }

  /** The child elements. */
  get children(): XmlNode[] {
    return this.#open.nodes(this.#ref, Question.children).map((ref) => this.#handle(ref))
  }

  /** The child elements, text, comments and instructions. */
  get childNodes(): XmlNode[] {
    return this.#open.nodes(this.#ref, Question.childNodes).map((ref) => this.#handle(ref))
  }

  /** A copy of the attributes, by name. Use `setAttr` to change one. */
  get attributes(): Record<string, string> {
    const texts = this.#open.texts(this.#ref, Question.attributes)
    const attributes = {}
    for (let at = 0; at < texts.length; at += 2) setOwn(attributes, texts[at], texts[at + 1])
    return attributes
  }

  /** Returns the value of an attribute, or `null`. `name` includes any prefix, as the document writes it. */
  attr(name: string): string | null {
    return this.#open.texts(this.#ref, Question.attribute, textOption('name', name))[0] ?? null
  }

  setAttr(name: string, value: Text): void {
    this.#editor.setAttribute(this.#element('setAttr'), writableName(name, 'setAttr'), writableText(value, `@${name}`))
  }

  removeAttr(name: string): void {
    this.#editor.removeAttribute(this.#element('removeAttr'), textOption('name', name))
  }

  /** Adds an element as the last child, and returns it. */
  append(name: string, attributes?: Readonly<Record<string, Text>> | null, text?: Text): XmlNode {
    return this.#insert('append', 'last', name, attributes, text)
  }

  /** Adds well-formed content after the last child: any mix of elements, text and comments. */
  appendXml(markup: string): void {
    this.#insertXml('appendXml', 'last', markup)
  }

  /** Adds an element beside this node, or as its first or last child, and returns it. */
  insert(
    where: InsertPosition,
    name: string,
    attributes?: Readonly<Record<string, Text>> | null,
    text?: Text,
  ): XmlNode {
    return this.#insert('insert', where, name, attributes, text)
  }

  /** Adds well-formed content beside this node, or as its first or last children. */
  insertXml(where: InsertPosition, markup: string): void {
    this.#insertXml('insertXml', where, markup)
  }

  /** Removes the node from the document. The removed node can still be read. */
  remove(): void {
    const editor = this.#editor
    const [parent] = this.#open.nodes(this.#ref, Question.parent)
    const isAtTop = this.#ref.type === 'element' && parent?.type === 'document'
    if (isAtTop && this.#open.nodes(parent, Question.children).length === 1)
      throw new TypeError('the root element cannot be removed, since a document needs one')
    editor.remove(this.#ref)
  }

  /** Returns the first node that `xpath` matches, or `null`. */
  select(xpath: string, options?: QueryOptions): XmlNode | null {
    return this.#select(xpath, options, true)[0] ?? null
  }

  /** Returns all nodes that `xpath` matches, in document order. */
  selectAll(xpath: string, options?: QueryOptions): XmlNode[] {
    return this.#select(xpath, options, false)
  }

  /** Applies `template` with this node as its context. */
  transform<const T extends Template>(template: T, options?: QueryOptions): Result<T> {
    const scope = extendScope(this.#open.settings, options)
    const compiled = compileTemplate(template, scope)
    return compiled.read(this.#open.query(this.#ref, compiled.program, scope)) as Result<T>
  }

  /** Returns the node as XML, with the same layout options as the document's `toString`. */
  toString(options?: LayoutOptions): string {
    const { source, open } = this.#state
    if (source && options === undefined && this.#ref.id === open.top.id) return source.text()
    open.checkOpen()
    if (!source && open.undeclaredEntity)
      throw new TypeError(
        `the document cannot be saved as it was, since &${open.undeclaredEntity}; is not declared: use entities: 'html' if it is HTML's, give its text in the entities option, or parse it with lossless: true`,
      )
    if (options !== undefined) checkOptions(options)
    const keepsLayout = options === undefined && open.settings.whitespace === 'preserve'
    const saved = open.save(this.#ref, readLayout(options, keepsLayout, open.settings.namespaces))
    if (this.#ref.type === 'document' && saved.includes('<!ATTLIST'))
      checkAttributeTypes(saved, this.transform(SPACED_ATTRIBUTES))
    return saved
  }

  get #source(): Source | undefined {
    return this.#open.isEmbedded(this.#ref) ? undefined : this.#state.source
  }

  get #editor(): Editor {
    this.#open.checkOpen()
    if (this.#open.isEmbedded(this.#ref))
      throw new TypeError(
        'the node comes from parse-xml() or tokenize(), so an edit of it would not be saved: parse that text as a document, edit it, and set the text to the result',
      )
    return this.#state.source?.editor ?? this.#state.plainEditor
  }

  /** Throws if nothing can be inserted at `where`. Returns whether the position is at the top level. */
  #checkPosition(method: string, where: InsertPosition): boolean {
    const isInside = choiceOption('where', where, POSITIONS) === 'first' || where === 'last'
    const [parent] = isInside ? [this.#element(method)] : this.#open.nodes(this.#ref, Question.parent)
    if (!parent) throw new TypeError(`${method}() can put nothing ${where} a node that has no parent`)
    if (this.type === 'attribute') throw new TypeError(`${method}() can put nothing ${where} an attribute`)
    return parent.type === 'document'
  }

  #insert(method: string, where: InsertPosition, name: string, attributes: unknown, text: unknown): XmlNode {
    const editor = this.#editor
    // Everything is validated first, so that an error leaves the document unchanged.
    const content = text === undefined ? '' : writableText(text, 'text')
    const pairs = entriesOption('attributes', attributes ?? undefined).map(
      ([key, value]) => [writableName(key, method), writableText(value, `@${key}`)] as const,
    )
    if (this.#checkPosition(method, where)) throw new TypeError('a document has only one root element')
    const element = { name: writableName(name, method), attributes: pairs, text: content }
    return this.#handle(editor.insertElement(this.#ref, where, element))
  }

  #insertXml(method: string, where: InsertPosition, markup: unknown): void {
    const editor = this.#editor
    if (typeof markup !== 'string') throw wrongType('markup', 'a string', markup)
    this.#checkPosition(method, where)
    editor.insertMarkup(this.#ref, where, markup)
  }

  #select(xpath: string, options: QueryOptions | undefined, onlyFirst: boolean): XmlNode[] {
    const scope = extendScope(this.#open.settings, options)
    return this.#open.select(this.#ref, selectProgram(xpath, scope), scope, onlyFirst).map((ref) => this.#handle(ref))
  }

  #handle(ref: NodeRef): XmlNode {
    return this.#state.handles.get(ref.id) ?? new XmlNode(this.#state, ref)
  }

  #element(method: string): NodeRef {
    if (this.type !== 'element')
      throw new TypeError(`${method}() needs an element, but this node's type is "${this.type}"`)
    return this.#ref
  }
}
