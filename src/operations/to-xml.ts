import { Indent } from '../base/abi.js'
import { describe, wrongType, XmlError } from '../base/errors.js'
import {
  escaped,
  escapeText,
  guardBlank,
  isBlank,
  quoteValue,
  writableComment,
  writableInstructionData,
  writableName,
  writableText,
} from '../base/markup.js'
import { isPlainObject } from '../base/values.js'
import { runJob } from '../engine/job.js'
import { booleanOption, listOption, textOption } from '../options/checks.js'
import { readLayout } from '../options/layout.js'
import { checkOptions } from '../options/names.js'
import type { ToXmlOptions } from '../options/types.js'
import { formatJob, prettyPrintSync } from './pretty-print.js'

/** This is about twice the default `maxDepth`, and fits well within the call stack. */
const MAX_DEPTH = 2000

const isDate = (value: unknown): value is Date =>
  typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]'
const isScalar = (value: unknown): boolean => typeof value !== 'object' || isDate(value)

function textOf(value: unknown, place: string): string {
  if (!isDate(value)) return writableText(value, place)
  if (Number.isNaN(value.getTime())) throw new TypeError(`${place}: the date is invalid`)
  return value.toISOString()
}

function writeText(value: unknown, place: string, asCdata = false): string {
  const text = textOf(value, place)
  if (!asCdata) return escapeText(text)
  // A CDATA section cannot hold "]]>" or a carriage return.
  return text
    .replace(/[^\r]+/g, (part) => `<![CDATA[${part.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`)
    .replace(/\r/g, escaped)
}

/** The names of the elements whose text is written as CDATA. */
type CdataNames = ReadonlySet<string>

function checkKeys(node: Record<string, unknown>, known: readonly string[], place: string): void {
  for (const key in node)
    if (!known.includes(key) && node[key] !== undefined)
      throw new TypeError(
        `${place}: the key ${describe(key)} would be lost, since this node takes only ${known.join(', ')}`,
      )
}

function writeAttributes(attributes: unknown, place: string): string {
  if (attributes === undefined) return ''
  if (!isPlainObject(attributes)) throw wrongType(`the attributes of ${place}`, 'a plain object', attributes)
  let text = ''
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === null) continue
    text += ` ${writableName(name, place)}=${quoteValue(textOf(value, `${place}/@${name}`))}`
  }
  return text
}

/** `onlyText` avoids scanning content with markup, which would make V8 flatten the string at every level. */
function writeElement(name: string, attributes: string, content: string, onlyText: boolean): string {
  if (content === '') return `<${name}${attributes}/>`
  return `<${name}${attributes}>${onlyText ? guardBlank(content) : content}</${name}>`
}

function checkDepth(depth: number, place: string): void {
  if (depth > MAX_DEPTH)
    throw new RangeError(`${place.slice(0, 80)}...: nested more than ${MAX_DEPTH} deep, or contains itself`)
}

function writeChildren(object: Record<string, unknown>, place: string, depth: number, cdata: CdataNames): string {
  checkDepth(depth, place)
  let text = ''
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined || (depth > 0 && (key === '$' || (key === '_text' && (value === null || isScalar(value))))))
      continue
    const name = writableName(key, place || 'json')
    const here = `${place}/${name}`
    for (const item of Array.isArray(value) ? value : [value]) {
      if (item === undefined) continue
      if (!isPlainObject(item)) {
        text += writeElement(name, '', writeText(item ?? '', here, cdata.has(name)), true)
        continue
      }
      const own = isScalar(item._text) ? writeText(item._text ?? '', here, cdata.has(name)) : ''
      const children = writeChildren(item, here, depth + 1, cdata)
      text += writeElement(name, writeAttributes(item.$, here), own + children, children === '')
    }
  }
  return text
}

function writeLeaf(node: unknown, place: string, asCdata: boolean): string {
  if (!isPlainObject(node)) return writeText(node, place, asCdata)
  if ('comment' in node) {
    checkKeys(node, ['comment'], place)
    return `<!--${writableComment(node.comment, place)}-->`
  }
  if (!('instruction' in node)) {
    const keys = Object.keys(node).map(describe).join(', ') || 'no key'
    throw new TypeError(`${place}: expected a name, a comment or an instruction in a node, which has ${keys}`)
  }
  checkKeys(node, ['instruction', 'data'], place)
  const target = writableName(node.instruction, place)
  if (target.toLowerCase() === 'xml')
    throw new TypeError(`${place}: an instruction cannot be named ${describe(target)}`)
  const data = writableInstructionData(node.data ?? '', place)
  return `<?${target}${data && ` ${data}`}?>`
}

