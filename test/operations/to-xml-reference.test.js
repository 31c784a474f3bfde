import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { toXml } from '../../src/index.js'
import { referenceToXml } from '../support/to-xml-reference.js'

const pick = fc.constantFrom
const rarely = (usual, rare) => fc.oneof({ weight: 60, arbitrary: usual }, rare)

const character = rarely(
  pick(...'ab \t\r\n<>&"\']\x7F\x85éЖ語📦\uD7FF\uE000\uFEFF\uFFFD', ']]>'),
  pick('\0', '\v', '\x1F', '\uD800', '\uDFFF', '\uFFFE', '\uFFFF'),
)
const short = fc.array(character, { maxLength: 5 }).map((parts) => parts.join(''))
// A text that nearly fills the writer's buffer makes the end of the buffer fall on what follows.
const filler = (count) => `&${'x'.repeat(95)}`.repeat(81) + 'x'.repeat(count - 8100)
const long = fc
  .tuple(short, fc.integer({ min: 8100, max: 8200 }), short)
  .map(([start, count, end]) => start + filler(count) + end)
// Runs of these lengths make the writer change between searching and copying.
const runs = fc
  .array(fc.tuple(short, fc.oneof(fc.integer({ min: 40, max: 50 }), fc.integer({ min: 120, max: 180 }))), {
    maxLength: 5,
  })
  .map((parts) => parts.map(([start, count]) => start + 'x'.repeat(count)).join(''))
const space = pick('', ' ', '\n', '\n  ', '\t')
const scalar = fc.oneof(short, short, space, space, long, runs, pick(0, -1.5, Number.NaN, true, 7n, new Date(0)))
const name = rarely(
  pick('a', 'b', 'p:c', 'A-1.x', '_text', 'é', 'a語', '𐀀'),
  pick('', '1', '-a', 'a b', 'a>', 'é ', '@id', '\uD800', 'n'.repeat(9000)),
)
const attributes = fc.oneof(
  fc.dictionary(name, fc.oneof(scalar, scalar, pick(null, undefined)), { maxKeys: 3 }),
  pick({ 'xml:space': 'preserve' }, { 'xml:space': 'default' }, undefined),
)

function compact(depth) {
  const leaf = fc.oneof(scalar, scalar, pick(null, undefined))
  if (depth === 0) return leaf
  const inner = compact(depth - 1)
  const child = fc.tuple(name, fc.oneof(inner, fc.array(inner, { maxLength: 3 })))
  const entry = fc.oneof(child, child, fc.tuple(pick('$'), attributes), fc.tuple(pick('_text'), leaf))
  return fc.oneof(leaf, { weight: 3, arbitrary: fc.array(entry, { maxLength: 4 }).map(Object.fromEntries) })
}

function ordered(depth) {
  const markup = fc.oneof(fc.record({ comment: short }), fc.record({ instruction: name, data: short }))
  const leaf = fc.oneof({ weight: 6, arbitrary: space }, { weight: 3, arbitrary: scalar }, markup, pick(undefined))
  const children = fc.array(depth === 0 ? leaf : fc.oneof(leaf, ordered(depth - 1)), { maxLength: 4 })
  const laidOut = children.map((nodes) => ['\n  ', ...nodes, '\n'])
  return fc.record({ name, attributes, children: fc.oneof(children, children, laidOut) }, { requiredKeys: ['name'] })
}

const options = fc.option(fc.record({ cdata: pick([], ['b']), replaceInvalid: fc.boolean() }), { nil: undefined })

test.each([
  ['compact', fc.dictionary(name, compact(3), { minKeys: 1, maxKeys: 2 })],
  ['ordered', fc.tuple(rarely(space, scalar), ordered(2))],
])('the %s form is written as the reference implementation writes it', (_, form) => {
  let written = 0
  fc.assert(
    fc.property(form, options, (json, given) => {
      let expected
      try {
        expected = referenceToXml(json, given)
      } catch {
        return void expect(() => toXml(json, given)).toThrow(/^(json|\/)/)
      }
      expect(toXml(json, given)).toBe(expected)
      written++
    }),
  )
  expect(written).toBeGreaterThan(fc.readConfigureGlobal().numRuns / 2)
})

test('each character is treated alike in a short and in a long text', () => {
  const options = { replaceInvalid: true }
  for (const code of [...Array(256).keys(), 0xd7ff, 0xd800, 0xdfff, 0xe000, 0xfffd, 0xfffe, 0xffff]) {
    const texts = [1, 200].map((count) => 'x'.repeat(count) + String.fromCharCode(code))
    const json = { a: texts.map((text) => ({ $: { k: text }, _text: text })) }
    expect(toXml(json, options)).toBe(referenceToXml(json, options))
  }
})

test('a document can have more names than the writer remembers', () => {
  const names = [...Array.from({ length: 5000 }, (_, index) => `n${index}`), '__proto__', 'constructor']
  const json = { r: Object.fromEntries(names.map((key) => [key, 1])) }
  expect(toXml(json)).toBe(referenceToXml(json))
})

afterEach(() => vi.unstubAllGlobals())

test.each([true, false])('the end of the buffer can fall anywhere, with Buffer: %s', async (hasBuffer) => {
  vi.resetModules()
  const fresh = await import('../../src/operations/to-xml.js')
  if (!hasBuffer) vi.stubGlobal('Buffer', undefined)
  fresh.toXml({ a: 1 })
  vi.unstubAllGlobals()
  for (let count = 8120; count < 8200; count++) {
    const json = { r: { _text: filler(count), a: { $: { k: '""', e: '' }, b: '', é: '📦&\uFEFF📦' } } }
    expect(fresh.toXml(json)).toBe(referenceToXml(json))
  }
})
