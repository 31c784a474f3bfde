import { PREDEFINED } from './namespaces.js'
import type { Members } from './object-maker.js'

/** An open element, reused for all at its depth. Its value is built at the end, since the text is the first key. */
export class Element {
  /** The name as the document writes it. */
  tag = ''
  /** The name after `tagNameProcessors` have run. */
  name = ''
  text = ''
  hasCdata = false
  bindings = PREDEFINED
  attributes: Members | undefined
  namespace: object | undefined
  /** The children in document order, if `preserveChildrenOrder` is set. */
  inOrder: unknown[] | undefined
  /** The value of `size` when `inOrder` was created, which fixes the position of its key. */
  beforeInOrder = 0
  /** Alternating names and values: merged attributes up to the index `merged`, then children up to `size`. */
  readonly members: unknown[] = []
  size = 0
  merged = 0
  inner: Element | undefined

  constructor(readonly outer?: Element) {}

  begin(tag: string): void {
    this.tag = tag
    this.text = ''
    this.hasCdata = false
    this.attributes = this.namespace = this.inOrder = undefined
    this.size = this.merged = 0
  }

  add(name: string, value: unknown): void {
    this.members[this.size++] = name
    this.members[this.size++] = value
  }

  addInOrder(node: Members): void {
    if (this.inOrder) return void this.inOrder.push(node)
    this.inOrder = [node]
    this.beforeInOrder = this.size
  }

  /** Whether the element has no attributes, children or namespace data. */
  get isTextOnly(): boolean {
    return this.size === 0 && !this.attributes && !this.namespace && !this.inOrder
  }

  get path(): string {
    const tags: string[] = []
    for (let at: Element = this; at.outer; at = at.outer) tags.push(at.tag)
    return `/${tags.reverse().join('/')}`
  }
}