const isElement = (node: unknown): node is Record<string, unknown> => isPlainObject(node) && 'name' in node

const isNonBlankText = (node: unknown): boolean =>
  node !== undefined && isScalar(node) && (typeof node !== 'string' || !/^[ \t\n]*$/.test(node))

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
  readonly cdata: CdataNames
  readonly isLaidOut: boolean
  readonly preservesSpace: boolean
}

function styleIn(attributes: unknown, outer: TextStyle): TextStyle {
  const space = (attributes as Record<string, unknown> | undefined)?.['xml:space']
  return space === 'preserve' || space === 'default' ? { ...outer, preservesSpace: space === 'preserve' } : outer
}

function writeOrdered(nodes: unknown[], place: string, depth: number, style: TextStyle, asCdata = false): string {
  checkDepth(depth, place)
  const guarded = depth === 0 || asCdata || style.isLaidOut || style.preservesSpace ? -1 : findDroppableSpace(nodes)
  let text = ''
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at]
    if (node === undefined) continue
    if (!isElement(node)) {
      const leaf = writeLeaf(node, place || 'json', asCdata)
      if (depth === 0 && isScalar(node) && !isBlank(leaf))
        throw new TypeError(`json: the text ${describe(node)} is outside any element`)
      text += at === guarded ? guardBlank(leaf) : leaf
      continue
    }
    const name = writableName(node.name, place || 'json')
    const here = `${place}/${name}`
    checkKeys(node, ['name', 'attributes', 'children'], here)
    const { children = [] } = node
    if (!Array.isArray(children)) throw wrongType(`the children of ${here}`, 'an array', children)
    const attributes = writeAttributes(node.attributes, here)
    const content = writeOrdered(children, here, depth + 1, styleIn(node.attributes, style), style.cdata.has(name))
    text += writeElement(name, attributes, content, children.every(isScalar))
  }
  return text
}

/** Builds the DOCTYPE, and parses it to check that `given` is well-formed and does not close it early. */
function doctypeOf(given: unknown): string {
  const markup = `<!DOCTYPE ${writableText(textOption('doctype', given), 'doctype')}>`
  try {
    const rest = prettyPrintSync(`${markup}<a/>`, { strict: true, minify: true, omit: ['doctype'] })
    if (rest.startsWith('<a')) return markup
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
  }
  throw new TypeError(
    `doctype must be what stands between "<!DOCTYPE " and ">", such as "html", not ${describe(given)}`,
  )
}

function countRoots(json: object): number {
  if (Array.isArray(json)) return json.filter(isElement).length
  return Object.values(json)
    .flat()
    .filter((value) => value !== undefined).length
}

/** Writes a result of `toJson`, ordered or not, as XML. It adds no white space unless an option asks for it. */
export function toXml(json: object, options: ToXmlOptions = {}): string {
  checkOptions(options)
  const layout = readLayout({ ...options, omit: undefined }, true)
  if (!Array.isArray(json) && !isPlainObject(json)) throw wrongType('json', 'a plain object or an array of nodes', json)
  const prolog =
    (booleanOption('declaration', options.declaration, false) ? '<?xml version="1.0" encoding="UTF-8"?>' : '') +
    (options.doctype === undefined ? '' : doctypeOf(options.doctype))
  const cdata = new Set(listOption('cdata', options.cdata).map((name) => writableName(name, 'cdata')))
  const content = Array.isArray(json)
    ? writeOrdered(json, '', 0, { cdata, isLaidOut: json.some(isLaidOut), preservesSpace: false })
    : writeChildren(json, '', 0, cdata)
  const roots = countRoots(json)
  if (roots === 0) throw new TypeError('json holds no element')
  if (roots > 1 && prolog)
    throw new TypeError(`json holds ${roots} top elements, but a document with a declaration or doctype has one`)
  if (layout.indent === Indent.none && options.emptyTags === undefined && options.lineEnd === undefined)
    return prolog + content
  const job = formatJob({ limits: { maxDepth: Infinity, maxBytes: Infinity } })
  return runJob({ ...job, layout }, prolog + content).string()
}
