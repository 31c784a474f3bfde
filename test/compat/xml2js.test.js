// The interface of `xmlsift/xml2js`, and where it differs from xml2js on purpose.
import { EventEmitter, once } from 'node:events'
import { inherits } from 'node:util'
import { describe, expect, test, vi } from 'vitest'
import { toJsonSync } from '../../src/index.js'
import xml2js, {
  Builder,
  defaults,
  Parser,
  parseString,
  parseStringPromise,
  processors,
  ValidationError,
} from '../../src/xml2js.js'
import { inOwnProcess } from '../support/helpers.js'

const asText = async (xml, options) => JSON.stringify(await parseStringPromise(xml, options))

describe('calls', () => {
  test('the default export has the same', () => {
    expect(xml2js).toEqual({ Builder, defaults, Parser, parseString, parseStringPromise, processors, ValidationError })
  })

  test('a callback is called once, before the call returns', () => {
    const callback = vi.fn()
    parseString('<a>1</a>', callback)
    parseString('<a>1</a>', { explicitRoot: false }, callback)
    parseString('<a>', null, callback)
    expect(callback.mock.calls).toEqual([[null, { a: '1' }], [null, '1'], [expect.objectContaining({ line: 1 })]])
  })

  test('what a callback throws reaches the caller', () => {
    const callback = vi.fn(() => JSON.parse('{'))
    expect(() => parseString('<a/>', callback)).toThrow(SyntaxError)
    expect(callback).toHaveBeenCalledOnce()
  })

  test('a parser needs neither new nor this, and outlives an error', async () => {
    for (const parser of [new Parser({ trim: true }), Parser({ trim: true }), xml2js.Parser({ trim: true })]) {
      const { parseStringPromise: parse } = parser
      await expect(parse('<a>')).rejects.toThrow('expected </a>')
      expect([parser instanceof Parser, await parse('<a> 1 </a>')]).toEqual([true, { a: '1' }])
    }
  })

  test("a subclass's methods are the ones that run", async () => {
    class Unwrapping extends Parser {
      parseString(xml, callback) {
        super.parseString(xml.replace('junk', ''), callback)
      }
      async parseStringPromise(xml) {
        return (await super.parseStringPromise(xml)).a
      }
    }
    const { parseStringPromise: parse } = new Unwrapping({ trim: true })
    expect(await parse('<a> 1junk </a>')).toBe('1')
  })

  test('any input with a toString, and map', async () => {
    const inputs = [Buffer.from('<a>é</a>'), { toString: () => '<a>é</a>' }]
    expect(await Promise.all(inputs.map(parseStringPromise))).toEqual([{ a: 'é' }, { a: 'é' }])
    await expect(parseStringPromise(undefined)).rejects.toThrow('xml must be a string or bytes, not undefined')
  })

  test.each(['', ' \n', '\uFEFF', '<?xml version="1.0"?><!--c-->'])('%j gives null', async (xml) => {
    expect([await parseStringPromise(xml), await parseStringPromise(xml, { async: true })]).toEqual([null, null])
  })

  test('a processor may parse another document, or throw', async () => {
    const xml = `<r>${'<i>&lt;b>1&lt;/b></i>'.repeat(3)}</r>`
    expect(await parseStringPromise(xml, { valueProcessors: [(text) => toJsonSync(text)] })).toEqual({
      r: { i: [{ b: '1' }, { b: '1' }, { b: '1' }] },
    })
    await expect(parseStringPromise(xml, { valueProcessors: [JSON.parse] })).rejects.toThrow(SyntaxError)
  })

  test('async calls back later', async () => {
    const callback = vi.fn()
    for (const xml of ['<!DOCTYPE a [<!BAD>]><a>1</a>', '<a>']) parseString(xml, { async: true }, callback)
    expect(callback).not.toHaveBeenCalled()
    await vi.waitFor(() => expect(callback).toHaveBeenCalledTimes(2))
    expect(callback).toHaveBeenCalledWith(null, { a: '1' })
    expect(callback).toHaveBeenCalledWith(expect.objectContaining({ code: 'XML_MALFORMED' }))
  })

  test('async reads a large document on a worker', async () => {
    const [last, workers] = await inOwnProcess(
      async (_, started) => {
        const xml = `<r>${'<i k="1">&eacute;</i>'.repeat(400_000)}</r>`
        const { r } = await require('xmlsift/xml2js').parseStringPromise(xml, { async: true })
        return [r.i[399_999], started()]
      },
      { env: { XMLSIFT_THREADS: '1' } },
    )
    expect([last, workers]).toEqual([{ _: 'é', $: { k: '1' } }, 1])
  })

  test.each([
    [{ strict: false }, 'strict: false is not supported'],
    [{ strict: undefined }, 'strict: undefined is not supported'],
    [{ validator: true }, 'validator must be a function, not true'],
    [{ valueProcessors: processors.parseNumbers }, 'valueProcessors must be an array of functions, not a function'],
  ])('%o is a TypeError', async (options, message) => {
    expect(() => new Parser(options)).toThrow(message)
    expect(() => parseString('<a/>', options, () => {})).toThrow(TypeError)
    await expect(parseStringPromise('<a/>', options)).rejects.toThrow(message)
  })

  test('with no callback, a validator still sees the document', () => {
    const validator = vi.fn()
    parseString('<a>1</a>', { validator })
    expect(validator.mock.calls).toEqual([['/a', undefined, '1']])
  })
})

