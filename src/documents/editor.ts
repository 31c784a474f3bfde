import { Question } from '../base/abi.js'
import type { NodeRef, OpenDocument, Slot } from '../engine/open-document.js'
import type { InsertPosition } from '../options/types.js'

export interface NewElement {
  readonly name: string
  readonly attributes: readonly (readonly [name: string, value: string])[]
  readonly text: string
}

/** Edits a document. The caller must have validated names and text, and that the node allows the edit. */
export interface Editor {
  setText(ref: NodeRef, text: string): void
  setAttribute(element: NodeRef, name: string, value: string): void
  removeAttribute(element: NodeRef, name: string): void
  rename(ref: NodeRef, name: string): void
  insertElement(anchor: NodeRef, where: InsertPosition, element: NewElement): NodeRef
  insertMarkup(anchor: NodeRef, where: InsertPosition, markup: string): void
  remove(ref: NodeRef): void
}

function slotAt(open: OpenDocument, anchor: NodeRef, where: InsertPosition): Slot {
  if (where === 'last') return { parent: anchor, next: undefined }
  if (where === 'first') return { parent: anchor, next: open.nodes(anchor, Question.firstChild)[0] }
  const [parent] = open.nodes(anchor, Question.parent)
  return { parent, next: where === 'before' ? anchor : open.nodes(anchor, Question.next)[0] }
}

/** Edits only the engine's tree. It serves documents that are parsed without `lossless`. */
export const treeEditor = (open: OpenDocument): Editor => ({
  setText: (ref, text) => open.setText(ref, text),
  setAttribute: (element, name, value) => open.setAttribute(element, name, value),
  removeAttribute: (element, name) => open.removeAttribute(element, name),
  rename: (ref, name) => open.rename(ref, name),
  insertElement(anchor, where, { name, attributes, text }) {
    const added = open.insertElement(slotAt(open, anchor, where), name)
    for (const [key, value] of attributes) open.setAttribute(added, key, value)
    if (text) open.setText(added, text)
    return added
  },
  insertMarkup: (anchor, where, markup) => void open.insertMarkup(slotAt(open, anchor, where), markup),
  remove: (ref) => open.remove(ref),
})
