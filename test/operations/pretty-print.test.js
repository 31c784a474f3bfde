import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, prettyPrint, prettyPrintSync, toJsonSync, toXml, transformSync } from '../../src/index.js'
import { commentedDocument, layoutOptions, savedDocument } from '../support/documents.js'
import { plainPrettyPrint } from '../support/reference.js'

const LINE_COMMENTS = { keepLineComments: true }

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
  [
    '<r><s><b/><i/></s><t><u/></t></r>',
    { preserve: ['s'] },
    '<r>\n  <s><b /><i /></s>\n  <t>\n    <u />\n  </t>\n</r>\n',
  ],
  ['<r>\n<s>\n <b>\n<i/></b></s>\n</r>', { preserve: ['s'], minify: true }, '<r><s>\n <b>\n<i/></b></s></r>'],
  ['<s> <![CDATA[a]]>\n<![CDATA[ <]]> </s>', { preserve: ['*'] }, '<s> <![CDATA[a]]>\n<![CDATA[ <]]> </s>\n'],
  ['<a/> <!--1--><!--2-->\n<!--3-->', LINE_COMMENTS, '<a /> <!--1--> <!--2-->\n<!--3-->\n'],
  ['<a>\t<!--1-->\r<!--2-->\r<b/><!--3--></a>', LINE_COMMENTS, '<a> <!--1-->\n  <!--2-->\n  <b /> <!--3-->\n</a>\n'],
  ['<a>\n<b>\n<c/>\n</b> <!--1--><?p?></a>', LINE_COMMENTS, '<a>\n  <b>\n    <c />\n  </b> <!--1-->\n  <?p?>\n</a>\n'],
  ['<a><!--1--><b/><!--2-->text</a>', LINE_COMMENTS, '<a><!--1--><b /><!--2-->text</a>\n'],
  ['<a/>\n<?p?> <!--1-->', { ...LINE_COMMENTS, omit: ['instructions'] }, '<a />\n<!--1-->\n'],
  ['<a>\n<b/> <!--1-->\n</a>', { ...LINE_COMMENTS, minify: true }, '<a><b/><!--1--></a>'],
  ['<a k="1"/> <!--1-->', { ...LINE_COMMENTS, printWidth: 11, lineEnd: 'crlf' }, '<a k="1" /> <!--1-->\r\n'],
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

test.each([
  ['s', undefined, [true, false]],
  ['p:s', undefined, [false, true]],
  ['q:s', undefined, [false, false]],
  ['*:s', undefined, [true, true]],
  ['q:s', 'ignore', [true, true]],
  ['q:s', { q: 'urn:1' }, [true, true]],
  ['s', { q: 'urn:1' }, [true, false]],
])('preserve matches %s with the namespaces %j', (name, namespaces, expected) => {
  const xml = '<r xmlns:p="urn:1"><s><b/></s><p:s><b/></p:s></r>'
  const options = { preserve: [name] }
  for (const text of [prettyPrintSync(xml, { ...options, namespaces }), parse(xml, { namespaces }).toString(options)])
    expect([text.includes('<s><b'), text.includes('<p:s><b')]).toEqual(expected)
})

test('preserve covers a node inside the element, and toXml', () => {
  expect(
    parse('<s><b>\n<i/></b></s>')
      .select('//b')
      .toString({ preserve: ['s'] }),
  ).toBe('<b>\n<i /></b>\n')
  expect(toXml({ r: { s: { b: 1 } } }, { indentSize: 1, preserve: ['s'] })).toBe('<r>\n <s><b>1</b></s>\n</r>\n')
})

test('a preserved element equals the same element under xml:space="preserve"', () => {
  const MARK = ' xml:space="preserve"'
  // Without the attribute, a document escapes white space beside CDATA, so that it is read back as content.
  const saved = (xml, layout) =>
    parse(xml)
      .toString(layout)
      .replace(/&#(9|10|32);/g, (_, code) => String.fromCharCode(code))
  const writers = [prettyPrintSync, (xml, layout) => saved(xml, { ...layout, lineEnd: 'lf' })]
  fc.assert(
    fc.property(fc.oneof(savedDocument, commentedDocument), layoutOptions, (given, options) => {
      // The attribute would count towards the width.
      const layout = { ...options, printWidth: undefined }
      // A document does not record where a blank CDATA section stood within the white space around it.
      const xml = given.replace(/\sxml:space ?= ?"\w+"/g, '').replaceAll('[CDATA[ ]', '[CDATA[ x]')
      const marked = xml.replace(/<(b|p:a)(?=[\s/>])(?! k='&t;')/g, `$&${MARK}`)
      for (const write of writers)
        expect(write(xml, { ...layout, preserve: ['b', 'p:a'] })).toBe(
          write(marked, { ...layout, preserve: [] }).replaceAll(MARK, ''),
        )
    }),
  )
})

test('keepLineComments joins exactly the comments that shared a line, and changes nothing else', () => {
  const sharesLine = (xml) => [...xml.matchAll(/(> *)?<!--/g)].map(([, before]) => before !== undefined)
  const withoutGaps = (xml) => xml.replace(/>\s*<!--/g, '><!--')
  fc.assert(
    fc.property(commentedDocument, layoutOptions, (xml, options) => {
      const layout = { ...options, minify: false, keepLineComments: true }
      const [once, without] = [prettyPrintSync(xml, layout), { ...layout, keepLineComments: false }]
      expect(sharesLine(once)).toEqual(sharesLine(xml))
      expect(withoutGaps(once)).toBe(withoutGaps(prettyPrintSync(xml, without)))
      // A document differs where it has dropped the line breaks inside an element that is written on one line.
      if (parse(xml).toString(without) === prettyPrintSync(xml, without)) expect(parse(xml).toString(layout)).toBe(once)
    }),
  )
})

test('a document without its white space keeps each comment on a line of its own', () =>
  expect(parse('<a>\n<!--c-->\n</a>', { whitespace: 'drop' }).toString(LINE_COMMENTS)).toBe('<a>\n  <!--c-->\n</a>\n'))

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
    fc.property(fc.oneof(savedDocument, commentedDocument), options, layoutOptions, (xml, own, layout) => {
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
  { keepLineComments: 1 },
  { preserve: 'a' },
  ...[1, '', 'a b', 'a/b', 'a,b', 'p:*', ':a', 'a:b:c', '1:a'].map((name) => ({ preserve: [name] })),
])('the wrong option %j is named', (options) =>
  expect(prettyPrint('<a/>', options)).rejects.toThrow(Object.keys(options)[0]),
)

test('white space and text of every length around one block are formatted as the reference does', () => {
  for (let size = 0; size < 80; size++)
    for (const last of ['', '\t', '\r\n', 'x']) {
      const gap = `\n${' '.repeat(size)}${last}`
      const xml = `<a>${gap}<b>${'t'.repeat(size)}${last}</b> <c/>${gap}<d>${gap}<e/> <e/></d></a>`
      expect(prettyPrintSync(xml)).toBe(plainPrettyPrint(xml))
    }
  const text = 't'.repeat(200)
  expect(prettyPrintSync(`<a><b>${text}</b></a>`, { indentSize: 16 })).toBe(
    `<a>\n${' '.repeat(16)}<b>${text}</b>\n</a>\n`,
  )
})
