import fc from 'fast-check'
import { expect, test } from 'vitest'
import { toJsonSync, toXml, transformSync } from '../../src/index.js'
import { wellFormedDocument } from '../support/documents.js'

test.each([
  [
    { a: { $: { k: 1, no: undefined }, b: [true, null, { _text: 'x', c: '' }], no: undefined } },
    {},
    '<a k="1"><b>true</b><b/><b>x<c/></b></a>',
  ],
  [{ a: { _text: ['x', 'y'] } }, {}, '<a><_text>x</_text><_text>y</_text></a>'],
  [{ a: { b: 1 } }, { indentSize: 1 }, '<a>\n <b>1</b>\n</a>\n'],
  [[{ instruction: 'p' }, { name: 'a', children: [']]', '>', { comment: 'c' }] }], {}, '<?p?><a>]]&gt;<!--c--></a>'],
])('%j with %j', (json, options, expected) => expect(toXml(json, options)).toBe(expected))

test('it undoes both forms of toJson', () => {
  fc.assert(
    fc.property(wellFormedDocument, fc.constantFrom({}, { ordered: true, whitespace: 'preserve' }), (xml, options) => {
      const json = toJsonSync(xml, options)
      expect(toJsonSync(toXml(json), { ...options, strict: true })).toEqual(json)
    }),
  )
})

test('text reads back as the same text', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...' \t\r\n<>&"\']a;#📦') }),
      fc.constantFrom({}, { indentSize: 2 }),
      (text, options) => {
        expect(
          transformSync(toXml({ r: { $: { k: text }, v: text } }, options), ['r/@k | r/v'], { strict: true }),
        ).toEqual([text, text])
      },
    ),
  )
})

const circular = { a: {} }
circular.a.again = circular

test.each([
  [{ 'a b': 1 }, 'not an XML name'],
  [{ a: { $: { '1k': 1 } } }, 'not an XML name'],
  [{ a: { b: '\x01' } }, '/a/b: XML cannot hold the character U+0001'],
  [{ a: '\uD800' }, 'U+D800'],
  [{ a: [[1]] }, 'not an array'],
  [{ a: new Map() }, 'an instance of Map'],
  [{}, 'no element'],
  ['<a/>', 'json must be'],
  [['text', { name: 'a' }], 'outside any element'],
  [[{ name: 'a' }, { comment: 'a-' }], 'comment'],
  [[{ name: 'a' }, { instruction: 'p', data: '?>' }], 'instruction'],
  [[{ name: 'a' }, { instruction: 'XML' }], 'cannot be named'],
  [circular, 'contains itself'],
])('refusal %#', (json, reason) => expect(() => toXml(json)).toThrow(reason))

test.each([
  [{ doctype: 'a' }, '<!DOCTYPE a><a><b/></a>'],
  [
    { doctype: 'a SYSTEM "x>y.dtd"', declaration: true, lineEnd: 'crlf', indentSize: 1 },
    '<?xml version="1.0" encoding="UTF-8"?>\r\n<!DOCTYPE a SYSTEM "x>y.dtd">\r\n<a>\r\n <b />\r\n</a>\r\n',
  ],
  [{ emptyTags: 'spaced' }, '<a><b /></a>'],
  [{ printWidth: 80, emptyTags: 'tight' }, '<a>\n  <b/>\n</a>\n'],
])('toXml with %j', (options, expected) => expect(toXml({ a: { b: '' } }, options)).toBe(expected))

test.each(['', 'a><b', 'a><!--c--', 'a><!DOCTYPE b', 'a [', 'a SYSTEM', '1', 5])(
  'the doctype %j is refused',
  (doctype) => expect(() => toXml({ a: 1 }, { doctype })).toThrow(/^doctype/),
)

test.each([{ a: 1, b: 2 }, { a: [1, 2] }, [{ name: 'a' }, { name: 'a' }]].map((json) => [json]))(
  '%j is not one document',
  (json) => {
    for (const options of [{ declaration: true }, { doctype: 'a' }])
      expect(() => toXml(json, options)).toThrow('2 top elements')
  },
)
