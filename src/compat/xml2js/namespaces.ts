// Resolves the namespace of each name, for the `xmlns` option.

import { XML_NAMESPACE } from '../../base/xml-name.js'

const XMLNS = 'http://www.w3.org/2000/xmlns/'

/** Namespace URIs by prefix. An element's bindings inherit from its parent's through the prototype. */
export type Bindings = Record<string, string | undefined>

export const PREDEFINED: Bindings = /* @__PURE__ */ Object.assign(Object.create(null), {
  xml: XML_NAMESPACE,
  xmlns: XMLNS,
})

/** An invalid use of a namespace prefix. The builder catches it and adds the element's path. */
export class BindingError extends Error {}

function split(name: string): [prefix: string, local: string] {
  if (!name.includes(':')) return ['', name]
  return name.split(':') as [string, string]
}

const splitAttribute = (name: string): [prefix: string, local: string] => (name === 'xmlns' ? [name, ''] : split(name))

/** Returns `outer` plus the element's own declarations. `attributes` alternates names and values. */
export function bindingsOf(outer: Bindings, attributes: readonly string[]): Bindings {
  let bindings = outer
  for (let at = 0; at < attributes.length; at += 2) {
    if (!attributes[at].startsWith('xmlns')) continue
    const [prefix, declared] = splitAttribute(attributes[at])
    if (prefix !== 'xmlns') continue
    if (declared in PREDEFINED && attributes[at + 1] !== PREDEFINED[declared])
      throw new BindingError(`the prefix ${declared} can only stand for ${PREDEFINED[declared]}`)
    if (bindings === outer) bindings = Object.create(outer)
    bindings[declared] = attributes[at + 1]
  }
  return bindings
}

function uriOf(bindings: Bindings, prefix: string): string {
  const uri = bindings[prefix] ?? ''
  if (prefix && !uri) throw new BindingError(`the prefix ${prefix} is not bound to a namespace`)
  return uri
}

export function describeElement(bindings: Bindings, name: string): { uri: string; local: string } {
  const [prefix, local] = split(name)
  return { uri: uriOf(bindings, prefix), local }
}

export function describeAttribute(bindings: Bindings, name: string, value: string): Record<string, string> {
  const [prefix, local] = splitAttribute(name)
  return { name, value, prefix, local, uri: prefix && uriOf(bindings, prefix) }
}
