import { spawnSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parse } from '../../src/index.js'

const pick = fc.constantFrom
const lossless = (xml, options) => parse(xml, { ...options, lossless: true })
const declaring = (label, content) => Buffer.from(`<?xml version="1.0" encoding="${label}"?>${content}`)
const iconv = (label, input) => spawnSync('iconv', ['-f', label, '-t', 'UTF-8'], { input, encoding: 'utf8' })

describe('a legacy encoding', () => {
  const span = (first, last) => String.fromCodePoint(...Array.from({ length: last + 1 - first }, (_, at) => first + at))
  const TEXT = `${span(0x20, 0x33ff)}${span(0x4e00, 0x5400)}髙갂가똠${span(0xf900, 0xffee)}a\u0301\u05D1\u05BC`
  const LABELS = `Shift_JIS windows-31j EUC-JP ISO-2022-JP GB2312 GBK GB18030 Big5 Big5-HKSCS EUC-KR cp949 KOI8-U IBM866
    macintosh TIS-620 ISO-8859-1 ISO-8859-7 ISO-8859-9 ISO-8859-11 windows-1252 windows-1253 windows-1255 windows-1258`

  test.for(LABELS.split(/\s+/))('iconv reads an edit in %s as it was meant', (label, { skip }) => {
    if (iconv(label, Buffer.from('a')).status !== 0) skip()
    const doc = lossless(declaring(label, '<r/>'))
    doc.root.text = TEXT
    doc.root.setAttr('k', TEXT)
    const { stdout, stderr } = iconv(label, doc.toBytes())
    expect(stderr).toBe('')
    for (const saved of [stdout, doc.toBytes()])
      expect(parse(saved).transform({ text: 'r', value: 'r/@k' })).toEqual({ text: TEXT, value: TEXT })
  })

  test.each([
    ['EUC-JP', '£あ', '&#xA3;\xA4\xA2'],
    ['Shift_JIS', '①～\\', '&#x2460;&#xFF5E;&#x5C;'],
    ['windows-31j', '①～\\', '\x87\x40\x81\x60\\'],
    ['GB2312', '€—中', '&#x20AC;&#x2014;\xD6\xD0'],
    ['Big5', '十', '\xA4\x51'],
  ])('%s writes %s', (label, text, bytes) => {
    const doc = lossless(declaring(label, '<r/>'))
    doc.root.text = text
    expect(Buffer.from(doc.toBytes()).toString('latin1')).toContain(`<r>${bytes}</r>`)
  })

  test('CDATA gives way to a reference, and a comment is refused', () => {
    const doc = lossless(declaring('Shift_JIS', '<r><a><![CDATA[x]]></a><!--c--></r>'))
    doc.select('//a').text = '①'
    doc.root.appendXml('<![CDATA[a~①]]>')
    doc.select('//comment()').text = 'C:\\'
    expect(() => doc.root.appendXml('<!--①-->')).toThrow('cannot hold "①"')
    expect(doc.toString()).toContain(
      '<a>&#x2460;</a><!--C:\\--><![CDATA[a]]>&#x7E;<![CDATA[]]>&#x2460;<![CDATA[]]></r>',
    )
  })
})

describe.each([true, false])('a node from parse-xml(), with lossless: %s', (isLossless) => {
  const xml = '<r>&lt;x k="1"&gt;1&lt;y/&gt;&lt;!--c--&gt;&lt;/x&gt;</r>'
  const EDITS = [
    (node) => Object.assign(node, { text: '5' }),
    (node) => Object.assign(node, { name: 'x' }),
    (node) => node.setAttr('k', 2),
    (node) => node.removeAttr('k'),
    (node) => node.append('z'),
    (node) => node.appendXml('<z/>'),
    (node) => node.insert('before', 'z'),
    (node) => node.insertXml('after', '<!--z-->'),
    (node) => node.remove(),
  ]

  test('takes no edit', () => {
    const doc = parse(xml, { lossless: isLossless })
    const nodes = doc.selectAll('parse-xml(r) | parse-xml(r)//node() | parse-xml(r)//@k')
    expect(nodes).toHaveLength(6)
    for (const node of nodes) for (const edit of EDITS) expect(() => edit(node)).toThrow('parse-xml()')
    expect(doc.toString().trim()).toBe(xml)
  })

  test('can be read, and leaves the others free', () => {
    const doc = parse(xml, { lossless: isLossless })
    expect(doc.select('parse-xml(r)//y').line).toBe(null)
    expect(doc.select('parse-xml(r)').toString().trim()).toBe('<x k="1">1<y /><!--c--></x>')
    const added = doc.root.append('a')
    added.remove()
    added.text = 'loose'
    expect(added.text).toBe('loose')
  })
})

