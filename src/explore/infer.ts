// A template that loses no name or value of what an outline has seen.
import { setOwn } from '../base/values.js'
import type { Scope } from '../options/settings.js'
import type { Template } from '../template/types.js'
import type { Outline } from './outline.js'

export interface Inference extends Pick<Scope, 'namespaces'> {
  /** Gives numbers where the sample allows, rather than every value as text. */
  readonly isTyped: boolean
}

/** Where an element or attribute is, from the nearest list item. */
interface Place {
  /** "." for that item. */
  readonly path: string
  readonly mayBeAbsent: boolean
}

const ITEM: Place = { path: '.', mayBeAbsent: false }

/** An outline has names as they are written, but a prefix that is bound would match by its URI. */
function stepFor({ name, isAttribute }: Outline, { namespaces }: Inference): string {
  const prefix = name.slice(0, Math.max(0, name.indexOf(':')))
  const isBound = namespaces !== 'ignore' && namespaces.some(([bound]) => bound === prefix)
  const test = isBound && (prefix !== '' || !isAttribute) ? `*[name() = '${name}']` : name
  return isAttribute ? `@${test}` : test
}

const valueAt = (path: string, { isNumeric }: Outline, { isTyped }: Inference): string =>
  isTyped && isNumeric ? `number(${path})` : path

function leafFor(outline: Outline, { path, mayBeAbsent }: Place, inference: Inference): Template {
  // Empty text stands for what is absent, unless it can be there and empty.
  if (!mayBeAbsent || !outline.isEverEmpty) return valueAt(path, outline, inference)
  if (!outline.hasText && !outline.isAttribute) return `boolean(${path})`
  return ['#first', path, valueAt('.', outline, inference)] as unknown as Template
}

export function objectFor(outline: Outline, inference: Inference, place = ITEM): Record<string, Template> {
  const { path, mayBeAbsent } = place
  const below = path === '.' ? '' : `${path}/`
  const elements = outline.children.filter(({ isAttribute }) => !isAttribute)
  const elementNames = new Set(elements.map(({ name }) => name))
  const object: Record<string, Template> = {}
  function add(key: string, child: Outline): void {
    const at = { path: below + stepFor(child, inference), mayBeAbsent: mayBeAbsent || child.holders < outline.count }
    setOwn(
      object,
      key,
      child.repeats ? [at.path, inferTemplate(child, inference)] : inferTemplate(child, inference, at),
    )
  }
  function ownText(): string {
    if (elements.length === 0) return valueAt(path, outline, inference)
    if (outline.isProse) return `${path === '.' ? 'self::*' : path}[text()]`
    return `string-join(${below}text()[not(preceding-sibling::*)], '')`
  }

  if (mayBeAbsent && outline.isEverEmpty) object['#present'] = `boolean(${path})`
  for (const child of outline.children)
    if (child.isAttribute) add(elementNames.has(child.name) ? `@${child.name}` : child.name, child)
  if (outline.hasText) object[outline.children.some(({ name }) => name === 'text') ? '#text' : 'text'] = ownText()
  for (const child of elements) add(child.name, child)
  return object
}

export const inferTemplate = (outline: Outline, inference: Inference, place = ITEM): Template =>
  outline.children.length === 0 ? leafFor(outline, place, inference) : objectFor(outline, inference, place)
