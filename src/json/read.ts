// Reads what cpp/json/json.cpp wrote. Loops, since a document can be deeper than the call stack.
import { JsonEntry, JsonKind, JsonPlacement } from '../abi.js'
import type { Tape } from '../engine/tape.js'
import { setOwn } from '../values.js'
import type { JsonObject, OrderedNode } from './types.js'

const { end: END, text: TEXT, object: OBJECT, comment: COMMENT } = JsonKind
const { firstOfMany: FIRST_OF_MANY, nextOfMany: NEXT_OF_MANY } = JsonPlacement
const { mask: MASK, placementShift: PLACEMENT_SHIFT, keyShift: KEY_SHIFT } = JsonEntry

/** The names of a document. Each is on the tape once, after the first entry that has it. */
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

export function readJson(tape: Tape): JsonObject {
  const keys = new Keys()
  const parents: JsonObject[] = []
  let target: JsonObject = {}
  for (;;) {
    const entry = tape.word()
    if (entry === END) {
      const parent = parents.pop()
      if (!parent) return target
      target = parent
      continue
    }
    const key = keys.read(entry, tape)
    const value = (entry & MASK) === TEXT ? tape.string() : {}
    const placement = (entry >>> PLACEMENT_SHIFT) & MASK
    if (placement === NEXT_OF_MANY) target[key].push(value)
    else keys.set(target, entry, placement === FIRST_OF_MANY ? [value] : value)
    if ((entry & MASK) === OBJECT) {
      parents.push(target)
      target = value as JsonObject
    }
  }
}

function readAttributes(tape: Tape, keys: Keys): Record<string, string> {
  const attributes = {}
  for (let entry = tape.word(); entry !== END; entry = tape.word()) {
    keys.read(entry, tape)
    keys.set(attributes, entry, tape.string())
  }
  return attributes
}

export function readOrderedJson(tape: Tape): OrderedNode[] {
  const keys = new Keys()
  const top: OrderedNode[] = []
  const open = [top]
  while (open.length > 0) {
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
