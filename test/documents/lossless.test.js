import { expect, test } from 'vitest'
import { parse, toXml } from '../../src/index.js'

function edited(xml, change, options) {
  const doc = parse(xml, { ...options, lossless: true })
  change(doc.select('//*[@id]') ?? doc.root, doc)
  return doc.toString()
}
const setText = (text) => (node) => Object.assign(node, { text })
const rename = (name) => (node) => Object.assign(node, { name })

test.each([
  ['<r>\r\n\t<a id="1"/>\r\n</r>', (a) => a.insert('before', 'n'), '<r>\r\n\t<n/>\r\n\t<a id="1"/>\r\n</r>'],
  [
    "<r>\n  <a id='1' /> <!--a-->\n</r>",
    (a) => a.insert('after', 'n', { k: "'" }),
    "<r>\n  <a id='1' /> <!--a-->\n  <n k='&apos;' />\n</r>",
  ],
  ['<r>\n  <a/>\n</r>', (r) => r.insertXml('first', '<n/><m/>'), '<r>\n  <n/>\n  <m/>\n  <a/>\n</r>'],
  ['<r>\n  <a id="1" />\n</r>', (a) => a.append('n'), '<r>\n  <a id="1">\n    <n />\n  </a>\n</r>'],
  ['<r>\n</r>', (r) => r.append('n'), '<r>\n  <n/>\n</r>'],
  ['<r><a/></r>', (r) => r.append('n'), '<r><a/><n/></r>'],
  ['<r xml:space="preserve">\n <a/>\n</r>', (r) => r.append('n'), '<r xml:space="preserve">\n <a/>\n<n/></r>'],
  [
    '<?xml version="1.0"?>\n<r/>\n',
    (r) => r.insertXml('before', '<!--c-->'),
    '<?xml version="1.0"?>\n<!--c-->\n<r/>\n',
  ],
  ['<!--c-->\n<r/>', (_, doc) => doc.select('/comment()').remove(), '<r/>'],
  ['<p>a\n  <b id="1"/>\n</p>', (b) => b.remove(), '<p>a\n  \n</p>'],
  ['<p>&<b id="1"/>lt;</p>', (b) => b.remove(), '<p>&<![CDATA[]]>lt;</p>'],
  ['<r>\r\n<a id="1"/></r>', setText('a\nb'), '<r>\r\n<a id="1">a\r\nb</a></r>'],
  ['<r><![CDATA[a]]></r>', setText('<b>'), '<r><![CDATA[<b>]]></r>'],
  ['<r>&#233;</r>', setText('é'), '<r>&#233;</r>'],
  ['<r>&nbsp;<a id="1">&x;</a></r>', setText('&'), '<r>&nbsp;<a id="1">&amp;</a></r>'],
  ['<r k = "1"/>', (_, doc) => rename('j')(doc.select('//@k')), '<r j = "1"/>'],
])('an edit of %j', (before, change, after) => expect(edited(before, change)).toBe(after))

test.each([
  ['ISO-8859-1', 'é€', '\xE9&#x20AC;'],
  ['windows-1252', 'é€', '\xE9\x80'],
  ['US-ASCII', 'é📦', '&#xE9;&#x1F4E6;'],
  ['Shift_JIS', '中é', '\x92\x86&#xE9;'],
  ['ISO-2022-JP', '中中a', '\x1B$BCf\x1B$BCf\x1B(Ba'],
])('text in %s', (label, text, bytes) => {
  const xml = (content) => `<?xml version="1.0" encoding="${label}"?><r>${content}</r>`
  for (const input of [xml(''), Buffer.from(xml(''))]) {
    const doc = parse(input, { lossless: true })
    doc.root.text = text
    expect(Buffer.from(doc.toBytes()).toString('latin1')).toBe(xml(bytes))
    expect(parse(doc.toBytes()).root.text).toBe(text)
  }
})

const DTD = '<!DOCTYPE r [<!ENTITY e "<a id=\'1\'/>"><!ATTLIST r k NMTOKENS "1">]>'
const ASCII = '<?xml version="1.0" encoding="US-ASCII"?><r k="1"><!--c--></r>'

test.each([
  [`${DTD}<r>&e;</r>`, setText('x'), 'text of an entity'],
  [`${DTD}<r>&e;</r>`, (a) => a.remove(), 'text of an entity'],
  [`${DTD}<r k="2"/>`, (r) => r.removeAttr('k'), 'would come back'],
  [`${DTD}<r/>`, (r) => r.setAttr('k', ' 2'), 'would lose spaces'],
  [ASCII, rename('é'), 'a name cannot hold "é", which the document\'s encoding (US-ASCII) lacks'],
  [ASCII, (r) => setText('é')(r.childNodes[0]), 'a comment or an instruction cannot hold'],
  [ASCII, (r) => r.insert('after', 'second'), 'only one root'],
  [ASCII, (r) => r.insertXml('after', 'text'), 'only comments'],
  [ASCII, (r) => r.insert('inside', 'a'), 'where must be one of'],
  [ASCII, (r) => r.select('@k').insert('after', 'a'), 'after an attribute'],
])('a refusal %#', (xml, change, reason) =>
  expect(edited(xml, (...args) => expect(() => change(...args)).toThrow(reason))).toBe(xml),
)

