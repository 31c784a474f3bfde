// Chooses the prefix with which a new name is written at a place in a document.

import { describe } from '../base/errors.js'
import { XML_NAMESPACE } from '../base/xml-name.js'
import type { ReadOptions } from '../options/types.js'
import type { XmlNode } from './node.js'

export const undeclaredPrefix = (name: string, { line }: XmlNode): Error =>
  new Error(`the prefix of ${describe(name)} is not declared on line ${line}; give its URI in namespaces`)

/** Maps each prefix in scope at `element` to its URI, with the nearest declaration first. */
export function prefixesAt(element: XmlNode | null): Map<string, string> {
  const prefixes = new Map([['xml', XML_NAMESPACE]])
  for (let node = element; node; node = node.parent)
    for (const [name, uri] of Object.entries(node.attributes))
      if (/^xmlns(:|$)/.test(name) && !prefixes.has(name.slice(6))) prefixes.set(name.slice(6), uri)
  return prefixes
}

/** Returns the qualified name to write in `parent`, and any namespace declaration that the name needs. */
export function nameIn(
  parent: XmlNode,
  { name, isAttribute }: { readonly name: string; readonly isAttribute: boolean },
  namespaces: ReadOptions['namespaces'],
): [name: string, declaration: Record<string, string>] {
  const [prefix, local] = name.includes(':') ? name.split(':') : ['', name]
  if (isAttribute && (prefix === 'xmlns' || !prefix)) return [name, {}]
  // When namespaces are ignored, an element with no prefix is put in its parent's namespace.
  if (namespaces === 'ignore' && !prefix) return [parent.name.replace(/[^:]*$/, () => local), {}]
  const uri = typeof namespaces === 'object' && Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : undefined
  if (uri === undefined && !prefix) return [name, {}]
  const known = prefixesAt(parent)
  if (uri === undefined) {
    if (known.has(prefix)) return [name, {}]
    throw undeclaredPrefix(name, parent)
  }
  const [own] = [...known].find(([each, bound]) => bound === uri && (each || !isAttribute)) ?? []
  if (own !== undefined) return [own ? `${own}:${local}` : local, {}]
  // An attribute's prefix is declared on the parent, so reusing a prefix would change what other names mean.
  let free = prefix
  for (let number = 2; isAttribute && known.has(free); number++) free = prefix + number
  return [free ? `${free}:${local}` : local, { [free ? `xmlns:${free}` : 'xmlns']: uri }]
}
