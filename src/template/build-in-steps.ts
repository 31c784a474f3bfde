// Builds the same values as build.ts, for a result too large to build at once. It yields between the items of lists.

import { STEP_SIZE, type Steps } from '../base/steps.js'
import { setOwn } from '../base/values.js'
import type { Tape } from '../engine/tape.js'
import { atKey, type Build, builderFor, inItem, type Place, treeInSteps } from './build.js'
import type { FieldState } from './fields.js'
import type { Shape } from './shape.js'

export type BuildInSteps = (tape: Tape, state: FieldState) => Steps<unknown>

/** Yielding inside an item is slow, so a list with this many items builds each item without yielding. */
const MANY_ITEMS = 64

function itemsInSteps(shape: Shape & { item: Shape }, place: Place): BuildInSteps {
  const depth = place.steps.length - 1
  const whole: Build = builderFor(shape.item, inItem(place))
  const inSteps = buildInSteps(shape.item, inItem(place))
  return function* (tape, state) {
    const count = tape.word()
    const items = shape.kind === 'keyed' ? {} : []
    for (let index = 0, pausedAt = tape.valuesLeft; index < count; index++) {
      const key = shape.kind === 'keyed' ? tape.string() : index
      state.trail[depth] = key
      const item = count < MANY_ITEMS ? yield* inSteps(tape, state) : whole(tape, state)
      if (typeof key === 'string') setOwn(items, key, item)
      else (items as unknown[]).push(item)
      if (pausedAt - tape.valuesLeft < STEP_SIZE) continue
      pausedAt = tape.valuesLeft
      yield
    }
    return items
  }
}

export function buildInSteps(shape: Shape, place: Place): BuildInSteps {
  switch (shape.kind) {
    case 'list':
    case 'keyed':
      return itemsInSteps(shape, place)
    case 'tree': {
      const item = builderFor(shape.item, inItem(place))
      return (tape, state) => treeInSteps(item, place.steps.length - 1, tape, state)
    }
    case 'object': {
      const values = shape.values.map((value, index) => buildInSteps(value, atKey(place, shape.keys[index])))
      return function* (tape, state) {
        const object = {}
        for (const [index, key] of shape.keys.entries()) setOwn(object, key, yield* values[index](tape, state))
        return object
      }
    }
    case 'first': {
      const item = buildInSteps(shape.item, place)
      return function* (tape, state) {
        return tape.word() ? yield* item(tape, state) : null
      }
    }
    case 'field': {
      const item = buildInSteps(shape.item, { ...place, inField: true })
      return function* (tape, state) {
        state.unparsed = undefined
        return state.apply(shape.index, yield* item(tape, state), place.steps)
      }
    }
    default: {
      const value = builderFor(shape, place)
      // biome-ignore lint/correctness/useYield: one value needs no pause
      return function* (tape, state) {
        return value(tape, state)
      }
    }
  }
}
