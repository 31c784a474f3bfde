// Objects with the same keys in the same order share a layout. A layout that is used often is compiled to an object
// literal, which is several times faster than adding keys one by one. The only text of the document that enters the
// generated code is its names, quoted as JSON strings.

import { compileFunction, literalKey } from '../base/generated-code.js'
import { setOwn } from '../base/values.js'
import type { JsonObject } from './types.js'

const MAX_KEYS = 48
const MAX_NAME_LENGTH = 100
/** Layouts and names are cached between calls, so their total number is limited. */
const MAX_CACHED = 8192
const CODEGEN_THRESHOLD = 1000

let cachedCount = 0
let previousNames: string[] = []
let names = new Map<string, string>()

export class ObjectLayout {
  readonly size: number
  make: (values: readonly unknown[], at: number) => JsonObject = (values, at) => this.#makeByKeys(values, at)
  #latest: ObjectLayout | undefined
  #longer: Map<string, ObjectLayout> | undefined
  #valuesMade = 0

  constructor(
    readonly key: string,
    readonly shorter?: ObjectLayout,
  ) {
    this.size = shorter ? shorter.size + 1 : 0
  }

  /** Returns this layout extended by `key`, or `undefined` if the key or the layout is past a limit. */
  with(key: string): ObjectLayout | undefined {
    if (this.#latest?.key === key) return this.#latest
    this.#longer ??= new Map()
    this.#latest = this.#longer.get(key)
    if (!this.#latest && this.size < MAX_KEYS && names.has(key) && cachedCount++ < MAX_CACHED) {
      this.#latest = new ObjectLayout(key, this)
      this.#longer.set(key, this.#latest)
    }
    return this.#latest
  }

  /** Returns the index of `key`, or -1 if the layout does not have it. */
  indexOf(key: string): number {
    if (this.#latest?.key === key) return -1
    let layout: ObjectLayout = this
    while (layout.shorter && layout.key !== key) layout = layout.shorter
    return layout.size - 1
  }

  get keys(): string[] {
    return this.shorter ? [...this.shorter.keys, this.key] : []
  }

  #makeByKeys(values: readonly unknown[], at: number): JsonObject {
    const object = {}
    this.#fill(object, values, at)
    this.#valuesMade += this.size + 1
    if (this.#valuesMade < CODEGEN_THRESHOLD) return object
    const properties = this.keys.map((key, index) => `${literalKey(key)}: values[at + ${index}]`)
    this.make =
      compileFunction<ObjectLayout['make']>(['values', 'at'], `return { ${properties.join(', ')} }`) ?? this.make
    this.#valuesMade = -Infinity
    return object
  }

  #fill(object: JsonObject, values: readonly unknown[], at: number): void {
    if (!this.shorter) return
    this.shorter.#fill(object, values, at)
    setOwn(object, this.key, values[at + this.size - 1])
  }
}

let empty = /* @__PURE__ */ new ObjectLayout('')

/** Returns the layout with no keys. Call it at the start of a document: it clears the cache if that is full. */
export function emptyLayout(): ObjectLayout {
  if (cachedCount < MAX_CACHED) return empty
  ;[cachedCount, previousNames, names, empty] = [0, [], new Map(), new ObjectLayout('')]
  return empty
}

/** Interns `name`. An interned string compares fast, and does not keep the text of a whole result in memory. */
export function asKey(name: string, place: number): string {
  // Comparing is faster than hashing, and a document usually has its names in the same order as the previous one.
  if (previousNames[place] === name) return previousNames[place]
  const key = findKey(name)
  if (place <= previousNames.length && place < MAX_CACHED && names.has(key)) previousNames[place] = key
  return key
}

export function findKey(name: string): string {
  let key = names.get(name)
  if (key !== undefined) return key
  if (name.length > MAX_NAME_LENGTH || cachedCount++ >= MAX_CACHED) return name
  ;[key] = Object.keys({ [name]: 0 })
  names.set(key, key)
  return key
}
