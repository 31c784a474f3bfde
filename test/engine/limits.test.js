// The large cases finish in moments only if time is linear; a quadratic one would outlast the test's timeout.
import { expect, test } from 'vitest'
import { parse, prettyPrintSync, records, toJsonSync, transformSync } from '../../src/index.js'
import { collect, inChunks, thrownBy } from '../support/helpers.js'

const many = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join('')
const nested = (depth) => `${'<a>'.repeat(depth)}x${'</a>'.repeat(depth)}`
const chain = (length, first, width) =>
  `<!DOCTYPE a [<!ENTITY e0 "${first}">${many(length, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(width)}">`)}]><a>&e${length};</a>`
const readers = [(xml, options) => transformSync(xml, 'other', options), toJsonSync, prettyPrintSync, parse]

test.each([
  ['maxDepth', nested(1025), {}],
  ['maxDepth', '<a><b/></a>', { maxDepth: 1 }],
  ['maxBytes', '<a>éé</a>', { maxBytes: 10 }],
  ['maxEntityBytes', chain(30, 'ha', 4), {}],
  ['maxEntityBytes', chain(30, '', 4), {}],
  ['maxEntityBytes', chain(0, 'eleven long', 1), { maxEntityBytes: 10 }],
  ['maxEntityBytes', `<!DOCTYPE a [<!ATTLIST b k CDATA "${'x'.repeat(50_000)}">]><a>${'<b/>'.repeat(1000)}</a>`, {}],
  ['256 deep', chain(300, 'x', 1), {}],
])('past %s (%#)', (name, xml, limits) => {
  for (const read of readers)
    expect(thrownBy(() => read(xml, { limits }))).toMatchObject({
      code: 'XML_LIMIT',
      message: expect.stringContaining(name),
    })
})

test('exactly at each limit', () => {
  expect(transformSync(Buffer.from('<a>éé</a>', 'latin1'), 'a', { encoding: 'latin1', limits: { maxBytes: 9 } })).toBe(
    'éé',
  )
  expect(transformSync(nested(1024), 'a')).toBe('x')
  expect(transformSync('<a>éé</a>', 'a', { limits: { maxBytes: 11 } })).toBe('éé')
  expect(transformSync(chain(0, 'ten long..', 1), 'a', { limits: { maxEntityBytes: 10 } })).toBe('ten long..')
  expect(transformSync('<a>&amp;&#65;</a>', 'a', { limits: { maxEntityBytes: 0 }, strict: true })).toBe('&A')
})

test('a raised maxDepth overflows no stack', () => {
  const xml = nested(300_000)
  const limits = { maxDepth: Infinity }
  expect(transformSync(xml, { n: 'count(//a)', t: 'a', m: 'string-length(outer-xml(a))' }, { limits })).toEqual({
    n: 300_000,
    t: 'x',
    m: xml.length,
  })
  expect(prettyPrintSync(xml, { limits, indentSize: 0 })).toHaveLength(xml.length + 2 * 300_000 - 1)
  expect(Object.keys(toJsonSync(xml, { limits }).a.a)).toEqual(['a'])
  expect(toJsonSync(xml, { limits, ordered: true })).toHaveLength(1)
  expect(parse(xml, { limits }).select('//a[not(a)]').text).toBe('x')
})

const COUNT = 300_000

test.each([{}, { strict: true }, { namespaces: 'ignore' }])('very many attributes and names, with %j', (options) => {
  const attributes = `<a${many(COUNT, (i) => ` attribute${i}suffix="${i}"`)}/>`
  expect(transformSync(attributes, 'count(a/@* | a/@*)', options)).toBe(COUNT)
  expect(Object.keys(toJsonSync(attributes, options).a.$)).toHaveLength(COUNT)
  expect(Object.keys(toJsonSync(`<a>${many(COUNT, (i) => `<n${i}/>`)}</a>`, options).a)).toHaveLength(COUNT)
})

test('a huge tag with ">" in its values, in small chunks', async () => {
  const xml = `<r${many(COUNT, (i) => ` k${i}=">"`)}><i>1</i></r>`
  expect(await collect(records(inChunks(xml, 40), ['r/i']))).toEqual(['1'])
})

test.each(['forwards', 'backwards'])('removing a long, indented list %s', (direction) => {
  const doc = parse(`<r>${'\n  <i/>'.repeat(COUNT)}\n</r>`, { whitespace: 'preserve' })
  const [middle, items] = [doc.select('r/text()[1000]'), doc.root.children]
  for (const item of direction === 'forwards' ? items : items.reverse()) item.remove()
  expect(doc.toString() === `<r>${'\n  '.repeat(COUNT)}\n</r>`).toBe(true)
  doc.root.appendXml('more')
  expect([middle.parent, middle.transform('string-length(.)'), middle.namespaceUri]).toEqual([
    null,
    middle.text.length,
    '',
  ])
})

test('very many namespace declarations', () => {
  const xml = `<a${many(COUNT, (i) => ` xmlns:p${i}="u${i % 2}"`)}>${many(COUNT, (i) => `<p${i}:b xmlns:q${i}="v"/>`)}</a>`
  expect(transformSync(xml, 'count(a/x:b)', { namespaces: { x: 'u1' } })).toBe(COUNT / 2)
})

test('one huge text node, whole or in pieces', () => {
  expect(transformSync(`<a>${'x'.repeat(60_000_000)}</a>`, 'string-length(a)')).toBe(60_000_000)
  expect(transformSync(`<a>${'x<![CDATA[y]]>'.repeat(COUNT)}</a>`, 'string-length(a/text())')).toBe(2 * COUNT)
})

test('a path from the root or the parent is not walked again for each item', () => {
  const items = transformSync(`<r>${'<i/>'.repeat(COUNT)}<t>T</t></r>`, [
    'r/i[count(/r/i) > 1]',
    { of: 'count(//i)', t: '../t' },
  ])
  expect([items.length, items.at(-1)]).toEqual([COUNT, { of: COUNT, t: 'T' }])
})
