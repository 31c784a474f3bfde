import { describe } from '../base/errors.js'
import type { NodeRef, OpenDocument } from '../engine/open-document.js'
import { transformSync } from '../operations/transform.js'
import { checkObject } from '../options/checks.js'
import { OWN_LAYOUT, readLayout } from '../options/settings.js'
import type { LayoutOptions } from '../options/types.js'

/** The attributes that would lose spaces if a DTD gave them any type but CDATA. */
export const SPACED_ATTRIBUTES = [
  '//@*[starts-with(., " ") or ends-with(., " ") or contains(., "  ")]',
  'concat(name(..), "/@", name(), "=", .)',
] as const

/** An edit can give an attribute a value that the saved DOCTYPE would change on reading. */
function checkAttributeTypes(saved: string, spaced: readonly string[]): void {
  if (spaced.length === 0) return
  const limits = { maxBytes: Infinity, maxDepth: Infinity }
  const readBack = new Set(transformSync(saved, SPACED_ATTRIBUTES, { limits }))
  const changed = spaced.find((attribute) => !readBack.has(attribute))
  if (changed)
    throw new TypeError(
      `${describe(changed)} would lose spaces by its type in the DOCTYPE: remove them, or omit the doctype`,
    )
}

export function checkEntities(open: OpenDocument): void {
  open.checkOpen()
  if (open.undeclaredEntity)
    throw new TypeError(
      `the document cannot be saved as it was, since &${open.undeclaredEntity}; is not declared: give its text in the entities option, or parse it with lossless: true`,
    )
}

/** The markup of a node, unless it would not read back as it is. */
export function save(
  open: OpenDocument,
  ref: NodeRef,
  options: LayoutOptions | undefined,
  findSpaced: () => string[],
): string {
  open.checkOpen()
  if (options !== undefined) checkObject('options', options)
  const keepsLayout = options === undefined && open.settings.whitespace === 'preserve'
  const saved = open.save(ref, keepsLayout ? OWN_LAYOUT : readLayout(options))
  if (ref.type === 'document' && saved.includes('<!ATTLIST')) checkAttributeTypes(saved, findSpaced())
  return saved
}
