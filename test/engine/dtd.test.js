import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { records, transformSync } from '../../src/index.js'
import { collect, inChunks, scratchFolder, thrownBy } from '../support/helpers.js'

const withDtd = (subset, body) => `<!DOCTYPE a [${subset}]>${body}`

test.each([
  ['<!ENTITY e "1&f;"><!ENTITY f "2"><!ENTITY e "later">', '<a>&e;</a>', 'a', '12'],
  ['<!ENTITY e "<b k=\'1\'>x</b>y">', '<a>w&e;z</a>', ['a/node()'], ['w', 'x', 'yz']],
  ['<!ENTITY e "&#38;#60;&#13;">', '<a>&e;</a>', 'a', '<\r'],
  ['<!ENTITY e "x&#10;y">', '<a k="&e;&#10;"/>', 'a/@k', 'x y\n'],
  ['<!ENTITY e "<b k=\'&#13;&#10;\'/>">', '<a>&e;</a>', 'a/b/@k', '  '],
  ['<!ENTITY e "x">', '<a>&e; &e;</a>', 'a', 'x x'],
  ['<!ENTITY % p "<!ENTITY e \'in\'>">%p;', '<a>&e;</a>', 'a', 'in'],
  ['<!ENTITY % p SYSTEM "p.dtd">%p;<!ENTITY e "after">', '<a>&e;</a>', 'a', '&e;'],
  ['<!ATTLIST a k CDATA "d" j CDATA #FIXED "f" n CDATA #IMPLIED>', '<a j="own"/>', ['a/@*'], ['own', 'd']],
  ['<!ATTLIST a k NMTOKENS #IMPLIED j (x|y) " y ">', '<a k=" 1\n 2 "/>', ['a/@*'], ['1 2', 'y']],
  ['<!ATTLIST a xmlns CDATA "urn:d">', '<a/>', 'namespace-uri(*)', 'urn:d'],
  ['<!-- \' ] --><?p ]>"?><!ENTITY e "]>">', '<a>&e;</a>', 'a', ']>'],
])('%s', (subset, body, template, expected) => {
  for (const strict of [false, true])
    expect(transformSync(withDtd(subset, body), template, { strict })).toEqual(expected)
})

test('an external entity is never opened', () => {
  const file = join(scratchFolder(), 'private.txt')
  writeFileSync(file, 'private')
  expect(transformSync(withDtd(`<!ENTITY e SYSTEM "file://${file}">`, '<a>&e;</a>'), 'a')).toBe('&e;')
})

test('the entities option is text, and yields to the document', () => {
  const entities = { t: '<b>&amp;', e: 'given' }
  expect(
    transformSync(withDtd('<!ENTITY e "own">', '<a k="&t;">&t;&e;</a>'), ['a | a/@k'], { entities, strict: true }),
  ).toEqual(['<b>&amp;own', '<b>&amp;'])
  expect(transformSync('<a>&t;</a>', 'a')).toBe('&t;')
})

test('each of several documents in a file has its own entities', () =>
  expect(
    transformSync(withDtd('<!ENTITY e "1">', '<a>&e;</a>') + withDtd('<!ENTITY e "2">', '<a>&e;</a>'), ['a']),
  ).toEqual(['1', '2']))

test.each([
  ['<!ENTITY e "&f;"><!ENTITY f "&e;">', 'refers to itself'],
  ['<!ENTITY e "<b>">', 'never closed'],
  ['<!ENTITY e "</a><a>">', 'started outside'],
  ['<!ENTITY e "<b">', 'ends inside'],
])('an error in %s is placed at the reference', (subset, reason) =>
  expect(thrownBy(() => transformSync(withDtd(subset, '\n<a>&e;</a>'), 'other'))).toMatchObject({
    code: 'XML_MALFORMED',
    line: 2,
    column: 4,
    message: expect.stringMatching(`in the entity e: .*${reason}`),
  }),
)

test('a skipped DOCTYPE ends at the same place however the input is cut', async () => {
  const xml = '<!DOCTYPE a [<!ENTITY e "]><ab/>">]><a>1</a>'
  for (const size of [1, xml.length])
    expect(await collect(records(inChunks(xml, size), ['*'], { dtd: false }))).toEqual(['1'])
})
