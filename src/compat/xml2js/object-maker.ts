import { setOwn } from '../../base/values.js'
import { emptyLayout } from '../../json/layouts.js'

export type Members = Record<string, unknown>

/** Collects members and then creates the object at once. Every key, even `__proto__`, becomes an own property. */
export class ObjectMaker {
  readonly #empty = emptyLayout()
  readonly #values: unknown[] = [undefined]
  #size = 0
  #layout = this.#empty
  /** The index of each key in `#values`. It is used only if the keys do not fit a layout. */
  #places: Map<string, number> | undefined

  get isEmpty(): boolean {
    return this.#size === 0
  }

  set(key: string, value: unknown): void {
    this.#values[this.#placeOf(key)] = value
  }

  /** Adds a value under `key`. A second value for the same key turns the member into an array. */
  add(key: string, value: unknown, isAlwaysArray: boolean): void {
    const size = this.#size
    const place = this.#placeOf(key)
    const values = this.#values
    if (place === size) values[place] = isAlwaysArray ? [value] : value
    else if (Array.isArray(values[place])) values[place].push(value)
    else values[place] = [values[place], value]
  }

  make(): Members {
    const object = this.#places ? {} : this.#layout.make(this.#values, 0)
    if (this.#places) for (const [key, place] of this.#places) setOwn(object, key, this.#values[place])
    this.#size = 0
    this.#layout = this.#empty
    this.#places = undefined
    return object
  }

  #placeOf(key: string): number {
    if (!this.#places) {
      const place = this.#layout.indexOf(key)
      if (place >= 0) return place
      const longer = this.#layout.with(key)
      if (longer) {
        this.#layout = longer
        return this.#size++
      }
      this.#places = new Map(this.#layout.keys.map((known, at) => [known, at]))
    }
    if (!this.#places.has(key)) this.#places.set(key, this.#size++)
    return this.#places.get(key) as number
  }
}
