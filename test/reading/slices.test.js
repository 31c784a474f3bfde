import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { allAtOnce } from '../../src/base/steps.js'
import { growthOf, runJob } from '../../src/engine/job.js'
import { field, records, toJson, toJsonSync, transform, transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { compileTemplate } from '../../src/template/compile.js'
import { wellFormedDocument } from '../support/documents.js'
import { collect, outcomeOf } from '../support/helpers.js'
import { template } from '../support/templates.js'

const settings = readSettings(undefined)
const large = `<r><g>${'<i k="1"><t>x</t></i>'.repeat(400_000)}</g></r>`

test('a result that is built in steps equals one that is built at once', () => {
  fc.assert(
    fc.property(wellFormedDocument, template, (xml, each) => {
      function inSteps() {
        const compiled = compileTemplate(each, settings)
        return allAtOnce(compiled.readInSteps(runJob({ program: compiled.program, settings }, xml).owned()))
      }
      expect(outcomeOf(inSteps)).toEqual(outcomeOf(() => transformSync(xml, each)))
    }),
  )
})

/**
 * Awaits `call`, and runs `onTurn` at each turn of the event loop meanwhile. The clock gains a second at each reading,
 * so every time slice ends at its first check, whatever the processor's speed.
 */
async function withTurns(call, onTurn) {
  let [now, turns] = [performance.now(), 0]
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000))
  let immediate = setImmediate(function turn() {
    immediate = setImmediate(turn)
    onTurn(++turns)
  })
  try {
    return { result: await call(), turns }
  } finally {
    clearImmediate(immediate)
    clock.mockRestore()
  }
}

const nested = { groups: ['r/g', { items: ['i', { k: 'number(@k)', t: field('t', { required: true }) }] }] }

test.each([
  ['toJson', (options) => toJson(large, options), () => toJsonSync(large)],
  ['ordered', (options) => toJson(large, { ...options, ordered: true }), () => toJsonSync(large, { ordered: true })],
  ['transform', (options) => transform(large, nested, options), () => transformSync(large, nested)],
  ['records', (options) => collect(records(large, ['//i', '@k'], options)), () => transformSync(large, ['//i', '@k'])],
])('a large %s lets the loop turn, is safe from calls in between, and can be stopped', async (_, call, expected) => {
  const other = () => transformSync('<a>other</a>', ['a', 'concat(., 1)'])
  const { result, turns } = await withTurns(call, other)
  expect(turns).toBeGreaterThan(10)
  expect(JSON.stringify(result) === JSON.stringify(expected())).toBe(true)

  const [controller, reason] = [new AbortController(), new Error('stop')]
  const stopped = await withTurns(
    () => call({ signal: controller.signal }).catch((error) => error),
    (turn) => turn === 3 && controller.abort(reason),
  )
  expect(stopped.result === reason).toBe(true)
  expect(stopped.turns).toBe(3)
})

test.each([
  [['a/b[c = "x"]', { d: 'number(d/@e) + 1', f: ['f'] }], 0],
  [['//b', 'c'], 1],
  [['a/b', '/a/c'], 1],
  ['a/b = a/c', 1],
  ['count(//b[following::b[following::c]])', 3],
  ['matches(a, "(x+)+y")', Infinity],
])('the time of %j grows with the nodes to the power of %d', (each, power) =>
  expect(growthOf(compileTemplate(each, settings).program)).toBe(power),
)
