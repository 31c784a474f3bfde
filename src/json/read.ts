// Reads the tape that cpp/json/json.cpp wrote. It does not recurse, since a document can be deeper than the call stack.
import { JsonEntry, JsonKind, JsonPlacement } from '../base/abi.js'
import { allAtOnce, STEP_SIZE, type Steps } from '../base/steps.js'
import { setOwn } from '../base/values.js'
import type { Tape } from '../engine/tape.js'
import type { JsonObject, OrderedNode } from './types.js'

const { end: END, text: TEXT, object: OBJECT, comment: COMMENT } = JsonKind
const { firstOfMany: FIRST_OF_MANY, nextOfMany: NEXT_OF_MANY } = JsonPlacement
const { mask: MASK, placementShift: PLACEMENT_SHIFT, keyShift: KEY_SHIFT } = JsonEntry

/** The names in a document. The tape holds each name once, after the first entry that uses it. */
class Keys {
  readonly #names: string[] = []
  readonly #isInherited: boolean[] = []

  read(entry: number, tape: Tape): string {
    if (entry >>> KEY_SHIFT === this.#names.length) {
      const name = tape.string()
      this.#names.push(name)
      this.#isInherited.push(name in Object.prototype)
    }
    return this.#names[entry >>> KEY_SHIFT]
  }

  set(target: JsonObject, entry: number, value: unknown): void {
    if (this.#isInherited[entry >>> KEY_SHIFT]) setOwn(target, this.#names[entry >>> KEY_SHIFT], value)
    else target[this.#names[entry >>> KEY_SHIFT]] = value
  }
}

/** Reads up to `STEP_SIZE` entries into the innermost of the `open` objects. */
function fillObjects(tape: Tape, keys: Keys, open: JsonObject[]): void {
  let target = open[open.length - 1]
  for (let left = STEP_SIZE; left > 0; left--) {
    const entry = tape.word()
    if (entry === END) {
      open.pop()
      if (open.length === 0) return
      target = open[open.length - 1]
      continue
    }
    const key = keys.read(entry, tape)
    const value = (entry & MASK) === TEXT ? tape.string() : {}
    const placement = (entry >>> PLACEMENT_SHIFT) & MASK
    if (placement === NEXT_OF_MANY) target[key].push(value)
    else keys.set(target, entry, placement === FIRST_OF_MANY ? [value] : value)
    if ((entry & MASK) === OBJECT) {
      target = value as JsonObject
      open.push(target)
    }
  }
}

export function* readJson(tape: Tape): Steps<JsonObject> {
  const keys = new Keys()
  const top: JsonObject = {}
  for (const open = [top]; open.length > 0; yield) fillObjects(tape, keys, open)
  return top
}

function readAttributes(tape: Tape, keys: Keys): Record<string, string> {
  const attributes = {}
  for (let entry = tape.word(); entry !== END; entry = tape.word()) {
    keys.read(entry, tape)
    keys.set(attributes, entry, tape.string())
  }
  return attributes
}

export function* readOrderedJson(tape: Tape): Steps<OrderedNode[]> {
  const keys = new Keys()
  const top: OrderedNode[] = []
  const open = [top]
  for (let count = 1; open.length > 0; count++) {
    if (count % STEP_SIZE === 0) yield
    const nodes = open[open.length - 1]
    const entry = tape.word()
    if (entry === END) open.pop()
    else if (entry === TEXT) nodes.push(tape.string())
    else if (entry === COMMENT) nodes.push({ comment: tape.string() })
    else if ((entry & MASK) !== OBJECT) nodes.push({ instruction: tape.string(), data: tape.string() })
    else {
      const children: OrderedNode[] = []
      nodes.push({ name: keys.read(entry, tape), attributes: readAttributes(tape, keys), children })
      open.push(children)
    }
  }
  return top
}

let layoutsModule: typeof import('./read-by-layouts.js') | undefined
const loadLayouts = (): typeof import('./read-by-layouts.js') => (layoutsModule ??= require('./read-by-layouts.js'))

/** The fast path is loaded only after the process has converted this many values. */
let valuesUntilLayouts = 20_000

export function readCompact(tape: Tape): Steps<JsonObject> {
  if (valuesUntilLayouts > 0) valuesUntilLayouts -= tape.valuesLeft
  return valuesUntilLayouts > 0 ? readJson(tape) : loadLayouts().readByLayouts(tape)
}

export const COMPACT_BUILDER = { read: (tape: Tape) => allAtOnce(readCompact(tape)), readInSteps: readCompact }
export const ORDERED_BUILDER = { read: (tape: Tape) => allAtOnce(readOrderedJson(tape)), readInSteps: readOrderedJson }
