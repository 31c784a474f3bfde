import { expect, test } from 'vitest'
import { toJson, toJsonSync } from '../../src/index.js'

test.each([
  ['<a/>', {}, { a: {} }],
  ['<a> 007 </a>', {}, { a: '007' }],
  ['<a k="">x</a>', {}, { a: { $: { k: '' }, _text: 'x' } }],
  ['<a>one <b/>two</a>', {}, { a: { b: {}, _text: 'one two' } }],
  ['<a><b>1</b><c><b>2</b></c><b>3</b><b/></a>', {}, { a: { b: ['1', '3', {}], c: { b: '2' } } }],
  ['<a>x<_text>y</_text></a>', {}, { a: { _text: ['y', 'x'] } }],
  ['<a/><a/>', {}, { a: [{}, {}] }],
  ['<a><b>1</b><c><b>2</b></c></a>', { arrays: ['c/b'] }, { a: { b: '1', c: { b: ['2'] } } }],
  ['<a><a>1</a></a>', { arrays: ['/a'] }, { a: [{ a: '1' }] }],
  ['<x:a xmlns:x="u"/>', { arrays: ['y:a'], namespaces: { y: 'u' } }, { 'x:a': [{ $: { 'xmlns:x': 'u' } }] }],
  ['<x:a xmlns:x="u" x:j="1"><x:b/><b/></x:a>', { namespaces: 'ignore' }, { a: { $: { j: '1' }, b: [{}, {}] } }],
  ['<a x:id="1" id="2"/>', { namespaces: 'ignore' }, { a: { $: { 'x:id': '1', id: '2' } } }],
  [
    '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "é">]><!--c--><a k="1"> t<![CDATA[u]]>&e;<?p d?><b/></a>',
    { ordered: true },
    [
      { comment: 'c' },
      {
        name: 'a',
        attributes: { k: '1' },
        children: [' tué', { instruction: 'p', data: 'd' }, { name: 'b', attributes: {}, children: [] }],
      },
    ],
  ],
])('%s with %j', (xml, options, expected) => expect(toJsonSync(xml, options)).toEqual(expected))

test('the names of built-ins are own keys', () => {
  const xml = '<__proto__ __proto__="1"><toString/><toString/></__proto__>'
  expect(JSON.stringify(toJsonSync(xml))).toBe('{"__proto__":{"$":{"__proto__":"1"},"toString":[{},{}]}}')
  expect(Object.keys(toJsonSync(xml, { ordered: true })[0].attributes)).toEqual(['__proto__'])
})

test.each([{ arrays: 'a' }, { arrays: ['a[1]'] }, { arrays: [''] }, { ordered: 1 }])(
  'the wrong option %j is named',
  (options) => expect(toJson('<a/>', options)).rejects.toThrow(Object.keys(options)[0]),
)
