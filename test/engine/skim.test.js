// Elements that a template does not ask for take a way of their own through the scanner.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'
import { outcomeOf } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'

const aroundBlocks = [15, 16, 17, 31, 32, 33].map((size) => 'abcdefghijklmnopqrstuvwxyz-0.1_23'.slice(0, size))
const name = fc.constantFrom('n', 'm', 'p:n', 'p:keep', 'keep', 'keel', 'é', 'a×', 'xm', ...aroundBlocks)
const usually = (usual, ...rare) => fc.constantFrom(...Array(3 * rare.length).fill(usual), ...rare)
const attribute = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(usually(' ', '\n', '  '), name, usually('=', ' = '), usually('"v"', '""', `'"'`, '"<>"', '"/>"', '"</n>"'))
      .map((parts) => parts.join('')),
  },
  fc.constantFrom(' xml:space="preserve"', ' xmlns:p="urn:q"', ' xmlns="urn:p"'),
)
const text = usually('text', ' ', '"', 'a="b"', '>', '<!--<n>"-->', '<![CDATA[</n>]]>', '<?n "?>', '&amp;')
const wanted = fc.constantFrom('<keep> </keep>', '<p:keep>here</p:keep>')
const { content } = fc.letrec((tie) => ({
  content: fc
    .array(fc.oneof({ maxDepth: 4 }, text, wanted, tie('element'), tie('element')), { maxLength: 4 })
    .map((parts) => parts.join('')),
  element: fc
    .tuple(name, fc.array(attribute, { maxLength: 3 }), usually('', ' ', '\n'), fc.option(tie('content')))
    .map(([tag, attributes, space, inner]) => {
      const start = `<${tag}${attributes.join('')}${space}`
      return inner === null ? `${start}/>` : `${start}>${inner}</${tag}${attributes.length ? space : ''}>`
    }),
}))
// The scanner lists its marks 4,096 bytes at a time. The filler moves the end of such a list through the content.
const document = fc
  .tuple(fc.integer({ min: 3800, max: 4096 }), content)
  .map(([size, inner]) => `<r xmlns:p="urn:p"><f>${'.'.repeat(size)}</f><f/><f>${inner}</f><keep> </keep></r>`)
const damaged = fc
  .tuple(document, fc.nat(), fc.constantFrom('', '<', '>', '/', '"', '=', ' ', '1', 'x', null))
  .map(([xml, place, put]) => {
    const at = xml.length - 1 - (place % (xml.length - xml.indexOf('</f>')))
    return put === null ? xml.slice(0, at) : xml.slice(0, at) + put + xml.slice(at + 1)
  })
const options = fc.constantFrom(
  {},
  { strict: true },
  { namespaces: 'ignore' },
  { namespaces: { p: 'urn:p' } },
  { limits: { maxDepth: 4 } },
)

test('what is passed over is checked as the reference implementation checks it, and hides nothing that is wanted', () => {
  const seen = { found: 0, errors: 0 }
  fc.assert(
    fc.property(fc.oneof(document, damaged), options, (xml, given) => {
      for (const template of ['r/keep', ['//p:keep', '.'], ['//keep', { text: '.', above: 'count(ancestor::f)' }]]) {
        const fast = outcomeOf(() => transformSync(xml, template, given))
        expect(fast).toEqual(outcomeOf(() => plainTransform(xml, template, given)))
        if (fast.value?.[0]?.above) seen.found++
        if (!('value' in fast)) seen.errors++
      }
    }),
    { numRuns: 5 * fc.readConfigureGlobal().numRuns },
  )
  expect(seen.found).toBeGreaterThan(100)
  expect(seen.errors).toBeGreaterThan(100)
})