describe('events', () => {
  test("a parser is one of Node's emitters, and async emits later", async () => {
    const parser = new Parser({ async: true })
    parser.parseString('<a>1</a>junk')
    expect([parser instanceof EventEmitter, await once(parser, 'end')]).toEqual([true, [{ a: '1' }]])
    parser.parseString('<a>')
    await expect(once(parser, 'end')).rejects.toThrow('expected </a>')
  })

  test('a function can extend it', () => {
    function Trimming() {
      Parser.call(this, { trim: true })
    }
    inherits(Trimming, Parser)
    const listener = vi.fn()
    new Trimming().on('end', listener).parseString('<a> 1 </a>')
    expect(listener.mock.calls).toEqual([[{ a: '1' }]])
  })

  test('calls that overlap each get their own result', async () => {
    const { parseStringPromise: parse } = new Parser({ async: true })
    expect(await Promise.all([parse('<a/>'), parse('<b/>')])).toEqual([{ a: '' }, { b: '' }])
  })

  test('with no listener, only an error that is not about the XML is thrown', () => {
    expect(new Parser().parseString('<a>')).toBeUndefined()
    expect(() => new Parser({ valueProcessors: [JSON.parse] }).parseString('<a>x</a>')).toThrow(SyntaxError)
  })

  test('normalizeTags leaves the given list alone', () => {
    const tagNameProcessors = [processors.stripPrefix]
    const { options } = new Parser({ normalizeTags: true, tagNameProcessors })
    expect([options.tagNameProcessors.length, tagNameProcessors.length]).toEqual([2, 1])
  })
})

describe('what follows the root', () => {
  const latin1 = (text) => Buffer.from(text, 'latin1')

  test.each([
    ['invalid bytes', Buffer.concat([Buffer.from('\uFEFF<a>é</a>'), latin1('\xFF\0')])],
    ['Latin-1', latin1('<?xml version="1.0" encoding="latin1"?><a>é</a>é</a>')],
    ['UTF-16', Buffer.from('\uFEFF<a>é</a>\uD800<', 'utf16le')],
    ['an entity with markup', `<!DOCTYPE a [<!--'--><!ENTITY b "]></a><b/>"><!ENTITY e 'é'>]><a>&e;</a>x`],
    ['a broken DOCTYPE', '<!DOCTYPE a [<!BAD>]><a>é</a>x'],
    ['a second DOCTYPE', '<!DOCTYPE a [<!ENTITY e "é">]><a>&e;</a><!DOCTYPE html [<!BAD>]><html>'],
  ])('is not read, with %s', async (_, xml) => {
    for (const async of [false, true]) expect(await parseStringPromise(xml, { async })).toEqual({ a: 'é' })
  })

  test('does not hide an error inside the root', async () => {
    await expect(parseStringPromise(latin1('<a>\né</a>x'))).rejects.toMatchObject({ code: 'XML_ENCODING', line: 2 })
    await expect(parseStringPromise('<a><b></a></b>x')).rejects.toThrow('expected </b>')
  })
})

