import { Question } from '../abi.js'
import type { NodeRef, OpenDocument } from '../engine/open-document.js'
import { wrongType } from '../errors.js'
import { writableComment, writableInstructionData, writableName, writableText } from '../json/writable.js'
import { entriesOption, textOption } from '../options/checks.js'
import { extendScope } from '../options/settings.js'
import type { LayoutOptions, QueryOptions } from '../options/types.js'
import { compileTemplate, selectProgram } from '../template/compile.js'
import type { Result, Template } from '../template/types.js'
import { setOwn } from '../values.js'
import { SPACED_ATTRIBUTES, save } from './save.js'

export type NodeType = 'element' | 'attribute' | 'text' | 'comment' | 'instruction' | 'document'

type Text = string | number | boolean | bigint

/** @internal What the nodes of one document share. */
interface Family {
  readonly open: OpenDocument
  readonly handles: Map<number, XmlNode>
}

/** A handle on a node of a parsed document. The same node always gives the same handle. */
export class XmlNode {
  readonly #family: Family
  readonly #open: OpenDocument
  readonly #ref: NodeRef

  /** @internal */
  constructor(family: Family, ref: NodeRef) {
    this.#family = family
    this.#open = family.open
    this.#ref = ref
    family.handles.set(ref.id, this)
  }

  get type(): NodeType {
    this.#open.checkOpen()
    return this.#ref.type
  }

  /** As written, with its prefix. `''` for text and comments. */
  get name(): string {
    return this.#open.texts(this.#ref, Question.name)[0]
  }

  get localName(): string {
    const { name } = this
    return name.slice(name.indexOf(':') + 1)
  }

  /** `''` for a node in no namespace. */
  get namespaceUri(): string {
    return this.#open.texts(this.#ref, Question.namespaceUri)[0] ?? ''
  }

  /** All the text in the node. Setting it on an element replaces the element's content. */
  get text(): string {
    return this.#open.texts(this.#ref, Question.text)[0]
  }

  set text(value: Text) {
    const { type } = this
    if (type === 'document') throw new TypeError('text cannot be set on the document: set it on an element')
    const check = type === 'comment' ? writableComment : type === 'instruction' ? writableInstructionData : writableText
    this.#open.setText(this.#ref, check(value, 'text'))
  }

  /** The element that holds this node. `null` for the root, and for a node that was removed. */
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

  /** A copy; change attributes with `setAttr`. */
  get attributes(): Record<string, string> {
    const texts = this.#open.texts(this.#ref, Question.attributes)
    const attributes = {}
    for (let at = 0; at < texts.length; at += 2) setOwn(attributes, texts[at], texts[at + 1])
    return attributes
  }

  /** The attribute of that name as written, or `null`. */
  attr(name: string): string | null {
    return this.#open.texts(this.#ref, Question.attribute, textOption('name', name))[0] ?? null
  }

  setAttr(name: string, value: Text): void {
    this.#open.setAttribute(this.#element('setAttr'), writableName(name, 'setAttr'), writableText(value, `@${name}`))
  }

  removeAttr(name: string): void {
    this.#open.removeAttribute(this.#element('removeAttr'), textOption('name', name))
  }

  /** Adds an element as the last child, and returns it. */
  append(name: string, attributes?: Readonly<Record<string, Text>> | null, text?: Text): XmlNode {
    // Everything is checked first, so that a refusal leaves the document as it was.
    const content = text === undefined ? '' : writableText(text, 'text')
    const pairs = entriesOption('attributes', attributes ?? undefined).map(([key, value]) => [
      writableName(key, 'append'),
      writableText(value, `@${key}`),
    ])
    const added = this.#open.appendElement(this.#element('append'), writableName(name, 'append'))
    for (const [key, value] of pairs) this.#open.setAttribute(added, key, value)
    if (content) this.#open.setText(added, content)
    return this.#handle(added)
  }

  /** Adds well-formed content after the last child: any mix of elements, text and comments. */
  appendXml(markup: string): void {
    if (typeof markup !== 'string') throw wrongType('markup', 'a string', markup)
    this.#open.appendMarkup(this.#element('appendXml'), markup)
  }

  /** Takes the node out of the document. It stays readable. */
  remove(): void {
    const [parent] = this.#open.nodes(this.#ref, Question.parent)
    if (
      this.#ref.type === 'element' &&
      parent?.type === 'document' &&
      this.#open.nodes(parent, Question.children).length === 1
    )
      throw new TypeError('the root element cannot be removed, since a document needs one')
    this.#open.remove(this.#ref)
  }

  /** The first node of `xpath`, or `null`. */
  select(xpath: string, options?: QueryOptions): XmlNode | null {
    return this.#select(xpath, options, true)[0] ?? null
  }

  /** The nodes of `xpath`, in document order. */
  selectAll(xpath: string, options?: QueryOptions): XmlNode[] {
    return this.#select(xpath, options, false)
  }

  /** Applies `template` with this node as its context. */
  transform<const T extends Template>(template: T, options?: QueryOptions): Result<T> {
    const scope = extendScope(this.#open.settings, options)
    const compiled = compileTemplate(template, scope)
    return compiled.read(this.#open.query(this.#ref, compiled.program, scope)) as Result<T>
  }

  /** The node's markup, laid out as the document's `toString` would. */
  toString(options?: LayoutOptions): string {
    return save(this.#open, this.#ref, options, () => this.transform(SPACED_ATTRIBUTES))
  }

  #select(xpath: string, options: QueryOptions | undefined, onlyFirst: boolean): XmlNode[] {
    const scope = extendScope(this.#open.settings, options)
    return this.#open.select(this.#ref, selectProgram(xpath, scope), scope, onlyFirst).map((ref) => this.#handle(ref))
  }

  #handle(ref: NodeRef): XmlNode {
    return this.#family.handles.get(ref.id) ?? new XmlNode(this.#family, ref)
  }

  #element(method: string): NodeRef {
    if (this.type !== 'element')
      throw new TypeError(`${method}() needs an element, but this node's type is "${this.type}"`)
    return this.#ref
  }
}
