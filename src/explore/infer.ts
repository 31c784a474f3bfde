import { setOwn } from '../base/values.js'
import type { Template } from '../template/types.js'
import { type Outline, stepTo } from './outline.js'

/** `typed` gives numbers and booleans where the sample allows; `strings` takes every value as text. */
export type Typing = 'typed' | 'strings'

/** `path` leads to the element from the nearest list item, which is ".". */
export function inferTemplate(outline: Outline, typing: Typing, path = '.'): Template {
  const value = typing === 'typed' && outline.isNumeric ? `number(${path})` : path
  if (outline.children.length === 0) {
    const isFlag =
      !outline.isAttribute && !outline.hasText && path !== '.' && outline.holders < (outline.parent?.count ?? 0)
    return typing === 'typed' && isFlag ? `boolean(${path})` : value
  }
  const below = path === '.' ? '' : `${path}/`
  const elements = outline.children.filter(({ isAttribute }) => !isAttribute)
  const elementNames = new Set(elements.map(({ name }) => name))
  const object = {}
  function add(key: string, child: Outline): void {
    const at = below + stepTo(child)
    setOwn(object, key, child.repeats ? [at, inferTemplate(child, typing)] : inferTemplate(child, typing, at))
  }
  for (const child of outline.children)
    if (child.isAttribute) add(elementNames.has(child.name) ? stepTo(child) : child.name, child)
  const textKey = outline.children.some(({ name }) => name === 'text') ? '#text' : 'text'
  if (outline.hasText) setOwn(object, textKey, elements.length > 0 ? path : value)
  for (const child of elements) add(child.name, child)
  return object
}
