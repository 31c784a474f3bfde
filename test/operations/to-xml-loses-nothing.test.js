import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toJsonSync, toXml } from '../../src/index.js'
import { wellFormedDocument } from '../support/documents.js'

const ordered = (xml, options) => toJsonSync(xml, { ...options, ordered: true })

test.each([
  [[{ name: 'p', attrs: { a: 1 } }], '/p: the key "attrs"'],
  [[{ name: 'p', children: [{ name: 'b', text: 'x' }] }], '/p/b: the key "text"'],
  [[{ name: 'p', comment: 'c' }], '/p: the key "comment"'],
  [[{ name: 'p', children: [{ comment: 'c', data: 'd' }] }], '/p: the key "data"'],
  [[{ name: 'p' }, { instruction: 'i', value: 'v' }], 'json: the key "value"'],
  [[{ name: 'p', children: [{ text: 'x' }] }], 'which has "text"'],
])('%j is refused', (json, reason) => expect(() => toXml(json)).toThrow(reason))

test.each([
  '<p><b>a</b>&#10;<i>b</i></p>',
  '<p>&#10;<b/>\n</p>',
  '<p><b/>&#32;</p>',
  '<p><b/> <!--c--> <i/></p>',
  '<p>a<b/>\n<i/></p>',
  '<p xml:space="preserve"><b/>\n<i/></p>',
])('%j comes back as it was', (xml) => expect(toXml(ordered(xml))).toBe(xml))

test.each(['<a>\n  <b>\n    <c/> <!--c-->\n  </b>\n</a>', '<a>\n<b>\n<c/>\n</b>\n</a>'])(
  'the layout of %j stays layout',
  (xml) => expect(toXml(ordered(xml, { whitespace: 'preserve' }))).toBe(xml),
)

test('ordered JSON survives a round trip', () => {
  const leaf = fc.constantFrom(' ', '\n', '\n  ', '&#10;', '&#32;', '&#9;', '&#13;', '<![CDATA[\n]]>', '<!--c-->', 'w')
  const space = fc.constantFrom('', '', '', ' xml:space="preserve"', ' xml:space="default"')
  const element = (depth) =>
    fc
      .tuple(space, fc.array(depth === 0 ? leaf : fc.oneof(leaf, element(depth - 1)), { maxLength: 5 }))
      .map(([attribute, content]) => `<b${attribute}>${content.join('')}</b>`)
  const document = fc.oneof(
    element(3).map((xml) => `<r>${xml}</r>`),
    wellFormedDocument.map((xml) => xml.replace(/<\/a>$/, '<b/></a>')),
  )
  fc.assert(
    fc.property(document, fc.constantFrom({}, { cdata: ['b'] }), (xml, options) => {
      const json = ordered(xml)
      expect(ordered(toXml(json, options))).toEqual(json)
    }),
  )
})
