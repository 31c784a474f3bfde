const MAX_ENTRIES = 256
const MAX_KEY_CHARACTERS = 2 ** 21

/** A cache that evicts its oldest entries. It is not LRU, so that a hit costs only one look-up. */
export class BoundedCache<Value> {
  readonly #entries = new Map<string, Value>()
  readonly #release: ((value: Value) => void) | undefined
  #characters = 0

  constructor(release?: (value: Value) => void) {
    this.#release = release
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key)
  }

  /** `key` must not be in the cache yet. */
  add(key: string, value: Value): Value {
    this.#characters += key.length
    for (const [oldKey, oldValue] of this.#entries) {
      if (this.#entries.size < MAX_ENTRIES && this.#characters <= MAX_KEY_CHARACTERS) break
      this.#entries.delete(oldKey)
      this.#characters -= oldKey.length
      this.#release?.(oldValue)
    }
    this.#entries.set(key, value)
    return value
  }
}
