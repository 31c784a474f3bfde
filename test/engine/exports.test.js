// Files as people really get them.
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import * as camaro from '../../src/camaro.js'
import { decodeWindows1252 } from '../../src/encodings/windows-1252.js'
import { parse, records, toJsonSync, toXml, transformSync } from '../../src/index.js'
import { collect, inChunks, outcomeOf, thrownBy } from '../support/helpers.js'

const latin1 = (text) => Buffer.from(text, 'latin1')
const declaring = (label, rest) => `<?xml version="1.0" encoding="${label}"?>${rest}`

/** The items of a list, or the error, which have to be the same whole and byte by byte. */
async function read(input, template, options) {
  const whole = outcomeOf(() => transformSync(input, template, options))
  expect(await outcomeOf(() => collect(records(inChunks(input, 1), template, options)))).toEqual(whole)
  return whole.value ?? whole.error
}

describe('a supplied DTD', () => {
  const dtd = `<?xml version="1.0" encoding="ISO-8859-1"?>
    <!ENTITY % type "CDATA"> <!ENTITY % core "k %type; '1'"> <!ENTITY % draft "IGNORE"> <!ENTITY % u "ü">
    <!ENTITY % more '<![INCLUDE[ <!ENTITY e "%u;e"> ]]>'>
    <![%draft;[ <!ENTITY name "draft"> <![INCLUDE[ ]]> ]]>
    <![ INCLUDE [ <!ENTITY name "M%u;ller"> ]]>
    %more; <!ELEMENT n (#PCDATA)> <!ATTLIST n %core; t NMTOKEN #IMPLIED>
    <!ENTITY % lost SYSTEM "lost.ent"> <!ATTLIST n %lost;>`
  const template = ['//n', 'concat(., @k, @t)']

  test.each([
    ['<!DOCTYPE d SYSTEM "d.dtd"><d><n t=" x ">&name;&e;</n></d>', 'Müllerüe1x'],
    ['<n>&name;</n>', 'Müller1'],
    ['<!DOCTYPE n SYSTEM "d" [<!ENTITY % draft "INCLUDE"><!ATTLIST n k CDATA "2">]><n>&name;</n>', 'draft2'],
  ])('applies to %s', async (xml, expected) => {
    for (const options of [{ dtd }, { dtd: latin1(dtd), strict: true }])
      expect(await read(xml, template, options)).toEqual([expected])
  })

  test.each([
    ['\n\n<!ATTLIST n k>', 'XML_MALFORMED', 'on line 3 of the supplied DTD'],
    ['<![MAYBE[ ]]>', 'XML_MALFORMED', 'INCLUDE or IGNORE'],
    ['<![INCLUDE[', 'XML_MALFORMED', '"]]>"'],
    ['<!ENTITY % a "&#37;a;"><!ATTLIST n %a;>', 'XML_MALFORMED', 'refers to itself'],
    [
      `<!ENTITY % a0 "0123456789">${[...'123456789'].map((n) => `<!ENTITY % a${n} "${`%a${n - 1};`.repeat(10)}">`).join('')}`,
      'XML_LIMIT',
      'maxEntityBytes',
    ],
    [latin1('<!ENTITY e "é">'), 'XML_ENCODING', 'supplied DTD'],
    [latin1('\r\n<!ENTITY e "é">'), 'XML_ENCODING', 'at line 2, column 13'],
  ])('%j is refused', (given, code, reason) =>
    expect(thrownBy(() => transformSync('<n/>', 'n', { dtd: given }))).toMatchObject({
      code,
      message: expect.stringContaining(reason),
    }),
  )
})

test.each([
  '<!DOCTYPE h [\n<!ATTLIST v k CDATA #IMPLIED\n<!ELEMENT l EMPTY>\n]>\n',
  '<!DOCTYPE h [<!ATTLIST v k CDATA "open>]>',
  `<!DOCTYPE h [<!-- it's --><!ENTITY a 'b>\n]><!--c-->`,
  '<!DOCTYPE h [<!ELEMENT h ANY>\n',
  '<!DOCTYPE h PUBLIC>',
])('the broken DOCTYPE %j names the way past it', async (doctype) => {
  const xml = `${doctype}<h v="72"/>`
  expect((await read(xml, ['h', '@v'])).message).toContain('dtd: false')
  expect(await read(xml, ['h', '@v'], { dtd: false })).toEqual(['72'])
  expect([await camaro.transform(xml, ['h', '@v']), await camaro.toJson(xml)]).toEqual([
    ['72'],
    { h: { $: { v: '72' } } },
  ])
})

