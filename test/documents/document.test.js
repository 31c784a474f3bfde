import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, prettyPrintSync, toJsonSync, transformSync } from '../../src/index.js'
import { portableDocument, wellFormedDocument } from '../support/documents.js'
import { inOwnProcess } from '../support/helpers.js'

test('nodes of every type', () => {
  const doc = parse('<?p d?><x:a xmlns:x="urn:x" x:k="1">t<![CDATA[u]]><!--c--><b/></x:a>')
  const facts = (node) => [node.type, node.name, node.localName, node.namespaceUri, node.text, node.parent?.name]
  expect(doc.selectAll('/ | //node() | //@*').map(facts)).toEqual([
    ['document', '', '', '', 'tu', undefined],
    ['instruction', 'p', 'p', '', 'd', undefined],
    ['element', 'x:a', 'a', 'urn:x', 'tu', undefined],
    ['attribute', 'x:k', 'k', 'urn:x', '1', 'x:a'],
    ['text', '', '', '', 'tu', 'x:a'],
    ['comment', '', '', '', 'c', 'x:a'],
    ['element', 'b', 'b', '', '', 'x:a'],
  ])
  expect(doc.root.attributes).toEqual({ 'xmlns:x': 'urn:x', 'x:k': '1' })
  expect(doc.root.childNodes[2]).toBe(doc.select('//b'))
  expect(doc.select('//@*')).toBe(doc.root.select('@x:k'))
})

test("queries take the document's namespaces and variables, and their own", () => {
  const doc = parse('<a xmlns="urn:1"><b>x</b><b>y</b></a>', { namespaces: { n: 'urn:1' }, variables: { v: 'X' } })
  expect(doc.select('//n:b[upper-case(.) = $v]').text).toBe('x')
  expect(doc.select('//n:b[upper-case(.) = $v]', { variables: { v: 'Y' } }).text).toBe('y')
  expect(doc.root.transform(['m:b'], { namespaces: { m: 'urn:1' } })).toEqual(['x', 'y'])
  expect(() => doc.select('count(*)')).toThrow('expected a path to nodes')
})

test('edits take part in namespaces', () => {
  const doc = parse('<a xmlns:p="urn:1"><b/></a>')
  const added = doc.select('a/b').append('p:c')
  doc.root.appendXml('<p:d/>')
  expect([added.namespaceUri, doc.select('//p:d').namespaceUri]).toEqual(['urn:1', 'urn:1'])
  added.parent.setAttr('xmlns:p', 'urn:2')
  expect(added.namespaceUri).toBe('urn:2')
  added.parent.removeAttr('xmlns:p')
  expect(added.namespaceUri).toBe('urn:1')
})

test.each(['<p>Hello</p>', '<p><b>Hello</b></p>', '<p>\n<b>Hello</b>\n</p>'])(
  'markup appended to %j keeps the space before its first word',
  (xml) => {
    const doc = parse(xml)
    doc.root.appendXml(' <i>world</i>')
    expect([doc.root.text, transformSync(doc.toString(), 'p')]).toEqual(['Hello world', 'Hello world'])
  },
)

test('saving keeps the prolog, CDATA and blank content, and expands entities', () => {
  const xml =
    '<?xml version="1.0" encoding="latin1"?><!DOCTYPE a [<!ENTITY e "é">]><a><b>&e;</b><c><![CDATA[<]]></c><d> </d></a>'
  expect(parse(xml).toString()).toBe(
    '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE a [<!ENTITY e "é">]>\n<a>\n  <b>é</b>\n  <c><![CDATA[<]]></c>\n  <d> </d>\n</a>\n',
  )
})

test('a preserved document keeps its own layout, unless it is given another', () => {
  const xml = '<!--c-->\n\n<a>\n\t\t<b k="1"/>\n</a>'
  const doc = parse(xml, { whitespace: 'preserve' })
  expect([doc.toString(), doc.toString({ indentSize: 1 }), `${doc.select('//b')}`]).toEqual([
    xml,
    '<!--c-->\n<a>\n <b k="1" />\n</a>\n',
    '<b k="1"/>',
  ])
})

