import { createRequire } from 'node:module'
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
