import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'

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
