import { expect, test } from 'vitest'
import { field, first, keyed, transformSync, tree } from '../../src/index.js'
import { thrownBy } from '../support/helpers.js'

const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

test('first tells absent and nil from empty', () => {
  const xml = `<r xmlns:s="${XSI}" xmlns:o="urn:other"><a/><b s:nil=" true "/><c s:nil="false">1</c><d o:nil="true">2</d><e xsi:nil="1"/></r>`
  expect([...'abcdez'].map((name) => transformSync(xml, first(`r/${name}`)))).toEqual(['', null, '1', '2', null, null])
})

test('keyed takes any expression as its key, and the last of equal keys', () => {
  const xml = '<r><p k="a">1</p><p k="__proto__">2</p><p k="a">3</p></r>'
  expect(Object.entries(transformSync(xml, keyed('r/p', '@k', '.')))).toEqual([
    ['a', '3'],
    ['__proto__', '2'],
  ])
  expect(transformSync(xml, keyed('r/p', 'position() > 1', 'number(.)'))).toEqual({ false: 1, true: 3 })
})

test('a tree may be deeper than the call stack', () => {
  let [item] = transformSync(`<r>${'<i/>'.repeat(100_000)}</r>`, tree('r/i[1]', { n: '1' }, 'following-sibling::i[1]'))
  let depth = 1
  for (; item.children.length > 0; depth++) [item] = item.children
  expect(depth).toBe(100_000)
})

test.each(['.', '..  | *', '//i'])('a tree whose child path %s comes back is refused', (childPath) =>
  expect(thrownBy(() => transformSync('<r><i><i/></i></r>', { t: tree('r/i', { n: '1' }, childPath) }))).toMatchObject({
    path: 't',
    message: expect.stringContaining('never ends'),
  }),
)

test('a default replaces only what is empty, and is used as given', () => {
  const fallback = {}
  const empties = [
    'none',
    'number(none)',
    'number(r/blank)',
    'r/blank * 2',
    'max(none)',
    'number(r/bad[. > 1])',
    first('none'),
    ['none'],
  ]
  const xml = '<r><blank> </blank><bad>3,75</bad></r>'
  for (const template of empties) expect(transformSync(xml, field(template, { default: fallback }))).toBe(fallback)
  for (const template of ['number(r/bad)', 'round(r/bad) + 1', 'sum(r/*)', first('r/bad', 'number()')]) {
    expect(transformSync(xml, field(template, { default: 0 }))).toBeNaN()
    expect(thrownBy(() => transformSync(xml, field(template, { required: true }))).code).toBe('VALUE_REQUIRED')
  }
  expect(
    transformSync(xml, {
      a: field('0', { default: 1 }),
      b: field('false()', { default: 1 }),
      c: field('none', { default: undefined }),
    }),
  ).toStrictEqual({ a: 0, b: false, c: undefined })
})

test('map gets the empty value only where there is no default', () => {
  const map = (value) => `<${value}>`
  expect(transformSync('<a/>', { a: field('a', { map }), b: field('a', { map, default: 'd' }) })).toEqual({
    a: '<>',
    b: 'd',
  })
})

test('a field that differs only in its options is not taken for another', () => {
  const results = [1, 2].map((n) =>
    transformSync('<a>1</a>', { a: field('a', { map: () => n }), b: field('b', { default: n }) }),
  )
  expect(results).toEqual([
    { a: 1, b: 1 },
    { a: 2, b: 2 },
  ])
})

test('map may call the library', () => {
  const template = [
    'r/v',
    { inner: field('.', { map: (xml) => transformSync(xml, ['i/n', 'number(.)']) }), after: 'number(@k)' },
  ]
  expect(transformSync('<r><v k="1">&lt;i>&lt;n>7&lt;/n>&lt;/i></v><v k="2">&lt;i/></v></r>', template)).toEqual([
    { inner: [7], after: 1 },
    { inner: [], after: 2 },
  ])
})

test('a missing value is named by its place', () => {
  const xml = `<r>${'<i k="a" v="1"/>'.repeat(5000)}<i k="b" v="1"><i v="1"/><i/></i></r>`
  const v = field('@v', { required: true })
  const pathIn = (template) => thrownBy(() => transformSync(xml, template)).path
  expect(pathIn({ l: ['r/i', { m: ['i', { v }] }] })).toBe('l[5000].m[1].v')
  expect(pathIn(keyed('r/i', '@k', first('i[2]', { v })))).toBe('b.v')
  expect(pathIn({ t: tree('r/i', { v }, 'i') })).toBe('t[5000].children[1].v')
})

test('an error from map says which value it was given for', () => {
  const error = thrownBy(() => transformSync('<r><v>1</v><v>one</v></r>', { l: ['r/v', field('.', { map: BigInt })] }))
  expect(error).toMatchObject({ name: 'TemplateError', path: 'l[1]', cause: expect.any(SyntaxError) })
  expect(error.message).toMatch(/^l\[1\]: map failed for "one"/)
})

test.each([
  [field('a', { defualt: 1 }), 'no option "defualt"'],
  [field('a', { map: 'x' }), 'map must be a function'],
  [first(5), 'expected an XPath expression'],
  [keyed('a', undefined, 'b'), 'not undefined'],
  [tree('a', 'b', 'c'), 'object template'],
  [tree('a', { children: 'b' }, 'c'), '"children"'],
  [{ ...first('a') }, 'cannot be copied'],
  [JSON.parse(JSON.stringify(field('a', { map: Number }))), 'had a map'],
  [JSON.parse(JSON.stringify(field('a', { default: Number.NaN }))), 'had a default'],
  [['#keyed', 'a', 5, 'b'], 'not 5'],
  [['#field', 'a', { map: 'x' }], 'map must be'],
])('bad helper %#', (helper, reason) =>
  expect(thrownBy(() => transformSync('<a/>', { h: helper }))).toMatchObject({
    path: 'h',
    message: expect.stringContaining(reason),
  }),
)
