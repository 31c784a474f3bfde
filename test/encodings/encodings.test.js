import { expect, test } from 'vitest'
import { records, transformSync } from '../../src/index.js'
import { collect, inChunks, thrownBy } from '../support/helpers.js'

const declared = (encoding, bytes) =>
  Buffer.concat([
    Buffer.from(`<?xml version="1.0" encoding='${encoding}'?>\n<a>`),
    Buffer.from(bytes),
    Buffer.from('</a>'),
  ])
const utf16 = (text) => Buffer.from(text, 'utf16le')

test.each([
  ['windows-1252', declared('cp1252', [0x80, 0x81, 0x9f, 0xff]), '€\x81Ÿÿ'],
  ['ISO-8859-1, which is windows-1252', declared('ISO-8859-1', [0x92]), '’'],
  ['ISO-8859-2', declared('ISO8859_2', [0xb1]), 'ą'],
  ['KOI8-R', declared('koi8-r', [0xc4, 0xc1]), 'да'],
  ['Shift_JIS', declared('cp932', [0x83, 0x5c, 0x87, 0x40]), 'ソ①'],
  ['KOI8-U', declared('koi8-u', [0xae, 0xbe]), 'ўЎ'],
  ['control characters in Shift_JIS', declared('sjis', [0x1a, 0x1c, 0x7f]), '\x1A\x1C\x7F'],
  ['EUC-JP', declared('EUC-JP', [0xa4, 0xa2]), 'あ'],
  ['ISO-2022-JP', declared('ISO-2022-JP', [0x1b, 0x24, 0x42, 0x24, 0x3c, 0x1b, 0x28, 0x42]), 'ぜ'],
  ['EUC-KR', declared('cp949', [0xb0, 0xa1]), '가'],
  ['GBK, with its four-byte superset', declared('GB2312', [0xd6, 0xd0, 0x81, 0x30, 0x84, 0x36]), '中¥'],
  ['Big5', declared('Big5', [0xa4, 0xa4]), '中'],
  [
    'UTF-8 by its mark, over the declaration',
    Buffer.concat([Buffer.from('\uFEFF'), declared('latin1', [0xc3, 0xa9])]),
    'é',
  ],
  ['UTF-8 declared as UTF-16', declared('UTF-16', [0xc3, 0xa9]), 'é'],
  ['UTF-16LE', utf16('\uFEFF<a>📦\uFFFD</a>'), '📦\uFFFD'],
  ['UTF-16BE without a mark', utf16(' <a>📦</a>').swap16(), '📦'],
  ['a declaration after white space', Buffer.concat([Buffer.from('\n\n'), declared('latin1', [0xe9])]), 'é'],
  ['a string, whatever it declares', '\uFEFF<?xml version="1.0" encoding="made-up"?><a>📦</a>', '📦'],
  ['a lone surrogate', '<a>\uD83D.</a>', '\uFFFD.'],
])('%s', async (_, input, expected) => {
  expect(transformSync(input, 'a')).toBe(expected)
  expect(await collect(records(inChunks(input, 1), ['a']))).toEqual([expected])
})

test('the option overrides the declaration', () => {
  expect(transformSync(declared('utf-8', [0xe9]), 'a', { encoding: 'latin1' })).toBe('é')
  expect(transformSync(declared('latin1', [0xc3, 0xa9]), 'a', { encoding: 'utf8' })).toBe('é')
})

test.each([
  ['a stray byte', declared('utf-8', [0xc3, 0xa9, 0xe9]), 2, 5, 'encoding option'],
  ['an encoded surrogate', declared('utf-8', [0xed, 0xa0, 0x80]), 2, 4, '0xED'],
  ['UTF-8 cut short', Buffer.from([...Buffer.from('<a/>'), 0xe2, 0x82]), 1, 5, '0xE2'],
  ['bad Shift_JIS', declared('shift_jis', [0x83, 0x5c, 0x83, 0x20]), 2, 5, 'shift_jis'],
  ['half a pair in UTF-16', utf16('\uFEFF<a>\n\uD83D</a>'), 2, 1, 'utf-16le'],
  ['UTF-16 cut short', utf16('\uFEFF<a/> ').subarray(0, -1), 1, 5, 'utf-16le'],
  ['an unknown label', declared('ebcdic', []), 1, 31, '"ebcdic"'],
  ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x3c, 0, 0, 0]), 1, 1, 'UTF-32'],
])('%s is refused with its place', async (_, input, line, column, reason) => {
  const expected = { code: 'XML_ENCODING', line, column, message: expect.stringContaining(reason) }
  expect(thrownBy(() => transformSync(input, 'other'))).toMatchObject(expected)
  await expect(collect(records(inChunks(input, 3), ['other']))).rejects.toMatchObject(expected)
})

test.each([
  ['euc-kr', [0x81, 0x41], '갂'],
  ['big5', [0x87, 0x40], '䏰'],
])('the extension of %s is read right or refused', (encoding, bytes, expected) => {
  let result
  try {
    result = transformSync(declared(encoding, bytes), 'a')
  } catch (error) {
    result = error.code
  }
  expect([expected, 'XML_ENCODING']).toContain(result)
})

test('a lone surrogate is an error under strict', () =>
  expect(thrownBy(() => transformSync('<a>📦\uDC00</a>', 'a', { strict: true }))).toMatchObject({
    code: 'XML_ENCODING',
    column: 5,
  }))

test('characters that straddle the pieces of a large input survive', () => {
  const text = '📦'.repeat(400_000)
  for (const input of [`<a>${text}</a>`, Buffer.from(`<a>${text}</a>`), utf16(`<a>${text}</a>`)])
    expect(transformSync(input, 'a') === text).toBe(true)
})

test('a long string of one-byte characters is not taken for windows-1252', () => {
  const text = `${'x'.repeat(300)}${String.fromCharCode(...Array.from({ length: 128 }, (_, index) => 128 + index))}`
  expect(transformSync(`<a>${text}</a>`, 'a')).toBe(text)
})

test.each(['’', 'é', '東京', '😀'])('a long string is read whole, and its NUL is found, wherever %s stands', (wide) => {
  for (let place = 0; place < 40; place++) {
    const text = `${'a'.repeat(place)}${wide}${'b'.repeat(place % 17)}—${'c'.repeat(300)}`
    expect(transformSync(`<a>${text}</a>`, 'a')).toBe(text)
    for (const at of [place, text.length - place]) {
      const error = thrownBy(() => transformSync(`<a>${text.slice(0, at)}\0${text.slice(at)}</a>`, 'a'))
      expect(error.message).toMatch(/U\+0000 is not allowed/)
    }
  }
})
