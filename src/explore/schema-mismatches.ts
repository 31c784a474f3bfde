// Finds where an input departs from its schema, so that another batch may give other types or lists.
import { quoted } from '../base/printable.js'
import { type Outline, pathTo } from './outline.js'
import type { Typing, Warning } from './typing.js'

const MAX_WARNINGS = 5

function repeatsAgainstSchema({ repeats, declarations = new Set() }: Outline): boolean {
  // Elements of two namespaces may be written alike, and each of them may then come once.
  const names = new Set([...declarations].map(({ name }) => name))
  return repeats && names.size === 1 && [...declarations].every((each) => each.repeats === false)
}

/** `tops` are the outline of the records, or those of the root elements. */
export function schemaMismatches(tops: readonly Outline[], typing: Typing): Warning[] {
  if (typeof typing === 'string') return []
  const messages = new Set<string | undefined>()
  for (const { declarations = [] } of tops)
    for (const declaration of declarations) messages.add(declaration.whyUndescribed())
  const waiting = tops.flatMap(({ children }) => children)
  for (const outline of waiting) {
    for (const child of outline.children) waiting.push(child)
    if (!repeatsAgainstSchema(outline)) continue
    const path = quoted(pathTo(outline).replace('#record/', ''), 200)
    messages.add(`${path} repeats, which ${typing.name} does not allow; it is a list, so that nothing is lost`)
  }
  return [...messages].flatMap((message) => (message ? [{ path: '', message }] : [])).slice(0, MAX_WARNINGS)
}
