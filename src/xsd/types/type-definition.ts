// Works out what a type allows: its value, its attributes, and how often each child may come.
import { quoted } from '../../base/printable.js'
import type { Conversion, Declaration } from '../../explore/typing.js'
import { ANY_TYPE, BUILT_IN_TYPES } from './built-in-types.js'
import type { Component, Components } from './components.js'
import { namespaceOf } from './schema-nodes.js'

/** The first particle that passed a test, and the most elements that such particles may match in one parent. */
export interface Match {
  readonly particle: Component | undefined
  readonly maxOccurs: number
}

const NO_MATCH: Match = { particle: undefined, maxOccurs: 0 }

function maxOccursOf(particle: Component): number {
  const { maxOccurs } = particle.node
  if (!/^(\+?\d+|unbounded|)$/.test(maxOccurs))
    throw particle.error(`has the maxOccurs ${quoted(maxOccurs)}, which is neither a count nor "unbounded"`)
  // Only 0, 1 and more matter, and a finite count can be multiplied by 0.
  return maxOccurs === 'unbounded' ? 2 : Math.min(2, Number(maxOccurs || 1))
}

export function wildcardAllows({ node, source }: Component, name: string): boolean {
  const namespace = namespaceOf(name)
  if (node.namespace === '' || node.namespace === '##any') return true
  if (node.namespace === '##other') return namespace !== '' && namespace !== source.namespace
  const uriOf = (token: string): string =>
    token === '##local' ? '' : token === '##targetNamespace' ? source.namespace : token
  return node.namespace.split(' ').map(uriOf).includes(namespace)
}

export class TypeDefinition {
  readonly content: Declaration['content']
  readonly conversion: Conversion | undefined
  readonly attributes = new Map<string, Component>()
  readonly attributeWildcards: Component[] = []
  /** The components whose children are the particles: this type's own, and those of the types that it extends. */
  readonly #models: Component[] = []

  /** `definition` is a component, or the name of a type that is built in or that the schema has no file for. */
  constructor(
    private readonly components: Components,
    definition: Component | string,
    base?: TypeDefinition,
  ) {
    if (typeof definition === 'string') {
      this.content = definition !== ANY_TYPE && BUILT_IN_TYPES.has(definition) ? 'simple' : 'any'
      this.conversion = BUILT_IN_TYPES.get(definition)
      return
    }
    const content = definition.child('simpleContent', 'complexContent')
    const body = content?.child('extension', 'restriction') ?? definition
    const extended = body.node.kind === 'extension' ? base : undefined
    for (const [name, attribute] of base?.attributes ?? []) this.attributes.set(name, attribute)
    this.attributeWildcards.push(...(extended?.attributeWildcards ?? []))
    this.#addAttributes(body, new Set())
    this.#models.push(...(extended ? extended.#models : []), body)

    const isMixed = definition.node.mixed || content?.node.mixed || extended?.content === 'mixed'
    const isSimple = definition.node.kind === 'simpleType' || content?.node.kind === 'simpleContent'
    if (this.match(() => true).particle) this.content = isMixed || extended?.content === 'simple' ? 'mixed' : 'elements'
    else this.content = isSimple || isMixed ? 'simple' : (extended?.content ?? 'empty')
    this.conversion = this.content === 'simple' ? base?.conversion : undefined
  }

  /** `test` is given each `xs:element` and `xs:any` of the content model. */
  match(test: (particle: Component) => boolean): Match {
    // A group that is used in many places is visited once. Its entry is `undefined` during the visit.
    const groups = new Map<Component, Match | undefined>()
    const combine = (parts: readonly Component[], isChoice: boolean): Match =>
      parts.map(visit).reduce(
        (all, next) => ({
          particle: all.particle ?? next.particle,
          maxOccurs: isChoice ? Math.max(all.maxOccurs, next.maxOccurs) : all.maxOccurs + next.maxOccurs,
        }),
        NO_MATCH,
      )
    const once = (particle: Component): Match => {
      const { kind, ref } = particle.node
      if (kind === 'element' || kind === 'any') return test(particle) ? { particle, maxOccurs: 1 } : NO_MATCH
      if (!ref) return combine(particle.children, kind === 'choice')
      const group = kind === 'group' && this.components.follow(kind, ref, particle)
      if (!group) return NO_MATCH
      if (!groups.has(group)) groups.set(group, undefined).set(group, visit(group))
      const match = groups.get(group)
      if (!match) throw group.error('contains itself')
      return match
    }
    function visit(particle: Component): Match {
      const times = maxOccursOf(particle)
      const match = times === 0 ? NO_MATCH : once(particle)
      return { particle: match.particle, maxOccurs: Math.min(2, match.maxOccurs * times) }
    }
    return combine(this.#models, false)
  }

  #addAttributes(parent: Component, seen: Set<Component>): void {
    for (const child of parent.children) {
      const { kind, ref, use } = child.node
      if (kind === 'anyAttribute') this.attributeWildcards.push(child)
      else if (kind === 'attribute' && use === 'prohibited') this.attributes.delete(child.name)
      else if (kind === 'attribute') this.attributes.set(child.name, child)
      const group = kind === 'attributeGroup' && this.components.follow(kind, ref, child)
      if (group && !seen.has(group)) this.#addAttributes(group, seen.add(group))
    }
  }
}

/** Builds each type when the input first needs it. */
export class TypeDefinitions {
  /** The entry of a type is `undefined` while its base is built. */
  readonly #built = new Map<Component | string, TypeDefinition | undefined>()

  constructor(private readonly components: Components) {}

  /** Returns the type of an element or attribute, or the base of a derivation, if `holder` states one. */
  statedBy(holder: Component): TypeDefinition | undefined {
    const [inline, { type }] = [holder.child('simpleType', 'complexType'), holder.node]
    if (type) return this.of(this.components.follow('type', type, holder) ?? holder.resolve(type))
    return inline && this.of(inline)
  }

  of(definition: Component | string): TypeDefinition {
    if (!this.#built.has(definition)) this.#built.set(definition, undefined).set(definition, this.#build(definition))
    const type = this.#built.get(definition)
    if (!type) throw (definition as Component).error('is derived from itself')
    return type
  }

  #build(definition: Component | string): TypeDefinition {
    if (typeof definition === 'string') return new TypeDefinition(this.components, definition)
    // A list or a union has no base, so it is text.
    const derivation = (definition.child('simpleContent', 'complexContent') ?? definition).child(
      'extension',
      'restriction',
    )
    return new TypeDefinition(this.components, definition, derivation && this.statedBy(derivation))
  }
}
