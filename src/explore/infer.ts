import { setOwn } from '../base/values.js'
import type { Template } from '../template/types.js'
import type { Outline } from './outline.js'

/** `typed` gives numbers and booleans where the sample allows; `strings` takes every value as text. */
export type Typing = 'typed' | 'strings'

/** `path` leads to the element from the nearest list item, which is ".". */
export function inferTemplate(outline: Outline, typing: Typing, path = '.'): Template {
  const value = (of: Outline, at: string): string => (typing === 'typed' && of.isNumeric ? `number(${at})` : at)
  if (outline.children.length === 0) {
    const isFlag =
      !outline.isAttribute && !outline.hasText && path !== '.' && outline.holders < (outline.parent?.count ?? 0)
    return typing === 'typed' && isFlag ? `boolean(${path})` : value(outline, path)
  }
  const below = path === '.' ? '' : `${path}/`
  const elements = outline.children.filter(({ isAttribute }) => !isAttribute)
  const elementNames = new Set(elements.map(({ name }) => name))
  const object = {}
  const add = (key: string, child: Outline, step: string): void =>
    setOwn(
      object,
      key,
      child.repeats ? [below + step, inferTemplate(child, typing)] : inferTemplate(child, typing, below + step),
    )
  for (const child of outline.children)
    if (child.isAttribute) add(elementNames.has(child.name) ? `@${child.name}` : child.name, child, `@${child.name}`)
  if (outline.hasText)
    setOwn(
      object,
      outline.children.some(({ name }) => name === 'text') ? '#text' : 'text',
      elements.length > 0 ? path : value(outline, path),
    )
  for (const child of elements) add(child.name, child, child.name)
  return object
}
