const MAX_ENTRIES = 256
const MAX_KEY_CHARACTERS = 2 ** 21

/** Forgets its oldest entries. A hit costs one look-up, which matters more here than which entry goes. */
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

  /** `key` must be new. */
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
