// Writes the ordered form of `toJson`, which is a list of nodes.
import { describe, wrongType } from '../base/errors.js'
import { guardBlank, writableComment, writableInstructionData, writableName } from '../base/markup.js'
import { isPlainObject } from '../base/values.js'
import type { XmlWriter } from '../base/xml-writer.js'
import {
  type CdataNames,
  hasToJson,
  isScalar,
  isSpace,
  jsonValue,
  textOf,
  writeAttributes,
  writeCdata,
} from './write-values.js'

const ELEMENT_KEYS = ['name', 'attributes', 'children']

function checkKeys(writer: XmlWriter, node: Record<string, unknown>, known: readonly string[]): void {
  for (const key in node)
    if (!known.includes(key) && node[key] !== undefined)
      throw new TypeError(
        `${writer.place()}: the key ${describe(key)} would be lost, since this node takes only ${known.join(', ')}`,
      )
}

function writeCommentOrInstruction(writer: XmlWriter, node: Record<string, unknown>): void {
  const place = (): string => writer.place()
  const checked = (value: unknown): unknown => (typeof value === 'string' ? writer.checked(value) : value)
  if ('comment' in node) {
    checkKeys(writer, node, ['comment'])
    writer.markup(`<!--${writableComment(checked(jsonValue(node.comment)), place)}-->`)
    return
  }
  if (!('instruction' in node)) {
    const keys = Object.keys(node).map(describe).join(', ') || 'no key'
    throw new TypeError(`${place()}: expected a name, a comment or an instruction in a node, which has ${keys}`)
  }
  checkKeys(writer, node, ['instruction', 'data'])
  const target = writableName(node.instruction, place)
  if (target.toLowerCase() === 'xml')
    throw new TypeError(`${place()}: an instruction cannot be named ${describe(target)}`)
  const data = writableInstructionData(checked(jsonValue(node.data) ?? ''), place)
  writer.markup(`<?${target}${data && ` ${data}`}?>`)
}

const isElement = (node: unknown): node is Record<string, unknown> => isPlainObject(node) && 'name' in node

const isNonBlankText = (node: unknown): boolean =>
  node !== undefined &&
  !isPlainObject(node) &&
  isScalar(node) &&
  (typeof node !== 'string' || (node !== '' && !isSpace(node)))

/** Finds white space that a parser would drop as indentation, or -1. Escaping it makes all its siblings count too. */
function findDroppableSpace(nodes: readonly unknown[]): number {
  if (nodes.some(isNonBlankText)) return -1
  const [first, last] = [nodes.findIndex(isElement), nodes.findLastIndex(isElement)]
  return nodes.findIndex(
    (node, at) => typeof node === 'string' && node !== '' && (at < first || at > last || node.includes('\n')),
  )
}

/** Whether the element has no text but white space, and its content starts and ends with a line break. */
function isOnOwnLines(node: unknown): node is { children: unknown[] } {
  const children = isElement(node) && node.children
  if (!Array.isArray(children) || children.length < 3 || children.some(isNonBlankText)) return false
  return [children[0], children.at(-1)].every((end) => typeof end === 'string' && end.includes('\n'))
}

/** Whether `root` still has its file's indentation (from `whitespace: 'preserve'`), which is written unescaped. */
function isLaidOut(root: unknown): boolean {
  if (!isOnOwnLines(root)) return false
  const { children } = root
  return (
    (/\n[ \t]+$/.test(children[0] as string) && (children.at(-1) as string).endsWith('\n')) ||
    children.some(isOnOwnLines)
  )
}

interface TextStyle {
  readonly cdata: CdataNames | undefined
  readonly isLaidOut: boolean
  readonly preservesSpace: boolean
}

function styleIn(attributes: unknown, outer: TextStyle): TextStyle {
  const space = (attributes as Record<string, unknown> | undefined)?.['xml:space']
  return space === 'preserve' || space === 'default' ? { ...outer, preservesSpace: space === 'preserve' } : outer
}

function writeElement(writer: XmlWriter, node: Record<string, unknown>, style: TextStyle): void {
  const name = typeof node.name === 'string' ? node.name : writableName(node.name, writer.place())
  writer.startElement(name)
  writer.checkDepth()
  checkKeys(writer, node, ELEMENT_KEYS)
  const { children = [] } = node
  if (!Array.isArray(children)) throw wrongType(`the children of ${writer.place()}`, 'an array', children)
  const attributes = jsonValue(node.attributes)
  writeAttributes(writer, attributes)
  writeNodes(writer, children, styleIn(attributes, style), style.cdata?.has(name) === true)
  writer.endElement()
}

function writeNodes(writer: XmlWriter, given: readonly unknown[], style: TextStyle, asCdata: boolean): void {
  const nodes = given.some(hasToJson) ? given.map(jsonValue) : given
  const isTop = writer.depth === 0
  const keepsSpace = isTop || ((style.isLaidOut || style.preservesSpace) && !nodes.every(isScalar))
  // Most lists have no white space, so the search waits for the first.
  let guarded = keepsSpace ? -1 : undefined
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at]
    if (node === undefined) continue
    if (isPlainObject(node)) {
      if ('name' in node) writeElement(writer, node, style)
      else writeCommentOrInstruction(writer, node)
      continue
    }
    const text = textOf(writer, node)
    if (asCdata) {
      writeCdata(writer, text)
    } else if (isSpace(text)) {
      guarded ??= findDroppableSpace(nodes)
      writer.markup(at === guarded ? guardBlank(text) : text)
    } else {
      writer.text(text)
      if (isTop && text !== '') throw new TypeError(`json: the text ${describe(node)} is outside any element`)
    }
  }
}

export function writeOrdered(writer: XmlWriter, nodes: readonly unknown[], cdata: CdataNames | undefined): void {
  writeNodes(writer, nodes, { cdata, isLaidOut: nodes.some(isLaidOut), preservesSpace: false }, false)
}
