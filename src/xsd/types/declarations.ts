// Finds the declaration of each element and attribute that an input has, from its root downwards.
import { printable, quoted } from '../../base/printable.js'
import type { Conversion, Declaration, Schema } from '../../explore/typing.js'
import { SchemaFiles } from '../schema-files.js'
import { ANY_TYPE } from './built-in-types.js'
import { type Component, Components } from './components.js'
import { localNameOf, namespaceOf } from './schema-nodes.js'
import { type TypeDefinition, TypeDefinitions, wildcardAllows } from './type-definition.js'

interface Context {
  readonly fileName: string
  readonly components: Components
  readonly types: TypeDefinitions
  readonly ignoresNamespaces: boolean
  /** The namespace of the input that stands for the schema's target namespace, if they differ. */
  readonly alias?: string
}

/** `component` is `undefined` if the schema has no declaration of the node. */
interface Found {
  readonly component?: Component | undefined
  readonly repeats?: boolean | undefined
  /** Whether the node's children may be top-level elements, although it has no type that says so. */
  readonly isLax?: boolean
}

const inNamespace = (uri: string): string => (uri ? `in the namespace ${quoted(uri, 200)}` : 'in no namespace')

/** Returns a top-level element and the heads of its substitution groups, nearest first. */
function withHeads(components: Components, element: Component | undefined): Component[] {
  const all = new Set(element && [element])
  for (const member of all) {
    const head = member.node.substitutionGroup && components.follow('element', member.node.substitutionGroup, member)
    if (head) all.add(head)
  }
  return [...all]
}

class NodeDeclaration implements Declaration {
  readonly content: Declaration['content']
  readonly conversion: Conversion | undefined
  readonly repeats: boolean | undefined
  readonly isNillable: boolean
  readonly allowsAttributes: boolean
  /** The type that xsi:type names, if any, and then the declared type. */
  readonly #types: TypeDefinition[]
  readonly #isLax: boolean
  readonly #isDescribed: boolean
  readonly #lookedUp = new Map<string, NodeDeclaration>()

  constructor(
    private readonly context: Context,
    private readonly parent: NodeDeclaration | undefined,
    readonly name: string,
    { component, repeats, isLax = false }: Found,
    xsiType = '',
  ) {
    const { components, types } = context
    const stated = withHeads(components, component).reduce<TypeDefinition | undefined>(
      (type, each) => type ?? types.statedBy(each),
      undefined,
    )
    const declared = stated ?? types.of(ANY_TYPE)
    const named =
      (component || isLax) && xsiType
        ? this.#names(xsiType)
            .map((each) => components.find('type', each))
            .find(Boolean)
        : undefined
    const actual = named ? types.of(named) : declared
    this.#types = [...new Set([actual, declared])]
    this.#isDescribed = Boolean(component ?? named)
    this.#isLax = actual.content === 'any' && (isLax || this.#isDescribed)
    this.content = actual.content
    // The next batch may have another xsi:type, so the value keeps the declared type.
    this.conversion = declared.conversion
    this.repeats = repeats
    this.isNillable = component?.node.nillable ?? false
    this.allowsAttributes = actual.attributes.size + actual.attributeWildcards.length > 0
  }

  declares(localName: string, isAttribute: boolean): boolean {
    const [type] = this.#types
    if (isAttribute) return type.attributes.has(`{}${localName}`)
    return type.match((particle) => localNameOf(particle.name) === localName).maxOccurs > 0
  }

