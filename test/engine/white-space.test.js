import fc from 'fast-check'
import { XmlDocument } from 'libxml2-wasm'
import { expect, test } from 'vitest'
import { explain, parse, records, toJsonSync, transformSync } from '../../src/index.js'
import { collect, inChunks } from '../support/helpers.js'

const pick = fc.constantFrom
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(pick('a', 'b'), fc.array(tie('content'), { maxLength: 5 }))
    .map(([name, content]) => `<${name}>${content.join('')}</${name}>`),
  content: fc.oneof(
    { maxDepth: 4, depthIdentifier: 'element' },
    { weight: 3, arbitrary: pick(' ', '\n', '\r\n\t', '<!--c-->', '<b/>', '<b> </b>') },
    { weight: 1, arbitrary: pick('x', 'y z', '<![CDATA[c]]>', '&#32;') },
    { weight: 4, arbitrary: tie('element') },
  ),
}))

/** What each way of reading gives for the elements in the root. They have to agree. */
async function valuesOf(xml, item) {
  const template = ['r/*', item]
  const whole = transformSync(xml, template)
  const document = parse(xml)
  expect(document.transform(template)).toEqual(whole)
  document.dispose()
  expect(await collect(records(inChunks(Buffer.from(xml), 3), template))).toEqual(whole)
  // With comments in the tree, and through the slow-path reader.
  expect(
    transformSync(xml, ['r/*', { item, markup: 'outer-xml()' }], { strict: true }).map((each) => each.item),
  ).toEqual(whole)
  return whole
}

test("normalize-space() gives libxml2's result", () =>
  fc.assert(
    fc.asyncProperty(
      element,
      pick('', '.', 'b', 'concat("[", *[1], *[2], "]")', 'substring(., 3)', 'translate(., " ", "_")'),
      async (inner, argument) => {
        const xml = `<r>${inner}</r>`
        const theirs = XmlDocument.fromString(xml)
        const expected = theirs.get('/r/*').eval(`normalize-space(${argument})`)
        theirs.dispose()
        expect(await valuesOf(xml, `normalize-space(${argument})`)).toEqual([expected])
      },
    ),
  ))

test('an element with text of its own has all the white space in it, also when it is saved', () =>
  fc.assert(
    fc.asyncProperty(element, pick('<p>w#</p>', '<p>#w</p>', '<p>\n#\n<i/>w</p>'), async (inner, around) => {
      const xml = `<r>${around.replace('#', inner)}</r>`
      const exact = { whitespace: 'preserve' }
      expect(await valuesOf(xml, '.')).toEqual(transformSync(xml, ['r/*'], exact))
      const ordered = toJsonSync(xml, { ordered: true, ...exact })
      expect(toJsonSync(xml, { ordered: true })).toEqual(ordered)
      const document = parse(xml)
      expect(toJsonSync(`<r>${document.select('r/p').toString().trimEnd()}</r>`, { ordered: true, ...exact })).toEqual(
        ordered,
      )
      document.dispose()
    }),
  ))

test('other values, and other modes, have none of what was dropped', () => {
  const xml = '<r>\n <p>red<b> </b>wine</p>\n <p>now</p>\n</r>'
  const template = { p: 'r/p', b: 'r/p/b', r: 'r', texts: 'count(//text())', words: 'normalize-space(r)' }
  expect(transformSync(xml, template)).toEqual({
    p: 'red wine',
    b: '',
    r: 'redwinenow',
    texts: 3,
    words: 'red wine now',
  })
  expect(transformSync(xml, template, { whitespace: 'drop' })).toMatchObject({ p: 'redwine', words: 'redwinenow' })
})

test.each([
  ['r/a', 'normalize-space(r/a)'],
  ['upper-case(r/a)', 'upper-case(normalize-space(r/a))'],
  ['string-join(r/a, ",")', undefined],
  ['string-join(r, ",", a)', 'string-join(r, ",", normalize-space(a))'],
  ['string-join(r/a, ",", string())', undefined],
  ['current()', 'normalize-space(current())'],
  ['string-length()', undefined],
  ['concat(string(), normalize-space(r))', undefined],
])('%s is told to join words', async (expression, suggestion) => {
  const findings = await explain('<r><a>\n<p>It ends.</p>\n<p>Ça va</p></a></r>', expression)
  expect(findings.map((each) => [each.code, each.suggestion])).toEqual([['JOINED_TEXT', suggestion]])
  expect(findings[0].message).toContain('"ends.Ça"')
})

test.each([
  ['<a><p>x</p>\n<p>y</p></a>', ['normalize-space(a)', 'a/p[1]', 'count(a[contains(., "y")])']],
  ['<a><p>x</p>\n<p>y</p></a>', ['string-join(a, "|", normalize-space())', 'count(a/p[string() = "x"])']],
  ['<a><p>x</p>\n<p>y</p></a>', ['string-join(a, "|", p[1])', 'string-join(a//text(), " ")']],
  ['<a>x<n>\n<p>y</p>\n</n>, z</a>', ['string-join(a//text()[not(ancestor::n)])']],
  ['<a>\n<p>x </p>\n<p>y</p><p>z</p>\n</a>', ['a']],
  ['<a>w<p><b>x</b>\n<b>y</b></p></a>', ['a']],
])('%j joins none', async (xml, expressions) => expect(await explain(xml, { ...expressions })).toEqual([]))

test.each([
  ['<p>red<b> </b>wine</p>', 'string-join(p//text(), "")'],
  ['<p><w>red</w>\n<w>wine</w><n>1</n></p>', 'normalize-space(string-join(//text()[not(parent::n)]))'],
  ['<p><s>a red</s><s>\n<w>wine</w></s></p>', 'string-join(p, "|", string-join(.//text()))'],
])('the text nodes of %j are told to lack what was dropped between them', async (xml, expression) => {
  const message = expect.stringMatching(/"redwine"; set whitespace to preserve$/)
  expect(await explain(xml, expression)).toEqual([{ code: 'JOINED_TEXT', path: '', message }])
  expect(transformSync(xml, expression, { whitespace: 'preserve' })).toMatch(/red\swine/)
})

test.each(['p', 'p/text()'])('%s is told to join sections of CDATA, where text nodes are asked for', async (path) => {
  const findings = await explain('<p><![CDATA[a red]]>\n <![CDATA[wine]]></p>', { path, count: 'count(p/text())' })
  expect(findings).toMatchObject([{ code: 'JOINED_TEXT', message: expect.stringContaining('"redwine"') }])
})

test('edits keep what was dropped in its place', () => {
  const document = parse('<r><a>1</a><b/>\n<c>2</c><d>\n<e>3</e></d><f><![CDATA[x]]> <![CDATA[y]]></f></r>')
  document.select('r/b').remove()
  document.select('r/d').text = '4'
  document.select('r/f/text()').text = '5'
  expect(document.transform('normalize-space(r)')).toBe('1 245')
})
