import { PREDEFINED } from './namespaces.js'
import type { Members } from './object-maker.js'

/** An element that has not ended. Its value has to wait, since text has the first key. One serves for all at its depth. */
export class Element {
  /** As it is written. */
  tag = ''
  /** As the processors gave it. */
  name = ''
  text = ''
  hasCdata = false
  bindings = PREDEFINED
  attributes: Members | undefined
  namespace: object | undefined
  /** Under `preserveChildrenOrder`. */
  inOrder: unknown[] | undefined
  /** How much of `members` was there before it. */
  beforeInOrder = 0
  /** Names and values in turn, up to `size`: first any merged attributes, up to `merged`, then the children. */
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

  /** It has text at most. */
  get isTextOnly(): boolean {
    return this.size === 0 && !this.attributes && !this.namespace && !this.inOrder
  }

  get path(): string {
    const tags: string[] = []
    for (let at: Element = this; at.outer; at = at.outer) tags.push(at.tag)
    return `/${tags.reverse().join('/')}`
  }
}
