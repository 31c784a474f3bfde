// Infers a template that keeps every name and value found in an outline.
import { setOwn } from '../base/values.js'
import { isXmlName } from '../base/xml-name.js'
import type { Scope } from '../options/settings.js'
import type { Template } from '../template/types.js'
import type { Outline } from './outline.js'

/** Every value is `text`, or else values become `numbers` where the input allows it. */
export type Typing = 'text' | 'numbers'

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

const valueAt = (path: string, { isNumeric }: Outline, { typing }: Inference): string =>
  typing === 'numbers' && isNumeric ? `number(${path})` : path

function leafFor(outline: Outline, { path, mayBeAbsent }: Location, inference: Inference): Template {
  // An absent node gives empty text, which is ambiguous only if the node can also be present and empty.
  if (!mayBeAbsent || !outline.isEverEmpty) return valueAt(path, outline, inference)
  if (!outline.hasText && !outline.isAttribute) return `boolean(${path})`
  return ['#first', path, valueAt('.', outline, inference)] as unknown as Template
}

export function objectFor(outline: Outline, inference: Inference, location = ITEM): Record<string, Template> {
  const { path, mayBeAbsent } = location
  const below = path === '.' ? '' : `${path}/`
  const elements = outline.children.filter(({ isAttribute }) => !isAttribute)
  const elementNames = new Set(elements.map(({ name }) => name))
  const object: Record<string, Template> = {}
  function add(key: string, child: Outline): void {
    const step = (child.isAttribute ? '@' : '') + testFor(child, inference)
    const at = { path: below + step, mayBeAbsent: mayBeAbsent || child.parentCount < outline.count }
    setOwn(
      object,
      key,
      child.repeats ? [at.path, inferTemplate(child, inference)] : inferTemplate(child, inference, at),
    )
  }
  function ownText(): string {
    if (elements.length === 0) return valueAt(path, outline, inference)
    if (outline.hasTextAfterChild) return `${path === '.' ? 'self::*' : path}[text()]`
    return `string-join(${below}text()[not(preceding-sibling::*)], '')`
  }

  if (mayBeAbsent && outline.isEverEmpty) object['#present'] = `boolean(${path})`
  for (const child of outline.children)
    if (child.isAttribute) add(elementNames.has(child.name) ? `@${child.name}` : child.name, child)
  if (outline.hasText) object[outline.children.some(({ name }) => name === 'text') ? '#text' : 'text'] = ownText()
  for (const child of elements) add(child.name, child)
  return object
}

export const inferTemplate = (outline: Outline, inference: Inference, location = ITEM): Template =>
  outline.children.length === 0 ? leafFor(outline, location, inference) : objectFor(outline, inference, location)
