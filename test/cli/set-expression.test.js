import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const set = (args, xml) => workspace().xmlsift(['set', ...args], xml)

test('each source is copied into its target, which is created where it is missing', async () => {
  const units = (first, second) =>
    `<x xmlns="urn:x">\n <u>\n  <source>a &amp; b</source>\n  ${first}\n </u>\n <u>\n  <source>c</source>${second}\n </u>\n</x>`
  const { xmlsift, read } = workspace({ 'de.xlf': units('<target state="new"/>', '') })
  expect(await xmlsift(['set', '//u/target', '--expr', '../source', '--create', 'de.xlf', '--write'])).toEqual(ok(''))
  expect(`${read('de.xlf')}`).toBe(units('<target state="new">a &amp; b</target>', '\n  <target>c</target>'))
})

test.each([
  [['//p', '--expr', '. + sum(//p)'], '<p n="a">4</p><p>5</p><p>3</p>'],
  [['//@n', '--expr', 'concat($v, ., ..)', '--var', 'v=<"'], '<p n="&lt;&quot;a1">1</p><p>2</p><p>0</p>'],
  [['//p/text()', '--expr', '. div 10000000'], '<p n="a">0.0000001</p><p>0.0000002</p><p>0</p>'],
  [['//p/@n', '--create', '--expr', 'position()'], '<p n="1">1</p><p n="2">2</p><p n="3">0</p>'],
  [['//p[not(@n)]/@n', '--create', '--expr', '..'], '<p n="a">1</p><p n="2">2</p><p n="0">0</p>'],
  [['//p[not(@n)]/@n', '--create', '--expr', 'position()'], '<p n="a">1</p><p n="1">2</p><p n="2">0</p>'],
])('%j', async (args, after) =>
  expect(await set(args, '<r><p n="a">1</p><p>2</p><p>0</p></r>')).toEqual(ok(`<r>${after}</r>`)),
)

test.each([
  ['../z', '', 'matched nothing'],
  ['../*', 'xy', 'matched several nodes'],
  ['../a', 'xy', 'has child elements'],
  ['../a + 1', 'NaN', 'is no finite number'],
  ['12345678901234567890 + 1', '12345678901234567000', 'is too large to be exact'],
  ['../b', '&amp;nbsp;', 'may have an undeclared entity'],
])('%s gives %j with a warning', async (expression, text, warning) => {
  const xml = (value) => `<r><a>x<i>y</i></a><b>&nbsp;</b>\n<t>${value}</t></r>`
  const stderr = expect.stringContaining(`warning: <stdin>:2:1: "${expression}" ${warning} at 1 of 1 matches`)
  expect(await set(['//t', '--expr', expression], xml('old'))).toEqual({ status: 0, stdout: xml(text), stderr })
  expect(await set(['//t', '--expr', expression, '--quiet'], xml('old'))).toEqual(ok(xml(text)))
})

test.each([
  ['iso-date(../d)', '', 'iso-date() cannot read "01/02/2024"'],
  ['upper-case(../nme)', '', '"../nme" matched nothing; did you mean "upper-case(../name)"?'],
  ['upper-case(../name)', 'A', '"../name" matched 2 nodes and gave the first'],
  ['concat(../d * 2, " kg")', 'NaN kg', 'NaN'],
  ['number(../@id)', '7', '"007" became 7'],
])('%s gives %j, and warns of what a function lost', async (expression, text, warning) => {
  const xml = (value) => `<r id="007"><d>01/02/2024</d><name>a</name><name>b</name><t>${value}</t></r>`
  const stderr = expect.stringContaining(warning)
  expect(await set(['//t', '--expr', expression], xml('old'))).toEqual({ status: 0, stdout: xml(text), stderr })
})

test('only the matches are checked, also where created nodes take the file past its limits', async () => {
  const xml = '<r><i d="soon"><t/></i><i d="4 Jun 2024"></i></r>'
  const args = ['//i[not(t)]/t', '--create', '--expr', 'iso-date(../@d)', '--max-bytes', `${xml.length}`]
  expect(await set(args, xml)).toEqual(ok('<r><i d="soon"><t/></i><i d="4 Jun 2024"><t>2024-06-04</t></i></r>'))
})

test('text that does not fit a declared type fails at its match, and only at a match', async () => {
  const xml = '<r><i n="many"><t/></i>\n<i n="07"></i></r>'
  const expression = ['--create', '--expr', 'xs:integer(../@n)']
  expect(await set(['//i[not(t)]/t', ...expression], xml)).toEqual({
    status: 0,
    stdout: '<r><i n="many"><t/></i>\n<i n="07"><t>7</t></i></r>',
    stderr: expect.stringContaining('"07" became 7'),
  })
  expect(await set(['//t', ...expression.slice(1)], '<r><i n="1"><t/></i>\n<i n="many"><t/></i></r>')).toEqual({
    status: 1,
    stdout: '',
    stderr: '<stdin>:2:13: "many" is not an integer\n',
  })
})

test.each(['1 +', '', '#text', '$v', '1) or (2'])('the expression %j is bad usage', async (expression) =>
  expect(await set(['r', '--expr', expression], '<r/>')).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('--expr: '),
  }),
)
