// Creates the element or attribute that the last step of a path names, wherever it is missing.

import { describe, templateError } from '../base/errors.js'
import type { ReadOptions } from '../options/types.js'
import { parseXPath } from '../template/xpath-syntax.js'
import type { XmlDocument } from './document.js'
import type { XmlNode } from './node.js'

export interface CreatePath {
  /** The XPath of the parent elements, which is every step but the last. */
  readonly parentPath: string
  readonly name: string
  readonly isAttribute: boolean
}

/** Returns `undefined` unless the path is a parent path followed by `/name` or `/@name`. */
export function parseCreatePath(xpath: string): CreatePath | undefined {
  const path = parseXPath(xpath)
  const last = path.kind === 'path' ? path.steps.at(-1) : undefined
  if (!last || last.isDeep || last.predicates.length > 0 || /[*(]/.test(last.test)) return undefined
  const parentPath = xpath.slice(0, last.start).trim().slice(0, -1)
  if (!parentPath || (last.axis !== 'child' && last.axis !== 'attribute')) return undefined
  return { parentPath, name: last.test, isAttribute: last.axis === 'attribute' }
}

export function requireCreatePath(xpath: string): CreatePath {
  const createPath = parseCreatePath(xpath)
  if (createPath) return createPath
  const expected = 'a path that ends in /name or /@name below an element'
  throw templateError('', `the create option needs ${expected}, not ${describe(xpath)}`)
}

export const parentsLacking = (document: XmlDocument, { parentPath, name, isAttribute }: CreatePath): XmlNode[] =>
  document.selectAll(`(${parentPath})/self::*[not(${isAttribute ? '@' : ''}${name})]`)

/** Maps each prefix in scope at `element` to its URI, with the nearest declaration first. */
function prefixesAt(element: XmlNode): Map<string, string> {
  const prefixes = new Map([['xml', 'http://www.w3.org/XML/1998/namespace']])
  for (let node: XmlNode | null = element; node; node = node.parent)
    for (const [name, uri] of Object.entries(node.attributes))
      if (/^xmlns(:|$)/.test(name) && !prefixes.has(name.slice(6))) prefixes.set(name.slice(6), uri)
  return prefixes
}

/** Returns the qualified name to write in `parent`, and any namespace declaration that the name needs. */
function nameIn(
  parent: XmlNode,
  { name, isAttribute }: CreatePath,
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
    throw new Error(
      `the prefix of ${describe(name)} is not declared on line ${parent.line}; give its URI in namespaces`,
    )
  }
  const [own] = [...known].find(([each, bound]) => bound === uri && (each || !isAttribute)) ?? []
  if (own !== undefined) return [own ? `${own}:${local}` : local, {}]
  // An attribute's prefix is declared on the parent, so reusing a prefix would change what other names mean.
  let free = prefix
  for (let number = 2; isAttribute && known.has(free); number++) free = prefix + number
  return [free ? `${free}:${local}` : local, { [free ? `xmlns:${free}` : 'xmlns']: uri }]
}

export function create(
  parent: XmlNode,
  createPath: CreatePath,
  value: string,
  namespaces: ReadOptions['namespaces'],
): void {
  const [name, declaration] = nameIn(parent, createPath, namespaces)
  if (!createPath.isAttribute) parent.append(name, declaration, value)
  else for (const [each, text] of Object.entries({ ...declaration, [name]: value })) parent.setAttr(each, text)
}
