// Objects with the same keys in the same order share a layout. One that is used enough gets an object literal as its
// maker, which is several times as quick as adding the keys one by one. A document's only text in that code is its names,
// as JSON strings.

import { JsonEntry, JsonKind, JsonPlacement } from '../base/abi.js'
import { compileFunction, literalKey } from '../base/generated-code.js'
import { STEP_SIZE, type Steps } from '../base/steps.js'
import { setOwn } from '../base/values.js'
import type { Tape } from '../engine/tape.js'
import type { JsonObject } from './types.js'

const MOST_KEYS = 48
const LONGEST_NAME = 100
/** Layouts and names are kept between calls, so there is a bound on them. */
const MOST_KEPT = 8192
const VALUES_WORTH_GENERATING = 1000

let kept = 0
let latestNames: string[] = []
let names = new Map<string, string>()

class Layout {
  readonly size: number
  make: (values: readonly unknown[], at: number) => JsonObject = (values, at) => this.#makeByKeys(values, at)
  #latest: Layout | undefined
  #longer: Map<string, Layout> | undefined
  #valuesMade = 0

  constructor(
    readonly key: string,
    readonly shorter?: Layout,
  ) {
    this.size = shorter ? shorter.size + 1 : 0
  }

  /** With one more key, unless that is not worth a layout. */
  with(key: string): Layout | undefined {
    if (this.#latest?.key === key) return this.#latest
    this.#longer ??= new Map()
    this.#latest = this.#longer.get(key)
    if (!this.#latest && this.size < MOST_KEYS && names.has(key) && kept++ < MOST_KEPT) {
      this.#latest = new Layout(key, this)
      this.#longer.set(key, this.#latest)
    }
    return this.#latest
  }

  indexOf(key: string): number {
    let layout: Layout = this
    while (layout.key !== key) layout = layout.shorter as Layout
    return layout.size - 1
  }

  get #keys(): string[] {
    return this.shorter ? [...this.shorter.#keys, this.key] : []
  }

  #makeByKeys(values: readonly unknown[], at: number): JsonObject {
    const object = {}
    this.#fill(object, values, at)
    this.#valuesMade += this.size + 1
    if (this.#valuesMade < VALUES_WORTH_GENERATING) return object
    const properties = this.#keys.map((key, index) => `${literalKey(key)}: values[at + ${index}]`)
    this.make = compileFunction<Layout['make']>(['values', 'at'], `return { ${properties.join(', ')} }`) ?? this.make
    this.#valuesMade = -Infinity
    return object
  }

  #fill(object: JsonObject, values: readonly unknown[], at: number): void {
    if (!this.shorter) return
    this.shorter.#fill(object, values, at)
    setOwn(object, this.key, values[at + this.size - 1])
  }
}

let empty = /* @__PURE__ */ new Layout('')

/** For the start of a document. */
function emptyLayout(): Layout {
  if (kept < MOST_KEPT) return empty
  ;[kept, latestNames, names, empty] = [0, [], new Map(), new Layout('')]
  return empty
}

/** The copy that V8 uses as a key. It compares at once, and does not hold the text of a whole result in memory. */
function asKey(name: string, place: number): string {
  // Comparing is quicker than hashing, and a document mostly has its names in the order of the one before.
  if (latestNames[place] === name) return latestNames[place]
  const key = findKey(name)
  if (place <= latestNames.length && place < MOST_KEPT && names.has(key)) latestNames[place] = key
  return key
}

function findKey(name: string): string {
  let key = names.get(name)
  if (key !== undefined) return key
  if (name.length > LONGEST_NAME || kept++ >= MOST_KEPT) return name
  ;[key] = Object.keys({ [name]: 0 })
  names.set(key, key)
  return key
}

// The fast twin of `readJson`: an object's values wait on a stack, and it is made in one go when it ends.

const { end: END, object: OBJECT } = JsonKind
const { firstOfMany: FIRST_OF_MANY, nextOfMany: NEXT_OF_MANY } = JsonPlacement
const { mask: MASK, placementShift: PLACEMENT_SHIFT, keyShift: KEY_SHIFT } = JsonEntry

/** An object that has not ended. */
class Frame {
  /** The one that opened it. */
  entry = 0
  /** Of its first value on the stack. */
  base = 0
  /** With none, it has too many keys for that, and is `object` already. */
  layout: Layout | undefined
  object: JsonObject | undefined
  inner: Frame | undefined

  constructor(readonly outer?: Frame) {}
}

function addByKey(object: JsonObject, key: string, placement: number, value: unknown): void {
  if (placement === NEXT_OF_MANY) object[key].push(value)
  else setOwn(object, key, placement === FIRST_OF_MANY ? [value] : value)
}

class Reader {
  result: JsonObject | undefined
  readonly #empty = emptyLayout()
  readonly #keys: string[] = []
  readonly #values: unknown[] = [undefined]
  #frame = new Frame()

  constructor(private readonly tape: Tape) {
    this.#frame.layout = this.#empty
  }

  step(): void {
    const { tape } = this
    const keys = this.#keys
    const values = this.#values
    let frame = this.#frame
    for (let left = STEP_SIZE; left > 0; left--) {
      let entry = tape.word()
      let value: unknown
      if (entry === END) {
        value = frame.layout ? frame.layout.make(values, frame.base) : frame.object
        if (!frame.outer) {
          this.result = value as JsonObject
          return
        }
        entry = frame.entry
        frame = frame.outer
      } else {
        if (entry >>> KEY_SHIFT === keys.length) keys.push(asKey(tape.string(), keys.length))
        if ((entry & MASK) === OBJECT) {
          frame.inner ??= new Frame(frame)
          frame.inner.base = frame.base + (frame.layout?.size ?? 0)
          frame = frame.inner
          frame.entry = entry
          frame.layout = this.#empty
          continue
        }
        value = tape.string()
      }

      const key = keys[entry >>> KEY_SHIFT]
      const placement = (entry >>> PLACEMENT_SHIFT) & MASK
      const { layout, base } = frame
      if (!layout) {
        addByKey(frame.object as JsonObject, key, placement, value)
      } else if (placement === NEXT_OF_MANY) {
        ;(values[base + layout.indexOf(key)] as unknown[]).push(value)
      } else {
        frame.layout = layout.with(key)
        if (frame.layout) {
          values[base + layout.size] = placement === FIRST_OF_MANY ? [value] : value
        } else {
          frame.object = layout.make(values, base)
          addByKey(frame.object, key, placement, value)
        }
      }
    }
    this.#frame = frame
  }
}

export function* readByLayouts(tape: Tape): Steps<JsonObject> {
  const reader = new Reader(tape)
  for (reader.step(); !reader.result; reader.step()) yield
  return reader.result
}