  element(name: string, xsiType: string): Declaration {
    return this.#once(`${name} ${xsiType}`, () => {
      if (this.parent) return new NodeDeclaration(this.context, this, name, this.#findElement(name), xsiType)
      return this.#root(name, xsiType)
    })
  }

  attribute(name: string): Declaration {
    return this.#once(
      `@${name}`,
      () => new NodeDeclaration(this.context, this, name, { component: this.#findAttribute(name) }),
    )
  }

  whyUndescribed(): string | undefined {
    if (this.#describesAnything()) return undefined
    let outermost: NodeDeclaration = this
    while (outermost.parent?.parent && !outermost.parent.#isDescribed) outermost = outermost.parent
    const { fileName, components } = this.context
    const { name, parent } = outermost
    const node = `${quoted(localNameOf(name))} ${inNamespace(namespaceOf(name))}`
    if (parent?.parent)
      return `${fileName} does not describe ${node} inside ${quoted(localNameOf(parent.name))}, so its values are text`
    const isElsewhere = components.find('element', `{${components.targetNamespace}}${localNameOf(name)}`)
    const hint = isElsewhere
      ? `; it has one ${inNamespace(components.targetNamespace)}, which --ignore-ns would use`
      : ''
    return `${fileName} does not describe the root ${node}, so its values are text${hint}`
  }

  #describesAnything(): boolean {
    const waiting: NodeDeclaration[] = [this]
    for (const each of waiting) {
      if (each.#isDescribed) return true
      for (const inner of each.#lookedUp.values()) waiting.push(inner)
    }
    return false
  }

  #once(key: string, find: () => NodeDeclaration): NodeDeclaration {
    const declaration = this.#lookedUp.get(key) ?? find()
    this.#lookedUp.set(key, declaration)
    return declaration
  }

  /** Feeds often leave out the namespace of their schema, as DMARC reports and Maven's POMs do. */
  #root(name: string, xsiType: string): NodeDeclaration {
    const { components, ignoresNamespaces } = this.context
    const [exact, alias] = [components.find('element', name), namespaceOf(name)]
    const mayBeAliased = !exact && (alias === '' || ignoresNamespaces)
    const aliased = mayBeAliased
      ? components.find('element', `{${components.targetNamespace}}${localNameOf(name)}`)
      : undefined
    const context = aliased ? { ...this.context, alias } : this.context
    return new NodeDeclaration(context, this, name, { component: exact ?? aliased, isLax: true }, xsiType)
  }

  /** Returns the names in the schema that a name in the input may stand for. */
  #names(name: string): string[] {
    const { alias, components } = this.context
    if (namespaceOf(name) !== alias) return [name]
    return [components.targetNamespace, ''].map((uri) => `{${uri}}${localNameOf(name)}`)
  }

  #findElement(written: string): Found {
    const { components } = this.context
    const names = this.#names(written)
    const global = names.map((name) => components.find('element', name)).find(Boolean)
    if (this.#isLax) return { component: global, isLax: true }
    const heads = withHeads(components, global).map(({ name }) => name)
    const isNamed = ({ node, name }: Component): boolean =>
      node.kind === 'element' && (names.includes(name) || (node.ref !== '' && heads.includes(name)))
    // A restriction may allow once what the declared type allows more often, and the next batch may not use it.
    const matches = this.#types.map((type) => type.match(isNamed))
    const [{ particle }] = matches
    if (particle) {
      const component = particle.node.ref
        ? (global ?? components.follow('element', particle.node.ref, particle))
        : particle
      return { component, repeats: matches.some(({ maxOccurs }) => maxOccurs > 1) }
    }
    const wildcard = this.#types[0].match((each) => each.node.kind === 'any' && wildcardAllows(each, names[0]))
    if (!wildcard.particle || wildcard.particle.node.processContents === 'skip') return {}
    return { component: global, repeats: global && wildcard.maxOccurs > 1, isLax: true }
  }

  #findAttribute(name: string): Component | undefined {
    const [{ components }, [{ attributes, attributeWildcards }]] = [this.context, this.#types]
    const own = attributes.get(name)
    if (own) return own.node.ref ? components.follow('attribute', own.node.ref, own) : own
    const isChecked = attributeWildcards.some(
      (each) => each.node.processContents !== 'skip' && wildcardAllows(each, name),
    )
    return isChecked || this.#isLax ? components.find('attribute', name) : undefined
  }
}

/** Reads the schema at `path`, with the files that it names. */
export function readSchemaTypes(path: string, ignoresNamespaces: boolean, files = new SchemaFiles()): Schema {
  const [components, fileName] = [new Components(files, files.main(path)), printable(path, 200)]
  const context = { fileName, components, types: new TypeDefinitions(components), ignoresNamespaces }
  return { name: fileName, document: new NodeDeclaration(context, undefined, '', {}) }
}
