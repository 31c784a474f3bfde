import { expect, test } from 'vitest'
import { prettyPrintSync, toJsonSync, transformSync } from '../../src/index.js'
import { thrownBy } from '../support/helpers.js'

test.each([
  ['<a/><b/>', 5, 'second root'],
  [' <?xml version="1.0"?><a/>', 2, 'very start'],
  ['<?xml version="2.0"?><a/>', 16, 'version'],
  ['<?xml encoding="utf-8"?><a/>', 1, 'version'],
  ['<?xml version="1.0" standalone="maybe"?><a/>', 33, 'standalone'],
  ['<a k="1" k="2"/>', 10, 'repeated'],
  ['<a k="<"/>', 7, '&lt;'],
  ['<a>R&D</a>', 5, '&amp;'],
  ['<a>&nbsp;</a>', 4, 'entities option'],
  ['<a>&#1;</a>', 4, '&#1;'],
  ['<a>&#xD800;</a>', 4, '&#xD800;'],
  ['<a>\x0B</a>', 4, 'U+000B'],
  [`<a>${'é'.repeat(200)}\uFFFE</a>`, 204, 'U+FFFE'],
  ['<a>]]></a>', 4, ']]>'],
  ['<a><!-- -- --></a>', 9, '"--"'],
  ['<a><!-- ---></a>', 9, '"--"'],
  ['<a×/>', 2, 'not an XML name'],
  ['<a/><!DOCTYPE a>', 5, 'before the root'],
  ['<!DOCTYPE a PUBLIC "p"><a/>', 23, 'expected'],
  ['<!DOCTYPE a [<!ELEMENT a (b|c,d)>]><a/>', 30, 'separator'],
  ['<!DOCTYPE a [<!ELEMENT a (#PCDATA|b)>]><a/>', 36, '")*"'],
  ['<!DOCTYPE a [<!ENTITY e "5%">]><a/>', 27, '"%"'],
  ['<!DOCTYPE a [<!ENTITY e SYSTEM "e">]><a k="&e;"/>', 44, 'external'],
  ['<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "a"><a>&e;</a>', 65, 'not declared'],
])('%j passes by default, and not under strict', (xml, column, reason) => {
  for (const read of [
    (options) => transformSync(xml, '1', options),
    (options) => toJsonSync(xml, options),
    (options) => prettyPrintSync(xml, options),
  ]) {
    expect(read()).toBeTruthy()
    expect(thrownBy(() => read({ strict: true }))).toMatchObject({
      code: 'XML_MALFORMED',
      line: 1,
      column,
      message: expect.stringContaining(reason),
    })
  }
})

test('an entity that an unread DTD may declare is well-formed', () =>
  expect(transformSync('<!DOCTYPE a SYSTEM "a.dtd"><a>&nbsp;</a>', 'a', { strict: true })).toBe('&nbsp;'))
