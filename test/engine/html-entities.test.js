import { characterEntities } from 'character-entities'
import { expect, test } from 'vitest'
import { explain, parse, records, toJsonSync, transformSync } from '../../src/index.js'
import { htmlEntities } from '../../src/options/html-entities.js'
import { collect, inChunks, inOwnProcess } from '../support/helpers.js'

const html = { entities: 'html' }

test('the packed table is the one that it was made from', () =>
  expect(Object.fromEntries(htmlEntities())).toEqual(characterEntities))

test.each([html, { ...html, strict: true }])('every name is read in text and in attributes, with %j', (options) => {
  const items = Object.keys(characterEntities).map((name) => `<i k="&${name};">&${name};</i>`)
  expect(transformSync(`<r>${items.join('')}</r>`, ['r/i', { text: '.', k: '@k' }], options)).toEqual(
    Object.values(characterEntities).map((text) => ({ text, k: text })),
  )
})

test('streams, toJson and open documents read them', async () => {
  const xml = '<r><i>&eacute;&LT;b&rarr;</i></r>'
  expect(await collect(records(inChunks(Buffer.from(xml), 1), ['r/i'], html))).toEqual(['é<b→'])
  expect(toJsonSync(xml, html)).toEqual({ r: { i: 'é<b→' } })
  expect(parse(xml, html).toString()).toContain('<i>é&lt;b→</i>')
})

test('a declaration wins, and other references stay as written', () =>
  expect(
    transformSync('<!DOCTYPE a [<!ENTITY copy "own">]><a>&copy; &EACUTE; ?a&reg=1 <![CDATA[&reg;]]></a>', 'a', html),
  ).toBe('own &EACUTE; ?a&reg=1 &reg;'))

test('each call has only its own entities', () => {
  const read = (entities) => transformSync('<a>&reg;</a>', 'a', { entities })
  const tables = ['html', undefined, 'html', { reg: 'R' }, {}, 'html']
  expect(tables.map(read)).toEqual(['®', '&reg;', '®', 'R', '&reg;', '®'])
})

test('another name is refused', () =>
  expect(() => transformSync('<a/>', 'a', { entities: 'HTML' })).toThrow('entities must be "html" or { name: text }'))

test('errors and findings about an undeclared entity name the option', async () => {
  const [xml, advice] = ['<a>&eacute;</a>', "entities: 'html'"]
  expect(() => transformSync(xml, 'a', { strict: true })).toThrow(advice)
  expect(() => parse(xml).toString()).toThrow(advice)
  expect(await explain(xml, 'a')).toMatchObject([{ code: 'UNKNOWN_ENTITY', message: expect.stringContaining(advice) }])
  expect(await explain(xml, 'a', html)).toEqual([])
})

test('the table is loaded only by the thread that reads with it', async () => {
  const results = await inOwnProcess(async (x) => {
    const isLoaded = () => Object.keys(require.cache).some((path) => path.includes('html-entities'))
    const read = async (options) => [await x.transform('<a>&reg;</a>', 'a', options), isLoaded()]
    return [await read({}), await read({ entities: 'html', worker: true }), await read({ entities: 'html' })]
  })
  expect(results).toEqual([
    ['&reg;', false],
    ['®', false],
    ['®', true],
  ])
})