test('nodes keep the places where they were parsed, and new ones have none', () => {
  const doc = parse(Buffer.from('\uFEFF<r a="📦" b="">\r\n é<c/>\r<!--d--></r>'), { lossless: true })
  const added = doc.root.insert('first', 'new', { k: 1 })
  doc.root.setAttr('a', 'longer')
  const placeOf = (xpath) => [doc.select(xpath).line, doc.select(xpath).column]
  expect(['r', '//@b', 'r/text()', '//c', '//comment()'].map(placeOf)).toEqual([
    [1, 1],
    [1, 10],
    [1, 15],
    [2, 3],
    [3, 1],
  ])
  expect([added.line, added.select('@k').column, parse('<r/>').root.line]).toEqual([null, null, null])
})

test('long runs of bytes come back around an edit, and are not those of the caller', () => {
  const xml = (text) => `\uFEFF<r><a>${'é'.repeat(900)}</a><b>${text}</b><a>${'<c/>'.repeat(900)}</a></r>`
  const bytes = Buffer.from(xml('1'))
  const doc = parse(bytes, { lossless: true })
  bytes.fill(0)
  doc.toBytes().fill(0)
  expect(doc.toString()).toBe(xml('1'))
  doc.select('//b').text = 'ü'
  expect([doc.toString(), Buffer.from(doc.toBytes()).toString()]).toEqual([xml('ü'), xml('ü')])
})

test('long lists and deep documents take no quadratic time and no stack', () => {
  for (const whitespace of ['auto', 'preserve']) {
    const halve = (r) => r.children.map((a, index) => (index % 2 ? a.remove() : a.insert('after', 'b')))
    expect(edited(`<r>${'\n  <a/>'.repeat(30_000)}\n</r>`, halve, { whitespace })).toBe(
      `<r>${'\n  <a/>\n  <b/>'.repeat(15_000)}\n</r>`,
    )
  }
  const deep = (text) => `${'<a>'.repeat(30_000)}<b id="">${text}</b>${'</a>'.repeat(30_000)}`
  expect(edited(deep('1'), setText('2'), { limits: { maxDepth: Infinity } }) === deep('2')).toBe(true)
})

test('any document inserts and renames, and gives its bytes', () => {
  const doc = parse('<r xmlns:p="urn:p"><a k="1"/>é</r>')
  const a = doc.select('//a')
  a.insert('before', 'b').insertXml('after', 'x')
  a.insertXml('after', 'y')
  a.name = 'p:a'
  a.select('@k').name = 'j'
  doc.root.insertXml('before', '<!--c-->')
  expect([a.namespaceUri, doc.root.childNodes.length]).toEqual(['urn:p', 4])
  expect(Buffer.from(doc.toBytes()).toString()).toBe('<!--c-->\n<r xmlns:p="urn:p"><b />x<p:a j="1" />yé</r>\n')
})

test('a saved node declares what it inherits and uses, also once it is removed', () => {
  const node = parse('<r xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:q"><a p:k="1" xml:lang="en"/></r>').root.children[0]
  const expected = '<a xmlns="urn:d" xmlns:p="urn:p" p:k="1" xml:lang="en" />\n'
  expect(node.toString()).toBe(expected)
  node.remove()
  expect(node.toString()).toBe(expected)
})

test('CDATA is saved as CDATA, also where an edit has joined it to other text', () => {
  const doc = parse('<r>a<![CDATA[<]]><![CDATA[&]]>&lt;<b/><![CDATA[x]]><b/> z</r>')
  for (const b of doc.selectAll('//b')) b.remove()
  expect(doc.toString()).toBe('<r>a<![CDATA[<]]><![CDATA[&]]>&lt;<![CDATA[x]]> z</r>\n')
  expect(parse(parse('<r>&#32;<![CDATA[x]]></r>').toString()).root.text).toBe(' x')
})

test('toXml writes dates, a declaration and CDATA, and text stays text', () => {
  const text = 'a]]>\r\n<b>'
  const options = { cdata: ['t'], declaration: true, indentSize: 1 }
  const xml = toXml({ r: { $: { at: new Date(0) }, t: text } }, options)
  expect(xml).toBe(
    '<?xml version="1.0" encoding="UTF-8"?>\n<r at="1970-01-01T00:00:00.000Z">\n <t><![CDATA[a]]]]><![CDATA[>]]>&#13;<![CDATA[\n<b>]]></t>\n</r>\n',
  )
  expect(parse(xml).select('//t').text).toBe(text)
  expect(toXml([{ name: 't', children: ['<'] }], { cdata: ['t'] })).toBe('<t><![CDATA[<]]></t>')
  expect(() => toXml({ r: new Date(Number.NaN) })).toThrow('/r: the date is invalid')
})
