import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { explain, parse, records, toJsonSync, transformSync } from '../../src/index.js'
import { DECLARATIONS, undeclaredDocument } from '../support/documents.js'
import { collect, inChunks } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'
import { standardXPath } from '../support/templates.js'

const xml = `<r xmlns="urn:1" xmlns:p="urn:2">
  <i k="plain" p:k="two">a</i>
  <p:i>b</p:i>
  <g xmlns:p="urn:1"><p:i p:k="one">c</p:i></g>
  <g xmlns=""><i>d</i></g>
  <p:i>e</p:i>
</r>`
const byUri = { one: 'urn:1', two: 'urn:2' }

test.each([
  ['//i', undefined, 'a d'],
  ['//p:i', undefined, 'b c e'],
  ['//p:*', undefined, 'b c e'],
  ['//*:i', undefined, 'a b c d e'],
  ['//@*:k', undefined, 'plain two one'],
  ['//one:i', byUri, 'a c'],
  ['//two:*', byUri, 'b e'],
  ['//*[self::two:i][last()]', byUri, 'e'],
  ['//@one:k', byUri, 'one'],
  ['//i', byUri, 'a d'],
  ['//p:i', { p: 'urn:1' }, 'a c'],
  ['//i', { '': 'urn:1' }, 'a c'],
  ['//i/@k', { '': 'urn:1' }, 'plain'],
  ['//none:i', { none: '' }, 'd'],
  ['//q:i', 'ignore', 'a b c d e'],
  ['//@p', 'ignore', ''],
])('%s with %j', (path, namespaces, expected) => {
  expect(transformSync(xml, [path], { namespaces }).join(' ')).toBe(expected)
  expect(transformSync(xml, `string-join(${path}, " ")`, { namespaces })).toBe(expected)
})

test("names and markup show the document's own prefixes", () =>
  expect(transformSync(xml, { name: 'name(//two:i)', raw: 'raw(//two:i)' }, { namespaces: byUri })).toEqual({
    name: 'p:i',
    raw: '<p:i>b</p:i>\n',
  }))

test('the xml prefix is always bound', () =>
  expect(
    transformSync('<a xml:lang="en"/>', 'a/@x:lang', { namespaces: { x: 'http://www.w3.org/XML/1998/namespace' } }),
  ).toBe('en'))

describe('a bound prefix that the document does not declare', () => {
  const sloppy = `<r>
    <g><p:i p:k="1">a</p:i><q:i q:k="2">b</q:i><i k="3">c</i></g>
    <g xmlns:p="urn:other"><p:i p:k="4">d</p:i></g>
    <g xmlns:q="urn:1"><q:i q:k="5">e</q:i><p:j>f</p:j></g>
  </r>`
  const options = { namespaces: { p: 'urn:1' } }

  test.each([
    ['r/g/p:i', 'a e'],
    ['//p:*', 'a e f'],
    ['//*[self::p:i]', 'a e'],
    ['r/g/*/@p:k', '1 5'],
    ['//@p:*', '1 5'],
  ])('matches as written in %s', async (path, expected) => {
    const results = [
      transformSync(sloppy, [path], options),
      transformSync(sloppy, [path], { ...options, strict: true }),
      parse(sloppy, options).transform([path]),
    ]
    for (const result of results) expect(result.join(' ')).toBe(expected)
  })

  test('matches in a stream and in arrays', async () => {
    const streamed = records(inChunks(Buffer.from(sloppy), 3), ['r/g/p:i', '@p:k'], options)
    expect(await collect(streamed)).toEqual(['1', '5'])
    const json = toJsonSync('<r><p:i>a</p:i><q:i>b</q:i></r>', { ...options, arrays: ['r/p:i'] })
    expect(json).toEqual({ r: { 'p:i': ['a'], 'q:i': 'b' } })
  })

  test('has no URI, and a name without a prefix still needs one', () => {
    expect(transformSync(sloppy, ['//p:i', 'namespace-uri()'], options)).toEqual(['', 'urn:1'])
    expect(transformSync(sloppy, ['//i'], { namespaces: { '': 'urn:1' } })).toEqual(['e'])
  })

  test('is no finding, and is kept in a suggestion', async () => {
    const item = '<r><p:title>a</p:title></r>'
    expect(await explain(item, 'r/p:title', options)).toEqual([])
    for (const path of ['r/p:titel', 'r/title'])
      expect(await explain(item, path, options)).toMatchObject([{ code: 'NO_MATCH', suggestion: 'r/p:title' }])
  })

  test('selects what it would if the root declared it', () => {
    const bound = { namespaces: { p: 'urn:1', q: 'urn:2' } }
    const path = fc.oneof(
      fc.constantFrom('//p:a', 'a/q:b', '//p:*', '//@p:k', 'a/*/p:a/@k'),
      standardXPath.path.filter((each) => !each.includes('namespace-uri')),
    )
    let withPrefix = 0
    fc.assert(
      fc.property(undeclaredDocument, path, (undeclared, each) => {
        const template = [each, 'concat(name(), "=", .)']
        const declared = undeclared.replace('<a k="1">', `<a ${DECLARATIONS} k="1">`)
        const expected = plainTransform(declared, template, bound)
        expect(transformSync(undeclared, template, bound)).toEqual(expected)
        withPrefix += expected.some((item) => /^[pq]:/.test(item))
      }),
    )
    expect(withPrefix).toBeGreaterThan(10)
  })
})
