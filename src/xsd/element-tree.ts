// Reads libxml2's tree in its memory, to give elements their positions and paths.

export type Pointer = number

/** The view is replaced whenever the memory grows. */
export interface Heap {
  readonly HEAP32: Int32Array
  UTF8ToString(text: Pointer): string
}

/** The positions, in words, of fields of xmlNode and xmlNs. They are part of libxml2's public ABI. */
const NODE = { type: 1, name: 2, children: 3, last: 4, parent: 5, next: 6, doc: 8, ns: 9, line: 14 }
const NS_PREFIX = 3
const XML_ELEMENT_NODE = 1

export const field = (heap: Heap, struct: Pointer, index: number): number => heap.HEAP32[(struct >> 2) + index]

/** Returns `node` or its first later sibling that is an element, or 0. */
function elementFrom(heap: Heap, node: Pointer): Pointer {
  let element = node
  while (element && field(heap, element, NODE.type) !== XML_ELEMENT_NODE) element = field(heap, element, NODE.next)
  return element
}

const firstElement = (heap: Heap, parent: Pointer): Pointer => elementFrom(heap, field(heap, parent, NODE.children))
const nextElement = (heap: Heap, node: Pointer): Pointer => elementFrom(heap, field(heap, node, NODE.next))

/** The place where the parser adds its next node. `parent` is 0 before the root. */
export interface Marker {
  readonly parent: Pointer
  readonly last: Pointer
}

export const markerOf = (heap: Heap, parent: Pointer): Marker => ({
  parent,
  last: parent && field(heap, parent, NODE.last),
})

/** Returns the first element that was added at the marker or after it, or else its parent. */
export const elementAfter = (heap: Heap, { parent, last }: Marker, document: Pointer): Pointer =>
  (last ? nextElement(heap, last) : firstElement(heap, parent || document)) || parent

/** The elements of a document. An ordinal is the index of one in document order. */
export class ElementTree {
  readonly #elements: Pointer[] = []
  /** The ordinal of each element's parent, which is -1 for the root. */
  readonly #parents: number[] = []
  readonly #ordinals = new Map<Pointer, number>()
  /** The position of each element among its siblings of the same name, or -1 if it has none, or 0 until it is known. */
  readonly #positions: Int32Array

  /** Only the elements in `wanted` can be given to `ordinalOf`, since a Map cannot hold all of a large document. */
  constructor(
    private readonly heap: Heap,
    document: Pointer,
    wanted: ReadonlySet<Pointer>,
  ) {
    for (let element = firstElement(heap, document), parent = -1; element; ) {
      const ordinal = this.#elements.push(element) - 1
      this.#parents.push(parent)
      if (wanted.has(element)) this.#ordinals.set(element, ordinal)
      let next = firstElement(heap, element)
      parent = ordinal
      for (; !next && parent >= 0; parent = this.#parents[parent]) next = nextElement(heap, this.#elements[parent])
      element = next
    }
    this.#positions = new Int32Array(this.size)
  }

  get size(): number {
    return this.#elements.length
  }

  ordinalOf(element: Pointer): number {
    return this.#ordinals.get(element) ?? 0
  }

  /** Returns an XPath such as `/orders/order[2]/total`, with the names as the document writes them. */
  pathOf(ordinal: number): string {
    const steps: string[] = []
    for (let at = ordinal; at >= 0; at = this.#parents[at]) {
      if (this.#positions[at] === 0) this.#numberChildren(this.#parents[at])
      steps.push(`/${this.#nameOf(at)}${this.#positions[at] > 0 ? `[${this.#positions[at]}]` : ''}`)
    }
    return steps.reverse().join('')
  }

  /** Whether at least `count` elements precede this one in its parent. */
  followsSiblings(ordinal: number, count: number): boolean {
    const parent = this.#parents[ordinal]
    let missing = count
    for (let at = ordinal - 1; missing > 0 && at - parent >= missing; at--) if (this.#parents[at] === parent) missing--
    return missing === 0
  }

  /** Overwrites the line of every element with a number below 65,535. */
  setLines(lineOf: (ordinal: number) => number): void {
    const words = this.heap.HEAP32
    for (const [ordinal, element] of this.#elements.entries()) words[(element >> 2) + NODE.line] = lineOf(ordinal)
  }

  #nameOf(ordinal: number): string {
    const { heap } = this
    const namespace = field(heap, this.#elements[ordinal], NODE.ns)
    const prefix = namespace && field(heap, namespace, NS_PREFIX)
    const name = heap.UTF8ToString(field(heap, this.#elements[ordinal], NODE.name))
    return prefix ? `${heap.UTF8ToString(prefix)}:${name}` : name
  }

  #numberChildren(parent: number): void {
    const latest = new Map<string, number>()
    // The descendants of an element follow it, and end before the first element whose parent precedes it.
    for (let at = parent + 1; at < this.size && this.#parents[at] >= parent; at++) {
      if (this.#parents[at] !== parent) continue
      const name = this.#nameOf(at)
      const before = latest.get(name)
      if (before !== undefined) this.#positions[before] = Math.abs(this.#positions[before])
      this.#positions[at] = before === undefined ? -1 : this.#positions[before] + 1
      latest.set(name, at)
    }
  }
}

export interface ElementPlace {
  /** The index of the element in document order. */
  readonly ordinal: number
  readonly path: string
}

export function placeOf(heap: Heap, element: Pointer): ElementPlace {
  const tree = new ElementTree(heap, field(heap, element, NODE.doc), new Set([element]))
  const ordinal = tree.ordinalOf(element)
  return { ordinal, path: tree.pathOf(ordinal) }
}
