import { runInNewContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { TemplateError, transform, transformSync, XmlError } from '../../src/index.js'
import { thrownBy } from '../support/helpers.js'

const shelf = '<shelf><jar ml="250">fig</jar><jar ml="500">plum</jar></shelf>'

describe('templates', () => {
  test.each([
    ['shelf/jar', 'fig'],
    ['shelf/tin', ''],
    ['shelf/jar/@ml * 2', 500],
    ['count(//jar) = 2', true],
    ['', ''],
    ['#a/b', 'a/b'],
    [[], []],
    [['shelf/jar'], ['fig', 'plum']],
    [
      ['//jar', 'concat(position(), "/", last())'],
      ['1/2', '2/2'],
    ],
    [
      ['//@ml', { of: '..', ml: 'number(.)' }],
      [
        { of: 'fig', ml: 250 },
        { of: 'plum', ml: 500 },
      ],
    ],
    [
      ['//jar[2] | //jar[1]', '@ml div sum(//@ml) > 0.5'],
      [false, true],
    ],
    [{ nested: {} }, { nested: {} }],
  ])('%j gives %j', (template, expected) => expect(transformSync(shelf, template)).toEqual(expected))

  test('keys keep their order and are own keys, before and after code is generated for them', () => {
    const keys = ['z', '__proto__', 'toString', 'a"b\\', '\u2028', '*/ }', '\0']
    const item = Object.fromEntries(keys.map((key) => [key, '.']))
    for (const count of [1, 5000]) {
      const [result] = transformSync(`<r>${'<v>1</v>'.repeat(count)}</r>`, ['r/v', item])
      expect(Object.entries(result)).toEqual(keys.map((key) => [key, '1']))
      expect(Object.getPrototypeOf(result)).toBe(Object.prototype)
    }
  })

  test('every kind of change to a template is noticed', () => {
    const template = { jars: ['//jar', { v: '.' }] }
    const changes = [
      [() => {}, { jars: [{ v: 'fig' }, { v: 'plum' }] }],
      [() => template.jars.splice(0, 1, '//jar[2]'), { jars: [{ v: 'plum' }] }],
      [() => Object.assign(template.jars[1], { w: '#x' }), { jars: [{ v: 'plum', w: 'x' }] }],
      [() => delete template.jars[1].v, { jars: [{ w: 'x' }] }],
      [() => template.jars.pop(), { jars: ['plum'] }],
      [() => template.jars.pop(), { jars: [] }],
    ]
    for (const [change, expected] of changes) {
      change()
      expect(transformSync(shelf, template)).toEqual(expected)
    }
  })

  test('a template still works after the cache has let go of it', () => {
    const template = { v: 'shelf/jar' }
    transformSync(shelf, template)
    for (let index = 0; index < 600; index++) expect(transformSync(shelf, `${index} + 1`)).toBe(index + 1)
    expect(transformSync(shelf, template)).toEqual({ v: 'fig' })
  })

  test('input and templates may come from another realm', () => {
    const [bytes, template] = runInNewContext('[Uint8Array.of(60, 97, 47, 62), { n: ["a", "name()"] }]')
    expect(transformSync(bytes, template)).toEqual({ n: ['a'] })
    expect(transformSync(bytes.buffer, template)).toEqual({ n: ['a'] })
  })

  const circular = { again: null }
  circular.again = ['a', circular]
  test.each([
    [{}, '', 'empty object'],
    [{ a: { b: undefined } }, 'a.b', 'not undefined'],
    [{ a: ['none', 5] }, 'a[]', 'not 5'],
    [{ 'a.b': null }, '["a.b"]', 'not null'],
    [{ a: new Date(0) }, 'a', 'Date'],
    [{ a: ['x', 'y', 'z'] }, 'a', '3 entries'],
    [{ a: [{}] }, 'a', 'expected an XPath expression'],
    [{ a: ['count(x)'] }, 'a', 'expected a path to nodes'],
    [['none', { price: 'numbr(@total)' }], '[].price', 'unknown function "numbr" in "numbr(@total)"'],
    [{ a: 'not()' }, 'a', 'wrong number of arguments for not()'],
    [{ a: 'sum(1)' }, 'a', 'sum() takes nodes'],
    [{ a: 'x[' }, 'a', 'at the end in "x["'],
    [{ a: 'x y' }, 'a', 'expected an operator at "y"'],
    [{ a: 'x[@k = “v”]' }, 'a', 'is not an XML name'],
    [{ a: '$who' }, 'a', 'unknown variable "$who"'],
    [{ a: 'id("k")' }, 'a', 'id() is not supported'],
    [{ a: 'namespace::*' }, 'a', 'namespace axis'],
    [{ a: 'x\0' }, 'a', 'expected an XPath expression'],
    [{ a: `1${' + 1'.repeat(5000)}` }, 'a', 'too long'],
    [circular, 'again[]', 'contains itself'],
  ])('bad template %#', (template, path, reason) => {
    const error = thrownBy(() => transformSync('<a/>', template))
    expect(error).toBeInstanceOf(TemplateError)
    expect(error).toMatchObject({ code: 'TEMPLATE_INVALID', path, message: expect.stringContaining(reason) })
  })

  test('the deepest templates and expressions that are allowed run', () => {
    let template = `${'not('.repeat(400)}a${')'.repeat(400)}`
    for (let depth = 0; depth < 499; depth++) template = ['.', template]
    expect(transformSync('<a/>', template).flat(Infinity)).toEqual([true])
    expect(transformSync('<a/>', `a${'[self::a'.repeat(330)}${']'.repeat(330)}/@k = ""${' or 1'.repeat(5)}`)).toBe(true)
  })
})

describe('white space', () => {
  test.each([
    ['<a>\n <b>1</b>\n <b>2</b>\n</a>', '12', '\n 1\n 2\n', '12'],
    ['<a><b>1</b> <b>2</b></a>', '1 2', '1 2', '12'],
    ['<a><b>1</b> <!--c--><b>2</b></a>', '1 2', '1 2', '12'],
    ['<a>\n<b>1</b>\n<b>2</b>.</a>', '\n1\n2.', '\n1\n2.', '12.'],
    ['<a>\n<![CDATA[1]]>\n</a>', '1', '\n1\n', '1'],
    ['<a> </a>', '', ' ', ''],
    ['<a>&#32;</a>', ' ', ' ', ' '],
    ['<a xml:space="preserve"><b> </b><b xml:space="default"> </b></a>', ' ', '  ', ''],
  ])('%j', (xml, ...expected) =>
    expect(['auto', 'preserve', 'drop'].map((whitespace) => transformSync(xml, 'a', { whitespace }))).toEqual(expected),
  )

  test('text, CDATA and kept white space form one node, in order', () =>
    expect(transformSync('<a> <![CDATA[x]]> <![CDATA[y]]>z<b/> </a>', ['a/node()'])).toEqual([' x yz', '', ' ']))
})

describe('malformed input', () => {
  test.each([
    ['<a>\n<b>\n</a>', 3, 1, 'expected </b> (opened on line 2) but found </a> at line 3, column 1'],
    ['<a>\r\n<b>\r📦</c>', 3, 2, 'expected </b> (opened on line 2)'],
    ['<a><b>1', 1, 8, 'expected </b> (opened on line 1) but the input ends'],
    ['', 1, 1, 'empty'],
    ['<?xml version="1.0"?> ', 1, 23, 'empty'],
    ['\n Bad Gateway', 2, 2, '"Bad Gateway"'],
    ['<!doctype html><p>Bad Gateway', 1, 1, 'looks like HTML'],
    ['<a/>trailing', 1, 5, 'outside the root'],
    ['</a>', 1, 1, 'no element is open'],
    ['<a>1 < 2</a>', 1, 6, '&lt;'],
    ['<a k></a>', 1, 5, '"=" after the attribute k'],
    ['<a k=1/>', 1, 6, 'quoted value'],
    ['<a k="1"j="2"/>', 1, 9, 'expected a space'],
    ['<a k="1></a>', 1, 1, 'closing quote'],
    ['<a><!-- x</a>', 1, 4, 'comment'],
    ['<a><![CDATA[x</a>', 1, 4, 'CDATA'],
    ['<a><?xml version="1.0"?></a>', 1, 4, 'declaration inside'],
    ['<a><!DOCTYPE a></a>', 1, 4, 'DOCTYPE inside'],
    ['<a></a b>', 1, 8, 'expected ">"'],
    ['<a>\0</a>', 1, 4, 'U+0000'],
  ])('%j', (xml, line, column, reason) => {
    const error = thrownBy(() => transformSync(xml, 'unrelated'))
    expect(error).toBeInstanceOf(XmlError)
    expect(error).toBeInstanceOf(TypeError)
    expect(error).toMatchObject({ code: 'XML_MALFORMED', line, column, message: expect.stringContaining(reason) })
  })

  test('places are right far into a document that is read in pieces', () => {
    const xml = `<a>\r\n<open>${'<b>é</b>\r\n'.repeat(200_000)}${'é'.repeat(700_000)}</a>`
    for (const input of [xml, Buffer.from(xml)])
      expect(thrownBy(() => transformSync(input, 'x')).message).toBe(
        'expected </open> (opened on line 2) but found </a> at line 200002, column 700001; recover: true repairs this',
      )
  })
})

test('what feeds really contain passes', () => {
  const xml = ' <?xml version="1.0"?><a k="1" k="<2">R&D &copy; &#0; \x08</a><?xml version="1.0"?><a/>\r\n\x1A'
  expect(transformSync(xml, { roots: 'count(a)', k: ['a/@*'], text: 'a' })).toEqual({
    roots: 2,
    k: ['1'],
    text: 'R&D &copy; &#0; \x08',
  })
})

test('a value that starts with U+FEFF keeps it', () =>
  expect(transformSync('<a>\uFEFFx</a>', { a: 'a', b: 'upper-case(a)' })).toEqual({ a: '\uFEFFx', b: '\uFEFFX' }))

test('the asynchronous form rejects, and never throws', async () => {
  for (const call of [transform(5, 'a'), transform('<a/>', 5), transform('<a', 'a'), transform('<a/>', 'a', 5)])
    await expect(call).rejects.toBeInstanceOf(TypeError)
})

test.each([
  [{ whitespace: 'keep' }, RangeError, 'whitespace'],
  [{ strict: 'yes' }, TypeError, 'strict'],
  [{ encoding: 'klingon' }, RangeError, 'encoding'],
  [{ namespaces: 'strip' }, TypeError, 'namespaces'],
  [{ namespaces: { 'a:': 'u' } }, RangeError, 'namespaces'],
  [{ entities: { nbsp: 160 } }, TypeError, 'entities.nbsp'],
  [{ entities: new Map() }, TypeError, 'entities'],
  [{ variables: { v: null } }, TypeError, 'variables.v'],
  [{ variables: { $v: 1 } }, RangeError, 'variables'],
  [{ limits: { maxDepth: 0 } }, RangeError, 'limits.maxDepth'],
  [{ limits: { maxBytes: '1' } }, TypeError, 'limits.maxBytes'],
  [{ limits: { maxEntityBytes: NaN } }, RangeError, 'limits.maxEntityBytes'],
  [{ signal: true }, TypeError, 'signal'],
])('the wrong option %j is named', async (options, type, name) => {
  const error = await transform('<a/>', 'a', options).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(type)
  expect(error.message).toContain(name)
})
