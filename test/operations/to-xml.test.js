import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, toJsonSync, toXml, transformSync } from '../../src/index.js'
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

test.each([
  [2.5e-7, '0.00000025'],
  [-1e-7, '-0.0000001'],
  [1e21, '1000000000000000000000'],
  [-1.25e22, '-12500000000000000000000'],
  [-0, '0'],
  [Number.NaN, 'NaN'],
  [-Infinity, '-Infinity'],
])('%d is written as %s, by edits too', (number, text) => {
  const expected = `<a k="${text}">${text}</a>`
  expect(toXml({ a: { $: { k: number }, _text: number } })).toBe(expected)
  for (const lossless of [false, true]) {
    const doc = parse('<a k="1">1</a>', { lossless })
    doc.select('a').setAttr('k', number)
    doc.select('a').text = number
    expect(doc.toString().trim()).toBe(expected)
    doc.dispose()
  }
})

test('every finite number reads back as itself', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
      const text = toXml({ a: number }).slice(3, -4)
      expect(text).toMatch(/^-?\d+(\.\d+)?$/)
      expect(Number(text)).toBe(number + 0)
    }),
  )
})

class Wrapped {
  constructor(value) {
    this.value = value
  }
  toJSON() {
    return this.value
  }
}
const wrapped = (value) => new Wrapped(value)

test.each([
  [wrapped({ a: { $: wrapped({ k: wrapped(1), no: wrapped(null) }), _text: wrapped('x') } }), '<a k="1">x</a>'],
  [{ a: wrapped([wrapped({ b: 1 }), wrapped(undefined), wrapped(null)]) }, '<a><b>1</b></a><a/>'],
  [{ a: { _text: ' ', b: wrapped(undefined) } }, '<a>&#32;</a>'],
  [{ a: { toJSON: () => 'x' }, b: { toJSON: 'y' } }, '<a>x</a><b><toJSON>y</toJSON></b>'],
  [[wrapped({ name: 'a', children: [new URL('urn:a'), { comment: wrapped('c') }] })], '<a>urn:a<!--c--></a>'],
  [{ a: Object.assign(new Date(0), { toJSON: () => 'x' }) }, '<a>1970-01-01T00:00:00.000Z</a>'],
  [{ a: Object.assign([1], { toJSON: () => 'x' }) }, '<a>1</a>'],
])('toJSON %#', (json, expected) => expect(toXml(json)).toBe(expected))

test.each([
  [{ a: Buffer.from('x') }, 'an instance of Buffer'],
  [{ a: wrapped(new Map()) }, '/a must be'],
  [{ a: { toJSON: () => circular } }, 'contains itself'],
  [{ a: { $: { k: 'x\uDC00' } } }, '/a/@k: XML cannot hold the character U+DC00, at index 1'],
  ...['@id', '@_id', '#text'].map((key) => [{ a: { [key]: 1 } }, /^\/a: .* not an XML name; .*"\$".*"_text"/]),
])('refusal of a value or key %#', (json, reason) => expect(() => toXml(json)).toThrow(reason))

test('a getter or toJSON can call toXml, even one that fails', () => {
  const a = {
    first: 1,
    get b() {
      expect(() => toXml({ lost: '\0' })).toThrow('/lost: ')
      return toXml({ c: { toJSON: () => toXml({ d: 2 }) } })
    },
    last: 3,
  }
  expect(toXml({ a })).toBe(
    '<a><first>1</first><b>&lt;c&gt;&amp;lt;d&amp;gt;2&amp;lt;/d&amp;gt;&lt;/c&gt;</b><last>3</last></a>',
  )
})

test.each([(inner) => ({ a: inner ?? {} }), (inner) => [{ name: 'a', children: inner }]])(
  'form %# takes 2,000 levels and no more',
  (wrap) => {
    const json = Array.from({ length: 2000 }).reduce((inner) => wrap(inner), undefined)
    expect(toXml(json)).toBe(`${'<a>'.repeat(1999)}<a/>${'</a>'.repeat(1999)}`)
    expect(() => toXml(wrap(json))).toThrow('nested more than 2000 deep')
  },
)

test.each([
  [{ declaration: { standalone: true } }, ' standalone="yes"?><a/>'],
  [{ declaration: { standalone: false }, indentSize: 2 }, ' standalone="no"?>\n<a />\n'],
  [{ declaration: {} }, '?><a/>'],
])('the declaration with %j', (options, rest) =>
  expect(toXml({ a: '' }, options)).toBe(`<?xml version="1.0" encoding="UTF-8"${rest}`),
)

test.each([{ declaration: 'yes' }, { declaration: { standalone: 'yes' } }, { declaration: { encoding: 'latin1' } }])(
  '%j is refused',
  (options) => expect(() => toXml({ a: 1 }, options)).toThrow(/^declaration/),
)

test('replaceInvalid replaces characters, but not in names', () => {
  const children = ['\uD800📦', { comment: '\v' }, { name: 'c', children: ['\uFFFF'] }]
  const options = { replaceInvalid: true, cdata: ['c'] }
  expect(toXml([{ name: 'a', attributes: { k: '\0' }, children }], options)).toBe(
    '<a k="\uFFFD">\uFFFD📦<!--\uFFFD--><c><![CDATA[\uFFFD]]></c></a>',
  )
  expect(() => toXml({ 'a\0': 1 }, options)).toThrow('not an XML name')
})
