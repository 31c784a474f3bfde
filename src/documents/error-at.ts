import { LocatedError } from '../base/located-error.js'
import type { XmlNode } from './node.js'

/** Returns an error at the place of `node`. A new node has none, so it takes that of its parent. */
export function errorAt(node: XmlNode, message: string): Error {
  const { line, column } = node.line === null ? (node.parent ?? node) : node
  return line === null ? new Error(message) : new LocatedError(message, line, column as number)
}
