// Node's EventEmitter is the reference implementation of the portable build's emitter.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { emitterPrototype as node } from '../../src/compat/xml2js/emitter.node.js'
import { emitterPrototype as portable } from '../../src/compat/xml2js/emitter.portable.js'

const pick = fc.constantFrom
const event = pick('end', 'error')
const step = fc.oneof(
  fc.tuple(pick('on', 'addListener', 'once', 'prependListener', 'prependOnceListener'), event, fc.nat(2)),
  fc.tuple(pick('off', 'removeListener'), event, fc.nat(2)),
  fc.tuple(pick('emit', 'emit', 'listeners', 'listenerCount', 'removeAllListeners'), event),
  fc.tuple(pick('removeAllListeners', 'eventNames', 'getMaxListeners')),
)

function history(prototype, steps) {
  const [seen, emitter] = [[], Object.create(prototype).setMaxListeners(0)]
  const listeners = [0, 1, 2].map(
    (id) =>
      function (value) {
        seen.push([id, this === emitter, value.message])
        if (id === 2) emitter.off('end', listeners[0])
      },
  )
  for (const [method, ...args] of steps) {
    if (method === 'emit') args.push(new Error('sent'))
    else if (args.length === 2) args[1] = listeners[args[1]]
    try {
      const result = emitter[method](...args)
      if (method === 'listeners') seen.push(result.map((listener) => listeners.indexOf(listener)))
      else seen.push(result === emitter ? 'this' : result)
    } catch (error) {
      seen.push(error.message)
    }
  }
  return seen
}

test('any sequence of calls has the same effects', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
      expect(history(portable, steps)).toEqual(history(node, steps))
    }),
  )
})
