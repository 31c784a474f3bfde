// A template that loses no name or value of what an outline has seen.
import { setOwn } from '../base/values.js'
import { isXmlName } from '../base/xml-name.js'
import type { Scope } from '../options/settings.js'
import type { Template } from '../template/types.js'
import type { Outline } from './outline.js'

export interface Inference extends Pick<Scope, 'namespaces'> {
  /** Gives numbers where the sample allows, rather than every value as text. */
  readonly isTyped: boolean
}

/** Where an element or attribute is, from the nearest list item. */
interface Location {
  /** "." for that item. */
  readonly path: string
  readonly mayBeAbsent: boolean
}

const ITEM: Location = { path: '.', mayBeAbsent: false }

/** An outline has names as they are written. A bound prefix would match by its URI, and `a:b:c` is no name to XPath. */
function testFor({ name, isAttribute }: Outline, { namespaces }: Inference): string {
  const parts = name.split(':')
  const isQName = parts.length <= 2 && parts.every(isXmlName)
  if (namespaces === 'ignore') {
    if (isQName && parts.length === 1) return name
    // A prefix with nothing behind it has not been dropped.
    return `*[local-name() = '${name}'${name.endsWith(':') ? ` or name() = '${name}'` : ''}]`
  }
  const prefix = parts.length > 1 ? parts[0] : ''
  const isBound = namespaces.some(([bound]) => bound === prefix) && (prefix !== '' || !isAttribute)
  return isQName && !isBound ? name : `*[name() = '${name}']`
}

const valueAt = (path: string, { isNumeric }: Outline, { isTyped }: Inference): string =>
  isTyped && isNumeric ? `number(${path})` : path

function leafFor(outline: Outline, { path, mayBeAbsent }: Location, inference: Inference): Template {
  // Empty text stands for what is absent, unless it can be there and empty.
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
