// Creates the element or attribute that the last step of a path names, wherever it is missing.

import { describe, templateError } from '../base/errors.js'
import type { ReadOptions } from '../options/types.js'
import { parseXPath } from '../template/xpath-syntax.js'
import type { XmlDocument } from './document.js'
import type { XmlNode } from './node.js'
import { nameIn } from './prefixes.js'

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