test('a skipped DOCTYPE declares nothing', async () =>
  expect(await read('<!DOCTYPE a [<!ENTITY e "]><b/>">]><a>&e;</a>', ['a'], { dtd: false, strict: true })).toEqual([
    '&e;',
  ]))

test('invalid UTF-8 is replaced as TextDecoder replaces it', async () => {
  const byte = fc.constantFrom(0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xe2, 0xed, 0xf0, 0xf4, 0xf5)
  await fc.assert(
    fc.asyncProperty(fc.array(byte, { maxLength: 12 }), async (bytes) => {
      const xml = Buffer.from([...Buffer.from('<a>'), ...bytes, ...Buffer.from('</a>')])
      expect(await read(xml, ['a'], { replaceInvalid: true })).toEqual([Buffer.from(bytes).toString()])
    }),
  )
  expect(await read(latin1(declaring('sjis', '<a>\x83 </a>')), ['a'], { replaceInvalid: true })).toEqual(['\uFFFD '])
})

test('the engine reads windows-1252 as JavaScript does, and needs no TextDecoder for it', () => {
  vi.stubGlobal('TextDecoder', undefined)
  const byte = fc.oneof(fc.integer({ min: 0x80, max: 0xff }), { weight: 9, arbitrary: fc.constant(0x61) })
  try {
    fc.assert(
      fc.property(
        fc.array(byte, { maxLength: 90, size: 'max' }),
        fc.constantFrom('US-ASCII', 'ISO-8859-1', 'cp1252'),
        (bytes, label) => {
          const xml = Buffer.concat([latin1(declaring(label, '<a>')), Buffer.from(bytes), latin1('</a>')])
          expect(transformSync(xml, 'a')).toBe(decodeWindows1252(bytes))
        },
      ),
    )
  } finally {
    vi.unstubAllGlobals()
  }
})

test('two references to a surrogate pair are its character, except under strict', async () => {
  const xml = '<a k="&#xD83D;&#xDE00;">&#55357;&#56832;&#55357;&#65;&#56832;</a>'
  expect(await read(xml, ['a', 'concat(@k, .)'])).toEqual(['😀😀&#55357;A&#56832;'])
  expect(await read(xml, ['a'], { strict: true })).toMatchObject({ code: 'XML_MALFORMED', column: 7 })
})

test.each([{}, { entities: { other: 'x' } }])('markup has an undeclared entity as it came, with %j', (options) => {
  const content = '&e;&amp;e;<b k="&e;&amp;e;">&amp;e;&e;</b>'
  const xml = `<a>${content}<![CDATA[&e;]]>&e;<c/>&e;</a>`
  expect(transformSync(xml, { m: 'inner-xml(a)', t: 'a/b/@k' }, options)).toEqual({
    m: `${content}&amp;e;&e;<c/>&e;`,
    t: '&e;&e;',
  })
  const { root } = parse(xml, options)
  root.select('c').remove()
  root.select('b').setAttr('k', '&e;')
  expect(root.transform('inner-xml()')).toBe('&e;&amp;e;<b k="&amp;e;">&amp;e;&e;</b>&amp;e;&e;&e;')
})

describe('documents in a row', () => {
  const utf8 = (text) => Buffer.from(declaring('UTF-8', `<g>${text}</g>\n`))
  const legacy = (text) => latin1(declaring('ISO-8859-1', `<g>${text}</g>\n`))
  const mark = Buffer.from('\uFEFF')

  test.each([
    [
      [mark, utf8('é'), mark, utf8('ü')],
      ['é', 'ü'],
    ],
    [
      [legacy('é'), legacy('ü'), utf8('a'), legacy('ß')],
      ['é', 'ü', 'a', 'ß'],
    ],
    [
      [utf8('é'), legacy('a'), mark, utf8('ü')],
      ['é', 'a', 'ü'],
    ],
    [[legacy('é'), utf8('ü')], { code: 'XML_ENCODING', line: 2, column: 42 }],
    [[utf8('é'), legacy('Ã¼')], { code: 'XML_ENCODING', line: 2, column: 47 }],
  ])('are read right or refused: %#', async (parts, expected) =>
    expect(await read(Buffer.concat(parts), ['g'])).toMatchObject(expected),
  )
})

