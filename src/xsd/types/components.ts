// Indexes the top-level components of a schema across its includes, imports and redefines, and resolves references.

import { quoted } from '../../base/printable.js'
import { XML_NAMESPACE } from '../../base/xml-name.js'
import type { SchemaFile, SchemaFiles } from '../schema-files.js'
import { BUILT_IN_TYPES } from './built-in-types.js'
import { localNameOf, namespaceOf, readSchemaDocument, type SchemaDocument, type SchemaNode } from './schema-nodes.js'

type Kind = 'element' | 'attribute' | 'type' | 'group' | 'attributeGroup'

/** A file that has no target namespace takes that of the file that includes it. */
interface Source {
  readonly file: SchemaFile
  readonly document: SchemaDocument
  readonly namespace: string
}

const kindOf = ({ kind }: SchemaNode): string => (kind.endsWith('Type') ? 'type' : kind)

/** A node of a schema, with what is needed to resolve its names. */
export class Component {
  #children: Component[] | undefined
  /** The component that this one redefines. */
  original: Component | undefined
  readonly top: Component

  constructor(
    readonly node: SchemaNode,
    readonly source: Source,
    top?: Component,
  ) {
    this.top = top ?? this
  }

  get children(): Component[] {
    this.#children ??= this.node.children.map((child) => new Component(child, this.source, this.top))
    return this.#children
  }

  /** The name that it defines or refers to, as `{uri}local`. */
  get name(): string {
    const { kind, name, ref, form } = this.node
    if (ref) return this.resolve(ref)
    const { document, namespace } = this.source
    const byDefault = kind === 'attribute' ? document.attributeFormDefault : document.elementFormDefault
    return `{${this.top === this || (form || byDefault) === 'qualified' ? namespace : ''}}${name}`
  }

  child(...kinds: string[]): Component | undefined {
    return this.children.find(({ node }) => kinds.includes(node.kind))
  }

  resolve(name: string): string {
    const { document, namespace } = this.source
    return !document.targetNamespace && name.startsWith('{}') ? `{${namespace}}${localNameOf(name)}` : name
  }

  error(problem: string): Error {
    const { node } = this.top
    return new Error(`${this.source.file.name}: the ${kindOf(node)} ${quoted(node.name, 200)} ${problem}`)
  }
}

export class Components {
  readonly targetNamespace: string
  readonly #byName = new Map<string, Component>()
  readonly #filesByNamespace = new Map<string, Set<SchemaFile>>()
  readonly #failedImports = new Map<string, unknown>()

  constructor(
    private readonly files: SchemaFiles,
    main: SchemaFile,
  ) {
    const document = readSchemaDocument(main)
    this.targetNamespace = document.targetNamespace
    this.#add({ file: main, document, namespace: document.targetNamespace })
    // One file is enough for a namespace, and the attributes of XML itself are all text.
    for (const [namespace, error] of this.#failedImports)
      if (namespace !== XML_NAMESPACE && !this.#filesByNamespace.has(namespace)) throw error
  }

  find(kind: Kind, name: string): Component | undefined {
    return this.#byName.get(kind + name)
  }

  /** Returns `undefined` for a built-in type, and for a namespace that was imported without a file. */
  follow(kind: Kind, reference: string, from: Component): Component | undefined {
    const name = from.resolve(reference)
    const namespace = namespaceOf(name)
    if (kind === 'type' && BUILT_IN_TYPES.has(name)) return undefined
    // In a redefinition its own name means the original, except as the type of an element.
    const { top } = from
    if (top.original && kindOf(top.node) === kind && top.name === name && from.node.kind !== 'element')
      return top.original
    const found = this.find(kind, name)
    const isImported = from.source.document.children.some(
      (node) => node.kind === 'import' && node.namespace === namespace,
    )
    if (found || namespace === XML_NAMESPACE || (isImported && !this.#filesByNamespace.has(namespace))) return found
    throw from.error(`refers to the ${kind} ${quoted(name.replace(/^\{\}/, ''), 200)}, which is not defined`)
  }

  #add(source: Source): void {
    const { file, document, namespace } = source
    this.#filesByNamespace.set(namespace, (this.#filesByNamespace.get(namespace) ?? new Set()).add(file))
    for (const node of document.children) {
      if (node.schemaLocation) this.#addReferenced(node, source)
      if (node.kind === 'redefine' || node.kind === 'override')
        for (const child of node.children) this.#define(new Component(child, source), node.kind)
      else if (node.name) this.#define(new Component(node, source))
    }
  }

  #addReferenced(node: SchemaNode, from: Source): void {
    const namespace = node.kind === 'import' ? node.namespace : from.namespace
    let file: SchemaFile
    try {
      file = this.files.referenced(node.schemaLocation, from.file)
    } catch (error) {
      if (node.kind !== 'import') throw error
      this.#failedImports.set(namespace, error)
      return
    }
    if (this.#filesByNamespace.get(namespace)?.has(file)) return
    const document = readSchemaDocument(file)
    this.#add({ file, document, namespace: document.targetNamespace || namespace })
  }

  #define(component: Component, replacement?: 'redefine' | 'override'): void {
    const key = kindOf(component.node) + component.name
    if (replacement === 'redefine') component.original = this.#byName.get(key)
    if (replacement || !this.#byName.has(key)) this.#byName.set(key, component)
  }
}