describe('the tree is what the saved text is read as', () => {
  const DTD = `<!DOCTYPE r [<!ENTITY t " a  'b' "><!ENTITY s " "><!ENTITY n "&#38;#10;"><!ENTITY e "<i/> ">
    <!ENTITY % late "<!&#65;TTLIST b k NMTOKENS 'x'>">%late;<!ATTLIST i k NMTOKENS #IMPLIED j CDATA "&t;">]>`
  const treeOf = (node) => [node.name, node.text, node.attributes, node.childNodes.map(treeOf)]
  const NODES = ['<i/>', '<i/>', '<b k=" &t; 1"/>', '<c k="&t;&u;"/>', '<!--c-->', '<!--c-->', '<?p?>']
  const BLANKS = [' ', ' ', '\n', '\n  ', '\r\n\r\n ', '\r', ' \n'.repeat(1200)]
  const TEXTS = [
    'w',
    ']]',
    '>',
    '&#32;',
    '&t;',
    '&s;',
    '&n;',
    '&u;',
    '<![CDATA[ ]]>',
    '<![CDATA[x]]>',
    'é'.repeat(1500),
  ]
  const content = fc
    .oneof(
      ...[BLANKS, [...BLANKS, '&s;', '&e;', '<![CDATA[x]]>'], [...BLANKS, ...TEXTS]].map((runs) =>
        fc.array(pick(...NODES, ...runs), { maxLength: 24, size: 'max' }),
      ),
    )
    .map((parts) => parts.join(''))
  const remove = (node) => node.remove()
  const edit = pick(
    remove,
    remove,
    remove,
    remove,
    (node) => node.insertXml('before', '<!--n-->'),
    (node) => node.insertXml('after', '\n'),
    (node) => node.insertXml('before', 'more '),
    (node) => node.insertXml('after', '> more'),
    (node) => node.insert('after', 'i'),
    (node) => node.type === 'element' && node.setAttr('m', ' 1  2'),
    (node) => node.type === 'element' && Object.assign(node, { name: node.name === 'i' ? 'c' : 'i' }),
  )

  test('after each of many edits among long and short runs', () => {
    const SPACES = 'normalize-space(translate(r, " \t\n", "stn"))'
    const steps = fc.array(fc.tuple(fc.nat(), edit), { maxLength: 14, size: 'max' })
    fc.assert(
      fc.property(content, pick('auto', 'auto', 'preserve', 'drop'), steps, (inside, whitespace, edits) => {
        const doc = lossless(Buffer.from(`${DTD}<r>${inside}</r>`), { whitespace })
        for (const [index, change] of edits) {
          const nodes = doc.root.childNodes.filter(({ type }) => type !== 'text')
          try {
            if (nodes.length > 0) change(nodes[index % nodes.length])
          } catch (error) {
            expect(error.message).toContain('text of an entity')
          }
          const saved = parse(doc.toBytes(), { whitespace })
          expect(treeOf(doc.root)).toEqual(treeOf(saved.root))
          if (inside.length < 500 && !/CDATA|&/.test(inside + doc.root))
            expect(doc.transform(SPACES)).toBe(saved.transform(SPACES))
          saved.dispose()
        }
        doc.dispose()
      }),
    )
  })

  test.each([
    ['in order', (nodes) => nodes],
    ['backwards', (nodes) => nodes.reverse()],
    ['in two rounds', (nodes) => [0, 1].flatMap((round) => nodes.filter((_, at) => at % 2 === round))],
  ])('when thousands of nodes are removed %s', (_, ordered) => {
    for (const [each, left] of [
      [' é <i/>', ' é '],
      ['\n\n  <i/>', '\n'],
    ]) {
      const doc = lossless(Buffer.from(`<r>${each.repeat(6000)}\n</r>`))
      for (const node of ordered(doc.selectAll('//i'))) node.remove()
      expect(doc.toString()).toBe(`<r>${left.repeat(6000)}\n</r>`)
      expect(treeOf(doc.root)).toEqual(treeOf(parse(doc.toBytes()).root))
    }
  })
})
