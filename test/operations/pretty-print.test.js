import fc from 'fast-check'
import { expect, test } from 'vitest'
import { prettyPrint, prettyPrintSync, transformSync } from '../../src/index.js'
import { wellFormedDocument } from '../support/documents.js'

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
  ['<!DOCTYPE a><?p?><a/>', { omit: ['doctype', 'instructions'] }, '<a />\n'],
  ["<?xml version='1.0' encoding='latin1'?><a/>", {}, "<?xml version='1.0' encoding='UTF-8'?>\n<a />\n"],
  ['<?xml version="1.0" encoding="utf-8"?><a/>', {}, '<?xml version="1.0" encoding="utf-8"?>\n<a />\n'],
  [
    '<!DOCTYPE a [<!ATTLIST a xml:space CDATA "preserve">]><a><b/></a>',
    {},
    '<!DOCTYPE a [<!ATTLIST a xml:space CDATA "preserve">]>\n<a><b /></a>\n',
  ],
])('%j with %j', (xml, options, expected) => expect(prettyPrintSync(xml, options)).toBe(expected))

test('formatting twice equals formatting once, and loses nothing', () => {
  const options = fc.record({
    indentSize: fc.nat(3),
    omit: fc.subarray(['comments', 'instructions']),
    whitespace: fc.constantFrom('auto', 'drop', 'preserve'),
  })
  const content = [
    '//@* | //comment() | //processing-instruction() | //*[not(*)][normalize-space()] | //text()[normalize-space()]',
    'concat(name(), .)',
  ]
  fc.assert(
    fc.property(wellFormedDocument, options, (xml, each) => {
      const once = prettyPrintSync(xml, each)
      expect(prettyPrintSync(once, each)).toBe(once)
      expect(transformSync(prettyPrintSync(xml), content)).toEqual(transformSync(xml, content))
    }),
  )
})

test.each([{ indentSize: -1 }, { indentSize: '2' }, { useTabs: 1 }, { omit: 'comments' }, { omit: ['cdata'] }])(
  'the wrong option %j is named',
  (options) => expect(prettyPrint('<a/>', options)).rejects.toThrow(Object.keys(options)[0]),
)
