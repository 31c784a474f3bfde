import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'
import { thrownBy } from '../support/helpers.js'

const xml =
  '<r xml:lang="en-GB"><n>4</n><n>-2</n><n>1e1</n><t k="a&lt;b">x<br/> &amp; <![CDATA[<y>]]></t><u><v>1</v></u></r>'

test.each([
  ['upper-case("straße")', 'STRASSE'],
  ['lower-case("ΟΔΟΣ")', 'οδος'],
  [`title-case("d'ARTAGNAN’S e\u0301TÉ 2ND")`, "D'artagnan’s E\u0301té 2nd"],
  ['camel-case("--Größe der BOX")', 'größeDerBox'],
  ['snake-case(" A  b-é ")', 'a_b_é'],
  ['string-join(//v | //n, "+")', '4+-2+1e1+1'],
  ['raw(//u)', '<u>\n\t<v>1</v>\n</u>\n'],
  ['raw(//none)', ''],
  ['outer-xml(//t)', '<t k="a&lt;b">x<br/> &amp; &lt;y&gt;</t>'],
  ['inner-xml(//u)', '<v>1</v>'],
  ['outer-xml(//@k)', 'k="a&lt;b"'],
  ['substring("a📦b", 2, 1)', '📦'],
  ['substring("12345", 1.5, 2.6)', '234'],
  ['substring("12345", -1 div 0, 1 div 0)', ''],
  ['substring("12345", -42, 1 div 0)', '12345'],
  ['translate("añb", "ñba", "n📦")', 'n📦'],
  ['string-length("📦é")', 2],
  ['round(0.49999999999999994)', 0],
  ['round(-0.2)', -0],
  ['round(-2.5)', -2],
  ['string(1 div 3)', '0.3333333333333333'],
  ['string(number("1.5e21"))', '1500000000000000000000'],
  ['string(number("-1.5e-7"))', '-0.00000015'],
  ['string(-0)', '0'],
  ['number("Infinity")', NaN],
  ['number("1e")', NaN],
  ['number(".")', NaN],
  ['number("5.")', 5],
  ['sum(//n)', 12],
  ['min(//n)', -2],
  ['max(//n)', 10],
  ['avg(//n)', 4],
  ['avg(//none)', NaN],
  ['max(//n | //t)', NaN],
  ['//t >= true()', true],
  ['false() >= //none', true],
  ['abs(//n[2])', 2],
  ['exists(//br)', true],
  ['empty(//br)', false],
  ['ends-with("abc", "")', true],
  ['coalesce(//br, //none, 0)', '0'],
  ['count(//@k[lang("EN")])', 1],
  ['count(/preceding-sibling::node())', 0],
  ['matches("📦", "^.$")', true],
  ['matches("a-b.c", "^[\\w-.]+$")', true],
  ['replace("📦-x", "^(.)\\-[\\w-.]", "[$1]")', '[📦]'],
  ['replace("📦{a}]_", "^.{a}]\\_", "!")', '!'],
  ['matches("Å,1", "^[\\p{Lu}-\\d]\\,[+-\\d]$")', true],
  ['matches("aaA", "^(a)\\1\\101$")', true],
  ['matches("É", "\\p{Ll}", "i")', true],
  ['matches("a b", "a [ ] b", "x")', true],
  ['replace("a1b22", "(\\d)+", "[$0:$1$2]")', 'a[1:1]b[22:2]'],
  ['replace("a", "(a)", "\\$$10\\\\")', '$a0\\'],
])('%s', (expression, expected) => expect(transformSync(xml, expression)).toBe(expected))

test.each([
  ['matches(., "(")', 'bad pattern'],
  ['matches(., "\\p{Nope}")', 'bad pattern'],
  ['matches(., "[a-z-[aeiou]]")', 'class subtraction'],
  ['matches(., "a", "g")', 'flags'],
  ['replace(., "a*", "")', 'empty string'],
  ['replace(., "a", "$&")', 'bad replacement'],
])('%s is refused though no node reaches it', (expression, reason) =>
  expect(thrownBy(() => transformSync(xml, { l: ['none', expression] }))).toMatchObject({
    path: 'l[]',
    message: expect.stringContaining(reason),
  }),
)

test('a pattern from a variable is refused when it is used', () =>
  expect(thrownBy(() => transformSync(xml, { l: ['//n[matches(., $p)]'] }, { variables: { p: '[' } }))).toMatchObject({
    name: 'TemplateError',
    path: 'l',
  }))

test('variables keep their type and their text, and may change between calls', () => {
  const template = { v: '$v', n: '//n[$v]' }
  const results = [2, 3, true, `"']`, ''].map((v) => transformSync(xml, template, { variables: { v } }))
  expect(results).toEqual([
    { v: 2, n: '-2' },
    { v: 3, n: '1e1' },
    { v: true, n: '4' },
    { v: `"']`, n: '4' },
    { v: '', n: '' },
  ])
})
