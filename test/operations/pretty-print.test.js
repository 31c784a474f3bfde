import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, prettyPrint, prettyPrintSync, toJsonSync, toXml, transformSync } from '../../src/index.js'
import { layoutOptions, savedDocument } from '../support/documents.js'
import { plainPrettyPrint } from '../support/reference.js'

test.each([
  ["<a><b  k = '1'\n></b ><c>x</c></a>", {}, '<a>\n  <b k="1" />\n  <c>x</c>\n</a>\n'],
  ['<a><b/></a>', { indentSize: 0 }, '<a>\n<b />\n</a>\n'],
  ['<a><b/></a>', { useTabs: true }, '<a>\n\t<b />\n</a>\n'],
  ['<a>t<b>\r\n<c/></b></a>', {}, '<a>t<b>\n<c /></b></a>\n'],
  ['<a><b><c/></b>late</a>', {}, '<a><b><c /></b>late</a>\n'],
  ['<a><b/> <c/></a>', {}, '<a><b /> <c /></a>\n'],
  ['<a> <b/> <c/></a>', {}, '<a>\n  <b />\n  <c />\n</a>\n'],
  ['<a><b/> <c/></a>', { whitespace: 'drop' }, '<a>\n  <b />\n  <c />\n</a>\n'],
  ['<a>\n\t<b><c/></b></a>', { whitespace: 'preserve' }, '<a>\n\t<b><c /></b></a>\n'],
  [`<a k='"&apos;' k="2">&#233;&nbsp;&</a>`, {}, '<a k="&quot;&apos;" k="2">&#233;&nbsp;&</a>\n'],
  ['<a>\n <!--c-->\n</a>', { omit: ['comments'] }, '<a />\n'],
  ['<a><!--c--> <b/> <c/></a>', { omit: ['comments'] }, '<a>\n  <b />\n  <c />\n</a>\n'],
  ['<a>]]<!--c-->>, ]<!--c-->]>, ]]<b/>></a>', { omit: ['comments'] }, '<a>]]&gt;, ]]&gt;, ]]<b />></a>\n'],
  ['<!DOCTYPE a><?p?><a/>', { omit: ['doctype', 'instructions'] }, '<a />\n'],
  ["<?xml version='1.0' encoding='latin1'?><a/>", {}, "<?xml version='1.0' encoding='UTF-8'?>\n<a />\n"],
  ['<?xml version="1.0" encoding="utf-8"?><a/>', {}, '<?xml version="1.0" encoding="utf-8"?>\n<a />\n'],
  [
    '<!DOCTYPE a [<!ATTLIST a xml:space CDATA "preserve">]><a><b/></a>',
    {},
    '<!DOCTYPE a [<!ATTLIST a xml:space CDATA "preserve">]>\n<a><b /></a>\n',
  ],
])('%j with %j', (xml, options, expected) => expect(prettyPrintSync(xml, options)).toBe(expected))

test.each([
  ['<a>x\ny<!--\n--></a>', { lineEnd: 'crlf' }, '<a>x\r\ny<!--\r\n--></a>\r\n'],
  ['\uFEFF<a>\r\n<b/>\n</a>', { lineEnd: 'keep' }, '\uFEFF<a>\r\n  <b />\r\n</a>\r\n'],
  [Buffer.from('\uFEFF<a>\n<b/>\r\n</a>', 'utf16le'), { lineEnd: 'keep' }, '\uFEFF<a>\n  <b />\n</a>\n'],
  ['<a/>\r', { lineEnd: 'keep' }, '<a />\r'],
  ['\uFEFF<a/>\r\n', {}, '<a />\n'],
  ['<a><b/><c></c><d\n/>.</a>', { emptyTags: 'keep' }, '<a><b/><c></c><d />.</a>\n'],
  ['<a k="1"/>', { emptyTags: 'expanded' }, '<a k="1"></a>\n'],
  ['<a>\n<!--c-->\n</a>', { emptyTags: 'expanded', omit: ['comments'] }, '<a></a>\n'],
  ['<a>\n <b />\n <c> </c>\n</a>\n', { minify: true, printWidth: 1 }, '<a><b/><c> </c></a>'],
  ['<?p?>\n\n<a>\n\n<b/>\n \n\n<c/>\n\n</a>\n\n', { keepBlankLines: true }, '<?p?>\n\n<a>\n  <b />\n\n  <c />\n</a>\n'],
  ['<a>\n<b/>\n<!--c-->\n<c/></a>', { keepBlankLines: true, omit: ['comments'] }, '<a>\n  <b />\n  <c />\n</a>\n'],
  ['<a k="é📦"/>', { printWidth: 12 }, '<a k="é📦" />\n'],
  ['<a k="é📦"/>', { printWidth: 11 }, '<a\n  k="é📦" />\n'],
  ['<a k="1">a long text <b j="12345678"/></a>', { printWidth: 9 }, '<a k="1">a long text <b j="12345678" /></a>\n'],
  [
    '<a><b k=">" j="2">x</b></a>',
    { printWidth: 18, useTabs: true, indentSize: 4 },
    '<a>\n\t<b\n\t\tk=">"\n\t\tj="2">x</b>\n</a>\n',
  ],
])('%j with %j, from text and from a document', (xml, options, expected) => {
  expect(prettyPrintSync(xml, options)).toBe(expected)
  expect(parse(xml).toString(options)).toBe(expected)
})

