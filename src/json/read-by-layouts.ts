// The fast path of `readJson`. An object's values wait on a stack, and the object is created when it ends.

import { JsonEntry, JsonKind, JsonPlacement } from '../base/abi.js'
import { STEP_SIZE, type Steps } from '../base/steps.js'
import { setOwn } from '../base/values.js'
import type { Tape } from '../engine/tape.js'
import { asKey, emptyLayout, type ObjectLayout } from './layouts.js'
import type { JsonObject } from './types.js'

const { end: END, object: OBJECT } = JsonKind
const { firstOfMany: FIRST_OF_MANY, nextOfMany: NEXT_OF_MANY } = JsonPlacement
const { mask: MASK, placementShift: PLACEMENT_SHIFT, keyShift: KEY_SHIFT } = JsonEntry

/** The state of an object that is still being read. */
class Frame {
  /** The tape entry that opened the object. */
  entry = 0
  /** The index of the object's first value on the stack. */
  base = 0
  /** This is `undefined` if the keys do not fit a layout. Values then go straight into `object`. */
  layout: ObjectLayout | undefined
  object: JsonObject | undefined
  inner: Frame | undefined

  constructor(readonly outer?: Frame) {}
}

function addByKey(object: JsonObject, key: string, placement: number, value: unknown): void {
  if (placement === NEXT_OF_MANY) object[key].push(value)
  else setOwn(object, key, placement === FIRST_OF_MANY ? [value] : value)
}

class JsonTapeReader {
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
  const reader = new JsonTapeReader(tape)
  for (reader.step(); !reader.result; reader.step()) yield
  return reader.result
}
