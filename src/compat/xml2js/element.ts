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
  /** The index in `members` of each name's value, if `group` adds them. */
  #places: Map<string, number> | undefined
  inner: Element | undefined

  constructor(readonly outer?: Element) {}

  begin(tag: string): void {
    this.tag = tag
    this.text = ''
    this.hasCdata = false
    this.attributes = this.namespace = this.inOrder = this.#places = undefined
    this.size = this.merged = 0
  }

  add(name: string, value: unknown): void {
    this.members[this.size++] = name
    this.members[this.size++] = value
  }

  /** Adds a value, and at once gathers those of one name in an array, since a validator may read or change it. */
  group(name: string, value: unknown, isAlwaysArray: boolean): void {
    this.#places ??= new Map()
    const place = this.#places.get(name)
    if (place === undefined) {
      this.#places.set(name, this.size + 1)
      return void this.add(name, isAlwaysArray ? [value] : value)
    }
    const known = this.members[place]
    if (Array.isArray(known)) known.push(value)
    else this.members[place] = [known, value]
  }

  /** Returns what `group` has gathered under `name`. */
  grouped(name: string): unknown {
    const place = this.#places?.get(name)
    return place === undefined ? undefined : this.members[place]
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

  /** Joins the names from the root down to this element, as written (`tag`) or as processed (`name`). */
  path(kind: 'tag' | 'name'): string {
    const names: string[] = []
    for (let at: Element = this; at.outer; at = at.outer) names.push(at[kind])
    return `/${names.reverse().join('/')}`
  }
}