test('saving an unedited document changes nothing', () => {
  const exact = { ordered: true, whitespace: 'preserve' }
  fc.assert(
    fc.property(wellFormedDocument, (xml) => {
      expect(toJsonSync(parse(xml, exact).toString(), exact)).toEqual(toJsonSync(xml, exact))
    }),
  )
  fc.assert(
    fc.property(portableDocument, (xml) => {
      expect(toJsonSync(parse(xml).toString(), { ordered: true })).toEqual(
        toJsonSync(prettyPrintSync(xml), { ordered: true }),
      )
    }),
  )
})

test('a document with an undeclared entity is not saved', () => {
  for (const xml of ['<a>&nbsp;</a>', '<a k="&nbsp;"/>', '<!DOCTYPE a [<!ENTITY e "&nbsp;">]><a>&e;</a>']) {
    expect(() => parse(xml).toString()).toThrow(/&nbsp;.*entities option/)
    expect(parse(xml, { entities: { nbsp: '\xA0' } }).toString()).toContain('\xA0')
  }
})

test('a value that the saved DOCTYPE would change is not saved', () => {
  const doc = parse('<!DOCTYPE a [<!ATTLIST a k NMTOKENS #IMPLIED>]><a j=" free "/>')
  expect(doc.toString()).toContain('j=" free "')
  doc.root.setAttr('k', 'x  y')
  expect(() => doc.toString()).toThrow('"a/@k=x  y" would lose spaces')
  expect(doc.toString({ omit: ['doctype'] })).toBe('<a j=" free " k="x  y" />\n')
})

test('what is written reads back as the same text', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...' \t\r\n<>&"\']a;#📦') }), (text) => {
      const doc = parse('<r><c><![CDATA[x]]></c></r>')
      doc.root.append('v', { k: text }, text)
      doc.select('//c/text()').text = text
      expect(transformSync(doc.toString(), ['r/* | //@k'], { strict: true })).toEqual([text, text, text])
    }),
  )
})

test.each([
  [(doc) => doc.root.append('b', { ok: 1, 'not ok': 2 }), 'not an XML name'],
  [(doc) => doc.root.append('b', {}, '\0'), 'U+0000'],
  [(doc) => doc.root.setAttr('k', undefined), '@k must be'],
  [(doc) => doc.root.appendXml('<b/><c>'), 'expected </c>'],
  [(doc) => doc.root.appendXml('</a><a>'), 'no element is open'],
  [(doc) => doc.root.appendXml('&nbsp;'), 'not declared'],
  [(doc) => doc.root.remove(), 'root element'],
  [(doc) => doc.select('//comment()').append('b'), 'needs an element'],
  [(doc) => Object.assign(doc.select('//comment()'), { text: '-->' }), 'comment cannot hold'],
])('refused edit %# changes nothing', (edit, reason) => {
  const doc = parse('<a><!--c--></a>', { whitespace: 'preserve' })
  expect(() => edit(doc)).toThrow(reason)
  expect(doc.toString()).toBe('<a><!--c--></a>')
})

test('a removed attribute stays readable', () => {
  const doc = parse('<a k="1"/>')
  const attribute = doc.select('//@k')
  attribute.remove()
  attribute.remove()
  doc.root.setAttr('k', 2)
  expect([
    attribute.text,
    attribute.parent,
    attribute.transform('concat(., ..)'),
    attribute.selectAll('/ | ..'),
  ]).toEqual(['1', null, '1', []])
})

test('documents that are never disposed of do not pile up', async () => {
  const growth = await inOwnProcess(async (x) => {
    const xml = `<a>${'<b k="v">text</b>'.repeat(100)}</a>`
    // Kept, they would take over a gigabyte; and no finalizer can run inside this loop.
    for (let count = 0; count < 100_000; count++) x.parse(xml).root
    return process.resourceUsage().maxRSS / 1024
  })
  expect(growth).toBeLessThan(600)
})