describe('differences', () => {
  test.each([
    ['line ends', '<a>1\r\n2\r3&#13;</a>', { a: '1\n2\n3\r' }],
    ['white space in attributes', '<a k="1\n\t2&#10;"/>', { a: { $: { k: '1  2\n' } } }],
    ['declared entities', '<!DOCTYPE a [<!ENTITY copy "<b>1</b>">]><a>&copy;</a>', { a: { b: ['1'] } }],
    ['attribute defaults', '<!DOCTYPE a [<!ATTLIST a k CDATA "1">]><a/>', { a: { $: { k: '1' } } }],
    ['another encoding', Buffer.from('<?xml version="1.0" encoding="latin1"?><a>é</a>', 'latin1'), { a: 'é' }],
    ['UTF-16', Buffer.from('\uFEFF<a>é</a>', 'utf16le'), { a: 'é' }],
  ])('XML wins on %s', async (_, xml, expected) => {
    expect(await parseStringPromise(xml)).toEqual(expected)
  })

  test.each([
    ['\nmore<a/>', 'line 2, column 1'],
    ['<a>R&D</a>', '"&" starts no reference at line 1, column 5'],
    ['<!DOCTYPE a SYSTEM "a"><a k="&check;"/>', 'the entity &check; is not declared at line 1, column 30'],
    ['<a><b×/></a>', '"b×" is not an XML name at line 1, column 5'],
    ['<a><!-- -- --></a>', '"--" inside a comment'],
    [Buffer.from('<a>é</a>', 'latin1'), /line 1, column 4; decode the bytes yourself, and pass the string$/],
    [Buffer.from('<?xml version="1.0" encoding="x"?><a/>'), 'line 1, column 31; decode the bytes yourself'],
  ])('%s is an error with its place', async (xml, message) => {
    await expect(parseStringPromise(xml)).rejects.toThrow(message)
  })

  test.each([
    [{}, { b: [new Date(0)], c: [['1', '2']] }],
    [{ explicitChildren: true }, { $$: { b: [new Date(0)], c: [{ $$: ['1', '2'] }] } }],
  ])("a processor's date is kept, under %o", async (options, a) => {
    const valueProcessors = [(text, name) => (name === 'b' ? new Date(text) : text.split(','))]
    expect(await parseStringPromise('<a><b>1970-01-01</b><c>1,2</c></a>', { ...options, valueProcessors })).toEqual({
      a,
    })
  })

  test('a prefix that is not bound is named with its element', async () => {
    await expect(parseStringPromise('<a><b constructor:k="1"/></a>', { xmlns: true })).rejects.toThrow(
      'the prefix constructor is not bound to a namespace, in /a/b',
    )
  })

  test('every name stays data', async () => {
    const xml = '<__proto__ __proto__="1" toString="2"><__proto__>3</__proto__><constructor/><_>4</_></__proto__>'
    for (let turn = 0; turn < 400; turn++)
      expect(await asText(xml)).toBe(
        '{"__proto__":{"$":{"__proto__":"1","toString":"2"},"__proto__":["3"],"constructor":[""],"_":["4"]}}',
      )
    expect(await asText('<a _="1" cdata="true">2<_>3</_></a>', { mergeAttrs: true, explicitArray: false })).toBe(
      '{"a":{"_":["2","1","3"],"cdata":"true"}}',
    )
    expect(await asText('<a k="1"><b>2</b></a>', { tagNameProcessors: [() => '$'] })).toBe(
      '{"$":{"$":[{"k":"1"},"2"]}}',
    )
  })

  test('depth has no limit', async () => {
    let [node, depth] = [
      await parseStringPromise('<a>'.repeat(50_000) + '</a>'.repeat(50_000), { explicitArray: false }),
      0,
    ]
    for (; node; node = node.a) depth++
    expect(depth).toBe(50_000)
  })
})

test('a handler may be set on saxParser, as express-xml-bodyparser does', async () => {
  const parser = new Parser()
  parser.saxParser.onend = () => {}
  expect(await parser.parseStringPromise('<a>1</a>')).toEqual({ a: '1' })
})

test("for blank input alone, an end listener's exception is an error event", () => {
  const errors = []
  const parser = new Parser().on('end', () => JSON.parse('{')).on('error', ({ name }) => errors.push(name))
  parser.parseString(' ')
  expect(() => parser.parseString('<a/>')).toThrow(SyntaxError)
  expect(errors).toEqual(['SyntaxError'])
})
