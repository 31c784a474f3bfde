import { expect, test } from 'vitest'
import { field, first, keyed, toCsv, tree } from '../../src/index.js'
import { collect } from '../support/helpers.js'

const csv = async (...args) => (await collect(toCsv(...args))).join('')
const orders = '<r><o id="1"><l sku="a"><t>x</t><t>y</t></l><l sku="b"/></o><o id="2"/></r>'
const cells = (...values) => `<r>${values.map((value) => `<v>${value}</v>`).join('')}</r>`

test('nested lists multiply rows, and keep the order of the columns', async () =>
  expect(await csv(orders, ['r/o', { lines: ['l', { tags: ['t'], sku: '@sku' }], order: { id: '@id' } }])).toBe(
    'lines.tags,lines.sku,order.id\nx,a,1\ny,a,1\n,b,1\n,,2\n',
  ))

test('quotes only where needed', async () =>
  expect(await csv(cells('a b', 'a,b', 'a"b', 'a\nb', 'a&#13;', 'a;b', '\\.'), ['r/v'])).toBe(
    'value\na b\n"a,b"\n"a""b"\n"a\nb"\n"a\r"\na;b\n"\\."\n',
  ))

test('empty values, and what map and default give', async () => {
  const item = {
    n: 'number(x)',
    o: first('x', { constructor: '.' }),
    b: 'true()',
    d: field('1', { map: (ms) => new Date(ms) }),
    j: field({ a: '1' }, { map: (object) => object }),
    l: field(['x'], { default: 'none' }),
  }
  expect(await csv('<r/>', ['r', item], { delimiter: '|' })).toBe(
    'n|o.constructor|b|d|j|l\n||true|1970-01-01T00:00:00.001Z|"{""a"":1}"|none\n',
  )
})

test('formulas stay text, and numbers stay numbers', async () => {
  const xml = cells('=A1', '+1 555', '-x', '@a', '&#9;=1', '-1.5e3', '+4')
  expect(await csv(xml, ['r/v'], { header: false })).toBe("'=A1\n'+1 555\n'-x\n'@a\n'\t=1\n-1.5e3\n+4\n")
  expect(await csv(xml, ['r/v[1]'], { header: ['A'], escapeFormulas: false })).toBe('A\n=A1\n')
})

test('quoted strings tell empty text from no value, and a lone empty string is no blank line', async () => {
  const item = { s: '.', n: 'number(.)', none: first('x'), b: 'true()' }
  expect(await csv(cells('', '2'), ['r/v', item], { quote: 'strings' })).toBe('s,n,none,b\n"",,,true\n"2",2,,true\n')
  expect(await csv(cells('', '2'), ['r/v'], { bom: true })).toBe('\uFEFFvalue\n""\n2\n')
})

test('lists can be cells of JSON', async () =>
  expect(await csv(orders, ['r/o', { tags: ['l/t'], by: keyed('l', '@sku', 'count(t)') }], { lists: 'json' })).toBe(
    'tags,by\n"[""x"",""y""]","{""a"":2,""b"":0}"\n[],{}\n',
  ))

test('two columns may not have one name', async () => {
  const template = ['r/o', { 'a.b': '@id', a: { b: '@id' } }]
  await expect(csv(orders, template)).rejects.toMatchObject({
    name: 'TemplateError',
    message: expect.stringContaining('"a.b"'),
  })
  await expect(csv(orders, template, { header: ['x', 'x'] })).rejects.toThrow('"x" twice')
  expect(await csv(orders, template, { header: ['x', 'y'] })).toBe('x,y\n1,1\n2,2\n')
})

test('the rows before an error arrive', async () => {
  const pieces = []
  const reading = async () => {
    for await (const piece of toCsv(cells('1', ''), ['r/v', field('.', { required: true })])) pieces.push(piece)
  }
  await expect(reading()).rejects.toMatchObject({ path: '[1]' })
  expect(pieces.join('')).toBe('value\n1\n')
})

test.each([
  [{ a: ['l'], b: { c: ['l'] } }, '[].b.c'],
  [{ k: keyed('l', '@sku', '.') }, '[].k'],
  [tree('l', { s: '@sku' }, 'l'), '[]'],
])('%j has no table', (item, path) =>
  expect(csv(orders, ['r/o', item])).rejects.toMatchObject({ name: 'TemplateError', path }),
)

test.each([
  { delimiter: '"' },
  { delimiter: '' },
  { header: ['a', 'b'] },
  { header: 'yes' },
  { escapeFormulas: 0 },
  { quote: 'all' },
  { lists: 1 },
  { bom: 'yes' },
])('the wrong option %j is named', (options) =>
  expect(csv(orders, ['r/o'], options)).rejects.toThrow(Object.keys(options)[0]),
)
