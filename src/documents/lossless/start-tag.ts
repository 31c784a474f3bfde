// A start tag split into its attributes, so that an edit of one costs the same however many there are.
import type { Codec } from './codec.js'
import { attributesIn, endOfName } from './markup.js'

/** An attribute as it is written, in units (units.ts). */
export interface WrittenAttribute {
  readonly space: string
  name: string
  /** The equals sign, with any whitespace around it. */
  readonly equals: string
  /** The value, including its quotes. */
  value: string
}

const markupOf = ({ space, name, equals, value }: WrittenAttribute): string => space + name + equals + value

export class StartTag {
  readonly #start: string
  readonly #end: string
  /** A removed attribute leaves `undefined` in its slot. Trailing empty slots are dropped. */
  readonly #attributes: (WrittenAttribute | undefined)[] = []
  /** Maps a decoded name to its slots. Outside strict mode a name may repeat, and the first occurrence wins. */
  readonly #indexes = new Map<string, number[]>()

  constructor(tag: string, codec: Codec) {
    const tokens = attributesIn(tag)
    this.#start = tag.slice(0, endOfName(tag))
    this.#end = tag.slice(tokens.at(-1)?.end ?? this.#start.length)
    for (const { space, name, equals, value } of tokens) this.add(codec.textOf(name), { space, name, equals, value })
  }

  /** The number of distinct attribute names. */
  get size(): number {
    return this.#indexes.size
  }

  get last(): WrittenAttribute | undefined {
    return this.#attributes.at(-1)
  }

  get(name: string): WrittenAttribute | undefined {
    const indexes = this.#indexes.get(name)
    return indexes && this.#attributes[indexes[0]]
  }

  add(name: string, attribute: WrittenAttribute): void {
    const index = this.#attributes.push(attribute) - 1
    const indexes = this.#indexes.get(name)
    if (indexes) indexes.push(index)
    else this.#indexes.set(name, [index])
  }

  remove(name: string): void {
    this.#clear(this.#indexes.get(name) ?? [])
    this.#indexes.delete(name)
  }

  /** `written` is `name` as units. Duplicates of the old name are removed, since one would otherwise take effect. */
  rename(old: string, name: string, written: string): void {
    const attribute = this.get(old)
    if (!attribute) return
    const [first, ...repeats] = this.#indexes.get(old) as number[]
    attribute.name = written
    this.#clear(repeats)
    this.#indexes.delete(old)
    this.#indexes.set(name, [first])
  }

  /** Returns the tag with `attribute` as its only attribute. */
  withOnly(attribute: WrittenAttribute | undefined): string {
    return `${this.#start}${attribute ? markupOf(attribute) : ''}>`
  }

  toString(): string {
    return this.#start + this.#attributes.map((each) => (each ? markupOf(each) : '')).join('') + this.#end
  }

  #clear(indexes: readonly number[]): void {
    for (const index of indexes) this.#attributes[index] = undefined
    while (this.#attributes.length > 0 && !this.last) this.#attributes.pop()
  }
}
