import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse } from '../../src/index.js'

function appended(xml, markup) {
  const doc = parse(xml, { lossless: true })
  doc.root.appendXml(markup)
  return doc.toString()
}

const unchanged = (markup) => [markup, markup]

test.each([
  ['<a>\n  <b/>\n\n  <c/>\n</a>', '<a>\n\t  <b/>\n\n\t  <c/>\n\t</a>'],
  ['\n    <a>\n      <b/>\n    </a>\n    <c/>\n', '<a>\n\t  <b/>\n\t</a>\n\t<c/>'],
  ['<a>\r\n      <b/>\r\n    </a>', '<a>\n\t  <b/>\n\t</a>'],
  ['<a>\n\t\t<b/>\n\t</a>', '<a>\n\t\t<b/>\n\t</a>'],
  ['<a k="1\n2"\n   j=\'>\n\'/>', '<a k="1\n2"\n\t   j=\'>\n\'/>'],
  ['<!--\n  why\n-->', '<!--\n\t  why\n\t-->'],
  ['<a>\n <b>x\n y</b>\n</a>', '<a>\n\t <b>x\n y</b>\n\t</a>'],
  unchanged('<a>\n <b>\n  <c/>\n </b>\n text</a>'),
  unchanged('<a>\n <![CDATA[\n]]>\n</a>'),
  unchanged('<a xml:space="preserve">\n <b>\n </b>\n</a>'),
  unchanged('<?p a\nb?>'),
])('each line of %j is indented, unless its white space is content', (markup, written) => {
  for (const lineEnd of ['\n', '\r\n']) {
    const ended = (text) => text.replaceAll('\n', lineEnd)
    expect(appended(ended('<r>\n\t<x/>\n</r>'), markup)).toBe(ended(`<r>\n\t<x/>\n\t${written}\n</r>`))
  }
})

test.each([
  ['<r>\n  text\n</r>', '<r>\n  text\n<a>\n <b/>\n</a></r>'],
  ['<r xml:space="preserve">\n  <x/>\n</r>', '<r xml:space="preserve">\n  <x/>\n<a>\n <b/>\n</a></r>'],
])('nothing is indented in %j', (xml, after) => expect(appended(xml, '<a>\n <b/>\n</a>')).toBe(after))

test('xml:space counts when the DTD gives it', () => {
  const doctype = '<!DOCTYPE r [<!ATTLIST a xml:space CDATA "preserve">]>'
  expect(appended(`${doctype}<r>\n\t<x/>\n</r>`, '<a>\n</a>')).toBe(`${doctype}<r>\n\t<x/>\n\t<a>\n</a>\n</r>`)
})

test('an error has its place in the markup as it was given', () =>
  expect(() => appended('<r>\n    <x/>\n</r>', '<a>\n</b>')).toThrow('line 2, column 1'))

test('indented markup reads as the markup that was given', () => {
  const pick = fc.constantFrom
  const { element } = fc.letrec((tie) => ({
    element: fc
      .tuple(pick('', '\n k="a\n b"', ' xml:space="preserve"'), fc.array(tie('node'), { maxLength: 5 }))
      .map(([attributes, content]) => `<a${attributes}>${content.join('')}</a>`),
    node: fc.oneof(
      { maxDepth: 3 },
      pick('\n', '\n  ', ' ', 'x\n', '&#10;', '<![CDATA[\n]]>', '<b\n/>', '<?p a\nb?>'),
      pick('\n', '\n\t'),
      tie('element'),
    ),
  }))
  const treeOf = (node) => [node.name, node.attributes, node.text, node.childNodes.map(treeOf)]
  fc.assert(
    fc.property(element, (markup) => {
      const saved = appended('<r>\r\n\t<x/>\r\n</r>', markup)
      expect(treeOf(parse(saved).select('r/a'))).toEqual(treeOf(parse(markup).root))
    }),
  )
})