test.each([
  Buffer.from(declaring('UTF-16', '<a/>')),
  Buffer.from(`\uFEFF${declaring('ISO-8859-1', '<a/>')}`),
  Buffer.from(`\uFEFF${declaring('UTF-8', '<a/>')}`, 'utf16le'),
  Buffer.from(`\uFEFF${declaring('UTF-16BE', '<a/>')}`, 'utf16le'),
  latin1(declaring('US-ASCII', '<a>é</a>')),
])('strict refuses a declaration that the bytes contradict: %#', async (bytes) => {
  expect(await read(bytes, ['a', '1'])).toEqual([1])
  expect(await read(bytes, ['a', '1'], { strict: true })).toMatchObject({ code: 'XML_ENCODING' })
})

test('strict takes UTF-16 in either order, a string, and the encoding option', () => {
  const text = `\uFEFF${declaring('UTF-16', '<a>é</a>')}`
  for (const input of [text, Buffer.from(text, 'utf16le').swap16(), latin1(text.slice(1))])
    expect(transformSync(input, 'a', { strict: true, encoding: 'latin1' })).toBe('é')
})

test.each([
  ['BZh91AY', 'bzip2 -dc'],
  ['PK\x03\x04\x14\0', 'unzip -p'],
  ['\xFD7zXZ\0', 'xz -dc'],
  ['(\xB5/\xFD\x04', 'zstd -dc'],
  ["7z\xBC\xAF'\x1C", '7z e -so'],
  ['\xD0\xCF\x11\xE0\xA1', 'without a password'],
  ['Rar!\x1A\x07', 'unrar p'],
  ['\x04"M\x18d', 'lz4 -dc'],
  [`${'a.xml'.padEnd(257, '\0')}ustar\x0000`, 'tar -xOf'],
])('%j is named as an archive', async (start, command) =>
  expect((await read(latin1(start), ['a'])).message).toContain(command),
)

describe('gzip', () => {
  const [first, second] = [gzipSync('<r><i>1</i>'), gzipSync('<i>2</i></r>')]
  const unzip = (parts, size) => outcomeOf(() => collect(records(inChunks(Buffer.concat(parts), size), ['r/i'])))

  test.each(['\n', '\r\n', '\0\0\0', '\0\0\n', '\n\0\0', ' \n\n\n'])('may be followed by %j', async (padding) => {
    for (const size of [1, 7, 999])
      expect(await unzip([first, Buffer.alloc(9), second, latin1(padding)], size)).toEqual({ value: ['1', '2'] })
  })

  test.each([
    [[first, second, latin1('\0\0junk')]],
    [[first, second.subarray(0, -5), latin1('\n')]],
    [[first, second.subarray(0, -1)]],
  ])('is still refused when it is damaged: %#', async (parts) => {
    for (const size of [1, 999]) expect((await unzip(parts, size)).error?.message).toContain('gzip data is damaged')
  })
})

test('toJson keeps the text of a leaf whole where white space is preserved, and the camaro entry does not', async () => {
  const xml = '<p xml:space="preserve"> x <t>a </t><t> </t><u xml:space="default"> b </u></p>'
  const kept = {
    $: { 'xml:space': 'preserve' },
    t: ['a ', ' '],
    u: { $: { 'xml:space': 'default' }, _text: 'b' },
    _text: 'x',
  }
  expect(toJsonSync(xml).p).toEqual(kept)
  expect((await camaro.toJson(xml)).p).toEqual({ ...kept, t: ['a', {}] })
  expect(toJsonSync('<p>\n <t> a<![CDATA[ ]]></t>\n</p>', { whitespace: 'preserve' })).toEqual({ p: { t: ' a ' } })
})

test('toXml leaves undefined out of a list', () => {
  expect(toXml({ r: { l: [undefined, 1, null] } })).toBe('<r><l>1</l><l/></r>')
  expect(toXml([{ name: 'r', children: [undefined, 'x'] }])).toBe('<r>x</r>')
})
