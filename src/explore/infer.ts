// Infers a template that keeps every name and value found in an outline.
import { setOwn } from '../base/values.js'
import { isXmlName } from '../base/xml-name.js'
import type { Scope } from '../options/settings.js'
import type { Template } from '../template/types.js'
import { conversionFor } from './conversions.js'
import type { Outline } from './outline.js'
import type { Declaration, Typing } from './typing.js'

const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance'

export interface Inference extends Pick<Scope, 'namespaces'> {
  readonly typing: Typing
}

/** The location of an element or attribute, relative to the nearest list item. */
interface Location {
  /** The path is "." for the list item itself. */
  readonly path: string
  readonly mayBeAbsent: boolean
}

const ITEM: Location = { path: '.', mayBeAbsent: false }

/** Returns an XPath name test. It compares `name()` if the prefix is bound to a URI, or if the name is no QName. */
function testFor({ name, isAttribute }: Outline, { namespaces }: Inference): string {
  const parts = name.split(':')
  const isQName = parts.length <= 2 && parts.every(isXmlName)
  if (namespaces === 'ignore') {
    if (isQName && parts.length === 1) return name
    // The engine does not strip a prefix that has no local name after it.
    return `*[local-name() = '${name}'${name.endsWith(':') ? ` or name() = '${name}'` : ''}]`
  }
  const prefix = parts.length > 1 ? parts[0] : ''
  const isBound = namespaces.some(([bound]) => bound === prefix) && (prefix !== '' || !isAttribute)
  return isQName && !isBound ? name : `*[name() = '${name}']`
}

const declarationsOf = ({ declarations = new Set() }: Outline): Declaration[] => [...declarations]

const hasContent = (outline: Outline, ...kinds: Declaration['content'][]): boolean =>
  declarationsOf(outline).some(({ content }) => kinds.includes(content))

const isXsi = (outline: Outline, localName: string): boolean =>
  outline.isAttribute && declarationsOf(outline).some(({ name }) => name === `{${XSI_NAMESPACE}}${localName}`)

/** Whether the outline is one value. A schema's value stays one with xsi:nil or xsi:type, which only some batches have. */
function isLeaf(outline: Outline): boolean {
  const declarations = declarationsOf(outline)
  if (hasContent(outline, 'elements', 'mixed') || declarations.some(({ allowsAttributes }) => allowsAttributes))
    return false
  const isSimple = declarations.length > 0 && declarations.every(({ content }) => content === 'simple')
  return outline.children.every((child) => isSimple && (isXsi(child, 'nil') || isXsi(child, 'type')))
}

function valueAt(path: string, outline: Outline, { typing }: Inference): string {
  const conversion = conversionFor(outline, typing)
  return conversion ? `${conversion}(${path})` : path
}

function leafFor(outline: Outline, { path, mayBeAbsent }: Location, inference: Inference): Template {
  const value = valueAt(path, outline, inference)
  // These give null for what is absent or blank, as does number() in JSON and in tables.
  if (value !== path && inference.typing !== 'numbers') return value
  const first = ['#first', path, valueAt('.', outline, inference)] as unknown as Template
  const isNillable =
    declarationsOf(outline).some(({ isNillable }) => isNillable) ||
    outline.children.some((child) => isXsi(child, 'nil'))
  if (isNillable) return first
  const isAlwaysEmpty = !outline.hasText && !outline.isAttribute && !hasContent(outline, 'simple', 'any')
  if (isAlwaysEmpty && path !== '.' && (mayBeAbsent || outline.declarations)) return `boolean(${path})`
  // An absent node gives empty text, which is ambiguous only if the node can also be present and empty.
  return mayBeAbsent && outline.isEverEmpty ? first : value
}

export function objectFor(outline: Outline, inference: Inference, location = ITEM): Record<string, Template> {
  const { path, mayBeAbsent } = location
  const below = path === '.' ? '' : `${path}/`
  const elements = outline.children.filter(({ isAttribute }) => !isAttribute)
  const elementNames = new Set(elements.map(({ name }) => name))
  // A key must not mean one thing in this batch, and another in the next.
  const mayHave = (name: string, isAttribute: boolean): boolean =>
    declarationsOf(outline).some((declaration) => declaration.declares(name, isAttribute))
  const object: Record<string, Template> = {}
  function add(key: string, child: Outline): void {
    const step = (child.isAttribute ? '@' : '') + testFor(child, inference)
    const at = { path: below + step, mayBeAbsent: mayBeAbsent || child.parentCount < outline.count }
    const isList = child.repeats || declarationsOf(child).some(({ repeats }) => repeats)
    setOwn(object, key, isList ? [at.path, inferTemplate(child, inference)] : inferTemplate(child, inference, at))
  }
  function ownText(): string {
    if (elements.length === 0) return valueAt(path, outline, inference)
    if (outline.hasTextAfterChild || hasContent(outline, 'mixed')) return `${path === '.' ? 'self::*' : path}[text()]`
    return `string-join(${below}text()[not(preceding-sibling::*)], '')`
  }

  if (mayBeAbsent && outline.isEverEmpty) object['#present'] = `boolean(${path})`
  for (const child of outline.children) {
    const { name, isAttribute } = child
    if (isAttribute) add(elementNames.has(name) || mayHave(name, false) ? `@${name}` : name, child)
  }
  if (outline.hasText || hasContent(outline, 'simple', 'mixed')) {
    const isTaken =
      outline.children.some(({ name }) => name === 'text') || mayHave('text', true) || mayHave('text', false)
    object[isTaken ? '#text' : 'text'] = ownText()
  }
  for (const child of elements) add(child.name, child)
  return object
}

export const inferTemplate = (outline: Outline, inference: Inference, location = ITEM): Template =>
  isLeaf(outline) ? leafFor(outline, location, inference) : objectFor(outline, inference, location)
