// Checks the markup that a command inserts, and fits its prefixes to each place where it goes.

import { prefixOf } from '../base/xml-name.js'
import type { ReadOptions, XmlInput } from '../options/types.js'
import { parse, type XmlDocument } from './document.js'
import type { XmlNode } from './node.js'
import { nameIn, prefixesAt, undeclaredPrefix } from './prefixes.js'

const [START, END] = ['<_>', '</_>']

const elementOf = (node: XmlNode): XmlNode => (node.type === 'attribute' ? (node.parent as XmlNode) : node)

function withDocument<T>(xml: XmlInput, options: ReadOptions, use: (document: XmlDocument) => T): T {
  const document = parse(xml, { ...options, lossless: true })
  try {
    return use(document)
  } finally {
    document.dispose()
  }
}

/** Whether `xml` refers to an entity that it does not declare, although the `entities` option may give it. */
const hasUndeclaredEntity = (xml: XmlInput, options: ReadOptions): boolean =>
  withDocument(xml, { ...options, entities: undefined, strict: false }, (document) => document.hasUndeclaredEntity)

export class Fragment {
  readonly #hasEntity: boolean
  readonly #namespaces: Readonly<Record<string, string>>
  readonly #options: ReadOptions
  /** The names whose namespace the markup does not declare itself. */
  readonly #freeNames: readonly string[]
  /** The fitted markup, by the declarations that are in scope. */
  readonly #fitted = new Map<string, string>()

  /** Throws an `XmlError` with a place in `markup`, unless that is well-formed content. */
  constructor(
    private readonly markup: string,
    { namespaces, entities, limits }: ReadOptions,
  ) {
    this.#namespaces = typeof namespaces === 'object' ? namespaces : {}
    this.#options = { limits: { maxDepth: limits?.maxDepth } }
    withDocument(START + END, { ...this.#options, entities }, ({ root }) => root.appendXml(markup))
    ;[this.#hasEntity, this.#freeNames] = withDocument(
      START + markup + END,
      this.#options,
      (document) => [document.hasUndeclaredEntity, this.#freeNodes(document.root).map(({ name }) => name)] as const,
    )
  }

  /** Returns the markup to write in `parent`, which is `null` beside the root. */
  markupIn(parent: XmlNode | null): string {
    if (!parent || this.#freeNames.length === 0) return this.markup
    const scope = prefixesAt(parent)
    const undeclared = this.#freeNames.find((name) => !this.#isBound(name) && !scope.has(prefixOf(name)))
    if (undeclared) throw undeclaredPrefix(undeclared, parent)
    if (!this.#freeNames.some((name) => this.#isBound(name))) return this.markup
    const key = JSON.stringify([...scope])
    if (!this.#fitted.has(key)) this.#fitted.set(key, this.#fit(scope))
    return this.#fitted.get(key) as string
  }

  /** Whether inserting the markup has given a file its first reference to an entity that it does not declare. */
  addsUndeclaredEntity(before: Uint8Array, after: Uint8Array, options: ReadOptions): boolean {
    const reading = { ...options, limits: { ...options.limits, maxBytes: Infinity, maxDepth: Infinity } }
    return this.#hasEntity && hasUndeclaredEntity(after, reading) && !hasUndeclaredEntity(before, reading)
  }

  #isBound(name: string): boolean {
    return Object.hasOwn(this.#namespaces, prefixOf(name))
  }

  #freeNodes(wrapper: XmlNode): XmlNode[] {
    return wrapper.selectAll('.//* | .//@*').filter((node) => {
      const prefix = prefixOf(node.name)
      const hasNamespace = prefix ? prefix !== 'xmlns' : node.type === 'element' && this.#isBound(node.name)
      return hasNamespace && !prefixesAt(elementOf(node)).has(prefix)
    })
  }

  /** Gives each name the prefix that `scope` has for its namespace, or else a declaration. */
  #fit(scope: ReadonlyMap<string, string>): string {
    return withDocument(START + this.markup + END, this.#options, (document) => {
      const { root } = document
      const nodes = this.#freeNodes(root)
      for (const [prefix, uri] of scope) root.setAttr(prefix ? `xmlns:${prefix}` : 'xmlns', uri)
      for (const node of nodes) {
        const [element, isAttribute] = [elementOf(node), node.type === 'attribute']
        const [name, declaration] = nameIn(element, { name: node.name, isAttribute }, this.#namespaces)
        for (const [key, uri] of Object.entries(declaration)) element.setAttr(key, uri)
        node.name = name
      }
      for (const name of Object.keys(root.attributes)) root.removeAttr(name)
      return document.toString().slice(START.length, -END.length)
    })
  }
}
