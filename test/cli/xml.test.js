import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { jsonValues } from '../../src/cli/json-input.js'
import { ok, workspace } from '../support/workspace.js'

const xml = (args, json) => workspace().xmlsift(['xml', ...args], json)

test.each([[[]], [['--ordered']]])('xml reverses json %j, for one file and for several', async (form) => {
  const files = { 'a.xml': '<r k="1"><a>x &amp; y</a><a>é</a><b/></r>\n', 'b.xml': '<s>2</s>\n' }
  for (const names of [['a.xml'], ['a.xml', 'b.xml']]) {
    const { stdout } = await workspace(files).xmlsift(['json', ...form, ...names])
    expect(await xml(['--minify'], stdout)).toEqual(ok(names.map((name) => files[name]).join('')))
  }
})

test.each([
  [[], '<r>\n  <a>x</a>\n  <b />\n</r>\n'],
  [
    ['--standalone', '--indent', '0'],
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<r>\n<a>x</a>\n<b />\n</r>\n',
  ],
  [['--tabs', '--line-end', 'crlf', '--empty-tags', 'expanded'], '<r>\r\n\t<a>x</a>\r\n\t<b></b>\r\n</r>\r\n'],
  [
    ['--declaration', '--doctype', 'r', '--cdata', 'a', '--indent', '1'],
    '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE r>\n<r>\n <a><![CDATA[x]]></a>\n <b />\n</r>\n',
  ],
])('the layout of %j', async (flags, text) => expect(await xml(flags, '{"r":{"a":"x","b":null}}')).toEqual(ok(text)))

test.each([
  ['12345678901234567890123', '12345678901234567890123'],
  ['0.10000000000000000001', '0.10000000000000000001'],
  ['4.50', '4.50'],
  ['1E+21', '1000000000000000000000'],
  ['-2.5e-7', '-0.00000025'],
  ['0.0123456789012345678901e3', '12.3456789012345678901'],
  ['12e-2', '0.12'],
  ['0e3', '0'],
])('the number %s keeps its digits', (number, text) => expect([...jsonValues(`[${number}]`)][0].value).toEqual([text]))

test('the values are those of JSON.parse, with numbers as decimal text', () => {
  const withNumbers = (value, like) => {
    if (typeof like === 'number') return /^-?\d+(\.\d+)?$/.test(value) && Number(value)
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return value.map((item, at) => withNumbers(item, like[at]))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withNumbers(item, like[key])]))
  }
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), (json) => {
      const [[{ value }], expected] = [[...jsonValues(`[${json}]`)], [JSON.parse(json)]]
      expect(withNumbers(value, expected)).toEqual(expected)
    }),
  )
})

test('a file may have a byte order mark, be UTF-16 or be gzipped, and -o takes the result', async () => {
  const json = '\uFEFF{"a":"é"}\r\n'
  const wide = () => Buffer.from(json, 'utf16le')
  const { xmlsift, read } = workspace({ a: json, b: wide(), c: wide().swap16(), d: gzipSync(json) })
  expect(await xmlsift(['xml', 'a', 'b', 'c', 'd', '-o', 'out'])).toEqual(ok(''))
  expect(`${read('out')}`).toBe('<a>é</a>\n'.repeat(4))
})

test('several top elements are written, with a warning', async () =>
  expect(await xml(['--minify'], '{"a":1,"b":2}')).toEqual({
    status: 0,
    stdout: '<a>1</a><b>2</b>\n',
    stderr: expect.stringContaining('warning: <stdin>:1:1: the JSON has 2 top elements'),
  }))

test.each([
  ['{"r": {"a": 1,\n "\\u0061": 2}}', ':2:2: the key "a" is repeated'],
  ['{"r": 1}\n{"r": 2,}', ':2:8: JSON allows no trailing comma'],
  ['{"r": 1}\n{"r": {"a b": 1}}', ':2:1: /r: "a b" is not an XML name'],
  ['{"r": 1}\n5', ':2:1: expected the end'],
  ['{"r": 1e9999}', ':1:7: "1e9999" is too long'],
  [Buffer.from('{"r":\n"caf\xE9"}', 'latin1'), ':2:5: the bytes are not valid UTF-8'],
  ['[{"id": 1}]', ':1:1: an array at the top is the ordered form'],
  ['"text"', ':1:1: expected an object or an array'],
  ['', ':1:1: expected a value but found the end'],
  ['<r/>', ': this is XML'],
])('bad input %j has its place, and prints nothing', async (json, message) =>
  expect(await xml([], json)).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(`<stdin>${message}`) }),
)

test.each([[['--empty-tags', 'no']], [['--ns', 'a=b']], [['.']]])('%j is bad usage', async (args) =>
  expect((await xml(args, '{"a":1}')).status).toBe(2),
)

test('a character that XML lacks is an error, or is replaced on request', async () => {
  expect((await xml([], '{"a":"\\u0001"}')).stderr).toContain('XML cannot hold the character U+0001')
  expect(await xml(['--replace-invalid'], '{"a":"\\u0001"}')).toEqual(ok('<a>\uFFFD</a>\n'))
})

test('a string may have millions of escapes', () => {
  const text = 'y\n'.repeat(5e6)
  expect([...jsonValues(JSON.stringify([text]))][0].value[0] === text).toBe(true)
})

test('--preserve adds no layout inside the named elements', async () =>
  expect(await xml(['--preserve', 's'], '{"r": {"s": {"b": "un", "i": "tidy"}}}')).toEqual(
    ok('<r>\n  <s><b>un</b><i>tidy</i></s>\n</r>\n'),
  ))