test.each([
  ['<!ENTITY n "urn:x">', '<a xmlns="&n;" k="&#9;&u;"/>', '<a xmlns="urn:x" k="&#9;&u;"/>'],
  [
    '<!ENTITY t "x&#13;"><!ENTITY s " ">',
    '<a k="&#233;">&t;&s;&t;&#233;&u;</a>',
    '<a k="&#233;">x&#13; x&#13;&#233;&u;</a>',
  ],
  [`<!ENTITY q '"'><!ENTITY b "<b k='&q;'>&q;</b><!--c-->">`, '<a> &b; </a>', '<a><b k="&quot;">"</b><!--c--></a>'],
  ['<!ENTITY e "]]">', '<a>&e;></a>', '<a>]]&gt;</a>'],
  ['<!ATTLIST a k CDATA "&lt;" j CDATA "1">', '<a j="2"/>', '<a j="2" k="&lt;"/>'],
  ['<!ATTLIST a k NMTOKENS #IMPLIED>', '<a k=" x  y "/>', '<a k="x y"/>'],
])('without the DOCTYPE, %s is written out', (subset, content, expected) => {
  for (const whitespace of ['auto', 'drop'])
    expect(prettyPrintSync(`<!DOCTYPE a [${subset}]>${content}`, { omit: ['doctype'], minify: true, whitespace })).toBe(
      expected,
    )
})

test('every layout keeps the content and is stable, wherever it is taken', () => {
  const writers = [
    prettyPrintSync,
    (xml, layout) => parse(xml).toString(layout),
    (xml, layout) => toXml(toJsonSync(xml, { ordered: true }), layout),
  ]
  fc.assert(
    fc.property(savedDocument, layoutOptions, (xml, layout) => {
      expect(prettyPrintSync(xml, layout)).toBe(plainPrettyPrint(xml, layout))
      const content = (text) => toJsonSync(prettyPrintSync(text), { ordered: true })
      for (const [index, write] of writers.entries()) {
        const once = write(xml, layout)
        expect(content(once)).toEqual(content(write(xml, {})))
        if (index < 2) expect(write(once, layout)).toBe(once)
      }
    }),
  )
})

test('formatting twice equals formatting once, and loses nothing', () => {
  const options = fc.record({
    omit: fc.subarray(['comments', 'instructions', 'doctype']),
    whitespace: fc.constantFrom('auto', 'drop', 'preserve'),
  })
  const content = [
    '//@* | //comment() | //processing-instruction() | //*[not(*)][normalize-space()] | //text()[normalize-space()]',
    'concat(name(), .)',
  ]
  fc.assert(
    fc.property(savedDocument, options, layoutOptions, (xml, own, layout) => {
      const each = { ...own, ...layout }
      const once = prettyPrintSync(xml, each)
      expect(prettyPrintSync(once, each)).toBe(once)
      for (const omit of [[], ['doctype']])
        expect(transformSync(prettyPrintSync(xml, { ...layout, omit }), content)).toEqual(transformSync(xml, content))
    }),
  )
})

test.each([
  { indentSize: -1 },
  { indentSize: '2' },
  { useTabs: 1 },
  { omit: 'comments' },
  { omit: ['cdata'] },
  { lineEnd: '\n' },
  { emptyTags: true },
  { printWidth: 0 },
  { minify: 1 },
  { keepBlankLines: 1 },
])('the wrong option %j is named', (options) =>
  expect(prettyPrint('<a/>', options)).rejects.toThrow(Object.keys(options)[0]),
)
