// `set --create`: adds what the last step of a path names, wherever that is missing.

import { describe, templateError } from '../base/errors.js'
import type { ReadOptions } from '../options/types.js'
import { parseXPath } from '../template/xpath-syntax.js'
import type { XmlDocument } from './document.js'
import type { XmlNode } from './node.js'

export interface Creation {
  /** The steps before the last. */
  readonly holders: string
  readonly name: string
  readonly isAttribute: boolean
}

/** `undefined` unless the last step is a plain name, right below the nodes of other steps. */
export function creationIn(xpath: string): Creation | undefined {
  const path = parseXPath(xpath)
  const last = path.kind === 'path' ? path.steps.at(-1) : undefined
  if (!last || last.isDeep || last.predicates.length > 0 || /[*(]/.test(last.test)) return undefined
  const holders = xpath.slice(0, last.start).trim().slice(0, -1)
  if (!holders || (last.axis !== 'child' && last.axis !== 'attribute')) return undefined
  return { holders, name: last.test, isAttribute: last.axis === 'attribute' }
}

export function checkedCreationIn(xpath: string): Creation {
  const creation = creationIn(xpath)
  if (creation) return creation
  throw templateError('', `--create needs a path that ends in /name or /@name below an element, not ${describe(xpath)}`)
}

const stepOf = ({ name, isAttribute }: Creation): string => (isAttribute ? `@${name}` : name)

export const holdersLacking = (document: XmlDocument, creation: Creation): XmlNode[] =>
  document.selectAll(`(${creation.holders})/self::*[not(${stepOf(creation)})]`)

/** The URI of each prefix that `element` can use, the nearest first. */
function prefixesAt(element: XmlNode): Map<string, string> {
  const prefixes = new Map([['xml', 'http://www.w3.org/XML/1998/namespace']])
  for (let node: XmlNode | null = element; node; node = node.parent)
    for (const [name, uri] of Object.entries(node.attributes))
      if (/^xmlns(:|$)/.test(name) && !prefixes.has(name.slice(6))) prefixes.set(name.slice(6), uri)
  return prefixes
}

/** The name to write in `holder`, and any declaration that it needs. */
function nameIn(
  holder: XmlNode,
  { name, isAttribute }: Creation,
  namespaces: ReadOptions['namespaces'],
): [name: string, declaration: Record<string, string>] {
  const [prefix, local] = name.includes(':') ? name.split(':') : ['', name]
  if (isAttribute && (prefix === 'xmlns' || !prefix)) return [name, {}]
  // With no prefix to go by, an element is taken to be in its parent's namespace.
  if (namespaces === 'ignore' && !prefix) return [holder.name.replace(/[^:]*$/, () => local), {}]
  const uri = typeof namespaces === 'object' && Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : undefined
  if (uri === undefined && !prefix) return [name, {}]
  const known = prefixesAt(holder)
  if (uri === undefined) {
    if (known.has(prefix)) return [name, {}]
    throw new Error(`the prefix of ${describe(name)} is not declared on line ${holder.line}; give its URI with --ns`)
  }
  const [own] = [...known].find(([each, bound]) => bound === uri && (each || !isAttribute)) ?? []
  if (own !== undefined) return [own ? `${own}:${local}` : local, {}]
  // On the holder, a declaration would change what other names mean.
  let free = prefix
  for (let number = 2; isAttribute && known.has(free); number++) free = prefix + number
  return [free ? `${free}:${local}` : local, { [free ? `xmlns:${free}` : 'xmlns']: uri }]
}

export function create(
  holder: XmlNode,
  creation: Creation,
  value: string,
  namespaces: ReadOptions['namespaces'],
): void {
  const [name, declaration] = nameIn(holder, creation, namespaces)
  if (!creation.isAttribute) holder.append(name, declaration, value)
  else for (const [each, text] of Object.entries({ ...declaration, [name]: value })) holder.setAttr(each, text)
}
