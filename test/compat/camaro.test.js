import { createRequire } from 'node:module'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import compat, { prettyPrint, toJson, transform } from '../../src/camaro.js'
import { inOwnProcess } from '../support/helpers.js'

const xml =
  '<shop><item id="1"><name>tea pot</name><price>2.5</price></item><item id="2"><name>cup</name></item></shop>'

test('ordinary calls answer as camaro does', async () => {
  const camaro = createRequire(import.meta.url)('camaro')
  const template = {
    n: 'count(//item)',
    k: '#x',
    items: ['shop/item', { id: '@id', name: 'title-case(name)', priced: 'boolean(price)' }],
  }
  expect(await compat.transform(xml, template)).toEqual(await camaro.transform(xml, template))
  expect(await toJson(xml)).toEqual(await camaro.toJson(xml))
  expect(await prettyPrint(xml, { indentSize: 4 })).toBe(await camaro.prettyPrint(xml, { indentSize: 4 }))
})

test.each([
  [
    { a: '//price * 2', b: 'count(//item) > 1', c: ' number(1)', d: 'boolean(//item) + 1' },
    { a: '5', b: 1, c: '1', d: true },
  ],
  [
    { a: 'x[', b: 'sum(', c: 'boolean(', d: ['//['], e: ['count(x)', '.'], f: 'a) or (b' },
    { a: '', b: NaN, c: false, d: [], e: [], f: '' },
  ],
  [
    { a: 5, b: { c: null }, d: ['//item', { e: undefined }] },
    { b: {}, d: [{}, {}] },
  ],
  [{ a: 'replace(//name, //name, "x")' }, { a: 'x' }],
  [{ only: undefined }, {}],
  [[], []],
])('%j', async (template, expected) => expect(await transform(xml, template)).toEqual(expected))

test('malformed XML is empty, but limits and encodings still reject', async () => {
  expect([await transform('<a>', ['a']), await toJson('<a>'), await prettyPrint('<a>')]).toEqual([{}, {}, ''])
  await expect(toJson('<a>'.repeat(2000))).rejects.toMatchObject({ code: 'XML_LIMIT' })
  await expect(toJson(Buffer.from('<a>é</a>', 'latin1'))).rejects.toMatchObject({ code: 'XML_ENCODING' })
})

test('text outside the root is passed over as in camaro', async () => {
  const camaro = createRequire(import.meta.url)('camaro')
  const pieces = ['--part\r\n\r\n', 'é & "x', '\n', '\uFEFF', '\0', '<br />', '<b>Warning</b>: ', '<!-- <a> -->', '>']
  const outer = fc.array(fc.constantFrom(...pieces, '<br>', '</b>', '< '), { maxLength: 3 }).map((all) => all.join(''))
  const prolog = fc.constantFrom('', '<?xml version="1.0"?>', '<!DOCTYPE a [<!ENTITY e "]><b>">]>')
  const answers = (library, input) =>
    Promise.all([library.transform(input, { n: 'a', k: 'a/@k' }), library.toJson(input), library.prettyPrint(input)])
  await fc.assert(
    fc.asyncProperty(outer, prolog, outer, fc.boolean(), async (before, head, after, isBytes) => {
      const text = `${before}${head}<a k="/>">é</a>${after}`
      // Bytes that start with a NUL are taken for UTF-16.
      const input = isBytes && !text.slice(0, 4).includes('\0') ? Buffer.from(text) : text
      expect(await answers(compat, input)).toEqual(await answers(camaro, input))
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 5) },
  )
})

test('outside the root, invalid bytes and CDATA are passed over too, and a declaration still counts', async () => {
  const latin1 = (text) => Buffer.from(text, 'latin1')
  for (const input of [
    Buffer.concat([latin1('\xE9'), Buffer.from('<a>é</a>'), latin1('\xFF')]),
    latin1('Notice\n<?xml version="1.0" encoding="latin1"?><a>é</a>'),
    Buffer.from('\uFEFFx<a>é</a>y', 'utf16le'),
    '<![CDATA[x]]><!DOCTYPE a [<!ENTITY e "é">]><a>&e;</a>y',
    'x<!DOCTYPE a [<!BAD>]><a>é</a>y',
  ])
    expect(await toJson(input)).toEqual({ a: 'é' })
  await expect(toJson(latin1('x\n<a>é</a>'))).rejects.toMatchObject({ code: 'XML_ENCODING', line: 2, column: 4 })
})

test('bad arguments are TypeErrors', async () => {
  for (const call of [
    transform('', { a: 'a' }),
    transform(xml, {}),
    transform(xml, 'a'),
    toJson(new Uint8Array(0)),
    prettyPrint(null),
  ])
    await expect(call).rejects.toBeInstanceOf(TypeError)
})

test.each([
  [{ CAMARO_FORCE_SINGLE_THREAD: 'true' }, 0],
  [{ CAMARO_POOL_SIZE: '3' }, 3],
])('%j starts %i workers', async (env, expected) => {
  const started = await inOwnProcess(
    async (_, workers) => {
      const large = `<a>${'<b/>'.repeat(1_000_000)}</a>`
      await Promise.all(
        Array.from({ length: 9 }, () => require('xmlsift/camaro').transform(large, { n: 'count(//b)' })),
      )
      return workers()
    },
    { env },
  )
  expect(started).toBe(expected)
})
