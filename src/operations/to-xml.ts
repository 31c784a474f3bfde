import { describe, wrongType } from '../base/errors.js'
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
import { booleanOption, checkObject, listOption } from '../options/checks.js'
import { readLayout } from '../options/settings.js'
import type { ToXmlOptions } from '../options/types.js'
import { prettyPrintSync } from './pretty-print.js'

/** About twice the default `maxDepth`, and well within the call stack. */
const DEEPEST = 2000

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
  // A section can hold neither its own end nor a carriage return.
  return text
    .replace(/[^\r]+/g, (part) => `<![CDATA[${part.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`)
    .replace(/\r/g, escaped)
}

/** The names of the elements whose text is written as CDATA. */
type Sections = ReadonlySet<string>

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

/** `onlyText` spares looking through markup, which would flatten its string at every level. */
function writeElement(name: string, attributes: string, content: string, onlyText: boolean): string {
  if (content === '') return `<${name}${attributes}/>`
  return `<${name}${attributes}>${onlyText ? guardBlank(content) : content}</${name}>`
}

function checkDepth(depth: number, place: string): void {
  if (depth > DEEPEST)
    throw new RangeError(`${place.slice(0, 80)}...: nested more than ${DEEPEST} deep, or contains itself`)
}

function writeChildren(object: Record<string, unknown>, place: string, depth: number, cdata: Sections): string {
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
  if ('comment' in node) return `<!--${writableComment(node.comment, place)}-->`
  if (!('instruction' in node)) throw new TypeError(`${place}: expected a name, a comment or an instruction in a node`)
  const target = writableName(node.instruction, place)
  if (target.toLowerCase() === 'xml')
    throw new TypeError(`${place}: an instruction cannot be named ${describe(target)}`)
  const data = writableInstructionData(node.data ?? '', place)
  return `<?${target}${data && ` ${data}`}?>`
}

const isElement = (node: unknown): node is Record<string, unknown> => isPlainObject(node) && 'name' in node

function writeOrdered(nodes: unknown[], place: string, depth: number, cdata: Sections, asCdata = false): string {
  checkDepth(depth, place)
  let text = ''
  for (const node of nodes) {
    if (node === undefined) continue
    if (!isElement(node)) {
      const leaf = writeLeaf(node, place || 'json', asCdata)
      if (depth === 0 && isScalar(node) && !isBlank(leaf))
        throw new TypeError(`json: the text ${describe(node)} is outside any element`)
      text += leaf
      continue
    }
    const name = writableName(node.name, place || 'json')
    const here = `${place}/${name}`
    const { children = [] } = node
    if (!Array.isArray(children)) throw wrongType(`the children of ${here}`, 'an array', children)
    const attributes = writeAttributes(node.attributes, here)
    const content = writeOrdered(children, here, depth + 1, cdata, cdata.has(name))
    text += writeElement(name, attributes, content, children.every(isScalar))
  }
  return text
}

/** Writes either form of `toJson` as XML. It adds no white space unless it is given `indentSize` or `useTabs`. */
export function toXml(json: object, options: ToXmlOptions = {}): string {
  checkObject('options', options)
  const { indentSize, useTabs } = options
  readLayout({ indentSize, useTabs })
  if (!Array.isArray(json) && !isPlainObject(json)) throw wrongType('json', 'a plain object or an array of nodes', json)
  const hasDeclaration = booleanOption('declaration', options.declaration, false)
  const cdata = new Set(listOption('cdata', options.cdata).map((name) => writableName(name, 'cdata')))
  const content = Array.isArray(json) ? writeOrdered(json, '', 0, cdata) : writeChildren(json, '', 0, cdata)
  if (Array.isArray(json) ? !json.some(isElement) : content === '') throw new TypeError('json holds no element')
  const xml = hasDeclaration ? `<?xml version="1.0" encoding="UTF-8"?>${content}` : content
  if (indentSize === undefined && !useTabs) return xml
  return prettyPrintSync(xml, { indentSize, useTabs, limits: { maxDepth: Infinity, maxBytes: Infinity } })
}
