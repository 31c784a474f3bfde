import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { XmlError } from '../../src/index.js'
import { loadSchema } from '../../src/xsd.js'
import { folderOf } from '../support/helpers.js'
import { ORDERS, schemaOf } from '../support/schemas.js'

const schemaFrom = (body, files) => loadSchema('a.xsd', { files: { 'a.xsd': schemaOf(body), ...files } })
const schema = await loadSchema('main.xsd', { files: ORDERS })
const placesIn = async (xml, options, by = schema) =>
  (await by.validate(xml, options)).map(({ line, path }) => `${line} ${path}`)
const order = (sum, name = 'Zoë') => `<r xmlns="urn:o">\n<o><name>${name}</name>\n<sum>${sum}</sum></o></r>`

describe('problems', () => {
  test('have a message, a line and a path', async () => {
    expect(await schema.validate(order('1.50'))).toEqual([])
    expect(await schema.validate(order('x'))).toEqual([
      {
        message: "Element '{urn:o}sum': 'x' is not a valid value of the atomic type '{urn:o}Money'.",
        line: 3,
        path: '/r/o/sum',
      },
    ])
  })

  test('come in document order, with the prefixes of the document', async () => {
    const xml = `<p:r xmlns:p="urn:o" xmlns="urn:o"><o><name>Zoë</name><sum>1</sum></o>
      <o>
        <name>Bob</name></o>
      <p:o id="x"
        ><name>Zoë</name><sum>1</sum></p:o><o><name>Zoë</name><sum/></o></p:r>`
    expect(await placesIn(xml)).toEqual(['2 /p:r/o[2]', '3 /p:r/o[2]/name', '5 /p:r/p:o', '5 /p:r/o[3]/sum'])
  })

  test.each(['\n', '\r\n', '\r'])('have exact lines past 65,535, with %j', async (end) => {
    const xml = `<r xmlns="urn:o">${'\n'.repeat(70_000)}<o id="x">\n\n<name>Zoë</name><!--\n<a>--><sum/>\n\n</o></r>`
    expect(await placesIn(xml.replaceAll('\n', end))).toEqual(['70001 /r/o', '70004 /r/o/sum'])
  })

  test('are all given, however many', async () => {
    const places = await placesIn(`<r xmlns="urn:o">${'<o/>\n'.repeat(100_000)}</r>`)
    expect([places.length, places[0], places.at(-1)]).toEqual([100_000, '1 /r/o[1]', '100000 /r/o[100000]'])
  })

  test('of a keyref have their element, which libxml2 does not give', async () => {
    const keyed = await schemaFrom(`<xs:element name="r"><xs:complexType><xs:sequence>
      <xs:element name="i" maxOccurs="unbounded"><xs:complexType>
        <xs:attribute name="id" type="xs:int"/><xs:attribute name="ref" type="xs:int"/></xs:complexType></xs:element>
      </xs:sequence></xs:complexType>
      <xs:unique name="k"><xs:selector xpath="*"/><xs:field xpath="@id"/></xs:unique>
      <xs:keyref name="f" refer="k"><xs:selector xpath="*"/><xs:field xpath="@ref"/></xs:keyref></xs:element>`)
    const xml = `<r xmlns="urn:o"><i id="1"/><i ref="2"/>${'<i ref="1"/>\n'.repeat(70_000)}<i ref="3"/><i id="1"/></r>`
    expect(await placesIn(xml, {}, keyed)).toEqual(['1 /r/i[2]', '70001 /r/i[70003]', '70001 /r/i[70004]'])
  })

  test('include a prefix that is not declared, even where the schema allows anything', async () => {
    const open = await schemaFrom('<xs:element name="r"/>')
    const xml = '<r xmlns="urn:o" a:a="">\n<b/>text<p:c>\n<p:d/></p:c></r>'
    expect(await placesIn(xml, {}, open)).toEqual(['1 /r', '2 /r/p:c', '3 /r/p:c/p:d'])
    expect(await placesIn('<r xmlns="urn:o">\n<b><?a:b?></b></r>', {}, open)).toEqual(['2 /r/b'])
    expect(await placesIn(`<r xmlns="urn:o">${'<a>'.repeat(1000)}${'</a>'.repeat(1000)}</r>`, {}, open)).toEqual([])
  })
})

describe('input', () => {
  const declared = (name) => `<?xml version="1.0" encoding="${name}"?>${order('x')}`
  const latin1 = (text) => Buffer.from(text, 'latin1')

  test.each([
    ['text that declares another encoding', () => declared('Shift_JIS')],
    ['text with a mark', () => `\uFEFF${declared('UTF-16')}`],
    ['UTF-8 with a mark', () => Buffer.from(`\uFEFF${declared('utf8')}`)],
    ['UTF-16LE', () => Buffer.from(`\uFEFF${declared('UTF-16')}`, 'utf16le')],
    ['UTF-16BE', () => Buffer.from(`\uFEFF${order('x')}`, 'utf16le').swap16()],
    ['Windows-1252', () => latin1(declared('cp1252'))],
    ['Shift_JIS', () => latin1(declared('Shift_JIS').replace('Zoë', '\x95\x5C'))],
    ['gzip', () => gzipSync(order('x'))],
    ['a stream of single bytes', () => Readable.from(Array.from(Buffer.from(order('x')), (b) => Uint8Array.of(b)))],
    ['a Blob', () => new Blob([order('x')])],
    ['a Response', () => new Response(latin1(order('x')), { headers: { 'content-type': 'text/xml; charset=latin1' } })],
  ])('may be %s', async (_, source) => expect(await placesIn(source())).toEqual(['3 /r/o/sum']))

  test.each([
    [{ encoding: 'latin1' }, latin1(order('x'))],
    [{ encoding: 'utf-8' }, Buffer.from(declared('latin1'))],
    [{ replaceInvalid: true }, latin1(order('x', '\xFF'))],
    [{ entities: 'html' }, order('x', 'Zo&euml;')],
    [{ dtd: '<!ENTITY n "Zoë">' }, order('x', '&n;')],
    [{ dtd: false }, `<!DOCTYPE r [<!BROKEN <a>>]>${order('x')}`],
  ])('is read with %j', async (options, xml) => expect(await placesIn(xml, options)).toEqual(['3 /r/o/sum']))

  test('keeps white space and character references when it is converted', async () => {
    const exact = await schemaFrom(`<xs:element name="r"><xs:complexType><xs:simpleContent><xs:extension base="T">
      <xs:attribute name="a" type="T"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>
      <xs:simpleType name="T"><xs:restriction base="xs:string"><xs:pattern value=" \\r\\n\\t"/></xs:restriction></xs:simpleType>`)
    expect(await exact.validate('<!DOCTYPE r><r xmlns="urn:o" a=" &#13;&#10;&#9;"> &#13;\n\t</r>')).toEqual([])
  })

  test('has its internal entities and attribute defaults applied', async () => {
    const doctype = `<!DOCTYPE r [<!ENTITY n "12">\n<!ENTITY o "<o><name>Zoë</name><sum>x</sum></o>">]>`
    expect(await placesIn(doctype + order('&n;'))).toEqual([])
    expect(
      await placesIn(doctype + order('-&n;').replace('<o>', '<o id="1"><name>Zoë</name><sum>1</sum></o>&o;\n<o>')),
    ).toEqual(['3 /r/o[2]/sum', '5 /r/o[3]/sum'])
    expect(await placesIn(`<!DOCTYPE r [<!ATTLIST o id CDATA "x">]>${order('1')}`)).toEqual(['2 /r/o'])
  })

  test('opens no file that it names', async () => {
    const folder = folderOf({ 'sum.txt': '5', 'a.dtd': '<!ENTITY s "5">', 'a.xsd': schemaOf('<xs:element name="x"/>') })
    const [text, dtd, xsd] = ['sum.txt', 'a.dtd', 'a.xsd'].map((name) => pathToFileURL(join(folder, name)))
    for (const doctype of [`[<!ENTITY s SYSTEM "${text}">]`, `SYSTEM "${dtd}"`, `[<!ENTITY % p SYSTEM "${dtd}">%p;]`])
      await expect(schema.validate(`<!DOCTYPE r ${doctype}><!--&s;-->${order('&s;')}`)).rejects.toMatchObject({
        name: 'XmlError',
        message: expect.stringContaining('the entity &s; at line 3, column 6 is external or not declared'),
      })
    expect(await schema.validate(`<!DOCTYPE r SYSTEM "${dtd}">${order('&s;')}`, { entities: { s: '5' } })).toEqual([])
    const include = `<include xmlns="http://www.w3.org/2001/XInclude" href="${text}" parse="text"/>`
    expect(await placesIn(order(include))).toContain('3 /r/o/sum')
    const hint = `xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:o ${xsd}"`
    expect(await placesIn(`<x xmlns="urn:o" ${hint}/>`)).toEqual(['1 /x'])
  })

  test.each([
    ['<r>\n<o></r>', {}, { code: 'XML_MALFORMED', line: 2, column: 4 }],
    ['<r>R&D</r>', {}, { code: 'XML_MALFORMED' }],
    ['', {}, { code: 'XML_MALFORMED' }],
    [latin1('<r>\xFF</r>'), {}, { code: 'XML_ENCODING' }],
    [order('1'), { limits: { maxDepth: 2 } }, { code: 'XML_LIMIT' }],
    [order('1'), { limits: { maxBytes: 9 } }, { message: 'the input is larger than limits.maxBytes (9)' }],
  ])('%j with %j is an XmlError, and later calls work', async (xml, options, expected) => {
    const error = await schema.validate(xml, options).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(XmlError)
    expect(error).toMatchObject(expected)
    expect(await schema.validate(order('1'))).toEqual([])
  })

  test('past the size limit is refused while it is read', async () => {
    const spaces = Buffer.alloc(2 ** 20, ' ')
    function* endless() {
      for (;;) yield spaces
    }
    await expect(schema.validate(endless(), { limits: { maxBytes: Infinity } })).rejects.toMatchObject({
      code: 'XML_LIMIT',
      message: expect.stringContaining('the limit is 128 MiB'),
    })
  })

  test('with more siblings than libxml2 can follow is refused, and is not called invalid', async () => {
    const choice = (inner) => `<xs:choice maxOccurs="unbounded">${inner}</xs:choice>`
    const model = ['b', 'c', 'd'].reduce(
      (inner, name) => choice(`${inner}<xs:element name="${name}" type="xs:int"/>`),
      '<xs:element name="a" maxOccurs="9"/>',
    )
    const nested = await schemaFrom(`<xs:element name="r"><xs:complexType>${model}</xs:complexType></xs:element>`)
    const siblings = (count, last) => `<r xmlns="urn:o"><a><a/></a>${'<a/>'.repeat(count - 1)}${last}</r>`
    await expect(nested.validate(siblings(2_600_000, ''))).rejects.toMatchObject({
      code: 'XML_LIMIT',
      message: expect.stringMatching(/does not expect \/r\/a\[\d+\], but after a million siblings/),
    })
    expect(await placesIn(siblings(999_999, '<x/>'), {}, nested)).toEqual(['1 /r/x'])
    expect(await placesIn(siblings(1_000_000, '<b/>'), {}, nested)).toEqual(['1 /r/b'])
  }, 120_000)

  test('is closed after a bad option or an abort', async () => {
    const stream = Readable.from([order('1')])
    await expect(schema.validate(stream, { recover: true })).rejects.toThrow('recover cannot be used with validate')
    expect(stream.destroyed).toBe(true)
    await expect(schema.validate(order('1'), { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    })
  })
})

describe('a schema', () => {
  const typed = (type) => schemaOf(`<xs:element name="r" type="xs:${type}"/>`)
  const include = (name) => `<xs:include schemaLocation="${name}"/>`

  test('on disk may have any encoding, a DOCTYPE, circles, and URLs', async () => {
    const folder = folderOf({
      'é #%/main.xsd': Buffer.from(`\uFEFF${schemaOf(include('sub/a.xsd'))}`, 'utf16le'),
      'é #%/sub/a.xsd': schemaOf(include('../main.xsd') + include('https://example.invalid/v1/b.xsd')),
      'é #%/sub/b.xsd': Buffer.from(
        `<?xml version="1.0" encoding="windows-1251"?><!DOCTYPE s SYSTEM "XMLSchema.dtd" [<!ENTITY t "xs:int">]>
        ${schemaOf('<xs:element name="\xFF" type="&t;"/>')}`,
        'latin1',
      ),
    })
    const loaded = await loadSchema(join(folder, 'é #%/main.xsd'))
    expect(await placesIn('<я xmlns="urn:o">1</я>', {}, loaded)).toEqual([])
    expect(await placesIn('<я xmlns="urn:o">x</я>', {}, loaded)).toEqual(['1 /я'])
  })

  test('shares no file with another that is loaded at the same time', async () => {
    const both = await Promise.all(
      ['int', 'date'].map((type) => schemaFrom(include('t.xsd'), { 't.xsd': typed(type) })),
    )
    const places = await Promise.all(both.map((each) => placesIn('<r xmlns="urn:o">1</r>', {}, each)))
    expect(places).toEqual([[], ['1 /r']])
  })

  test.each([
    [include('t.xsd'), undefined, 'a.xsd needs the schema t.xsd, which is not in the files option'],
    [
      '<xs:import namespace="urn:p" schemaLocation="http://example.invalid/p.xsd"/>',
      undefined,
      /p\.xsd.*nothing is fetched/,
    ],
    [include('t.xsd'), '<a>\n</b>', /^t\.xsd: expected <\/a>.* line 2/],
    [include('t.xsd'), '<html/>', /the schema is invalid: .*'t\.xsd' is not a schema document/],
    [include('t.xsd'), `\n\n${typed('nothing')}`, /^t\.xsd:3: the schema is invalid: .*nothing' does not resolve/],
    ['\n<xs:complexType name="T">\n<xs:assert test="1"/></xs:complexType>', undefined, /^a\.xsd:3: .*XSD 1\.1/],
  ])('with %j and %j is an error that names the file', (body, other, message) =>
    expect(schemaFrom(body, other && { 't.xsd': other })).rejects.toThrow(message),
  )

  test('is named by a path, and must be a schema', async () => {
    await expect(loadSchema(typed('int'))).rejects.toThrow('path must name a file')
    await expect(loadSchema('a.xml', { files: { 'a.xml': '<a/>' } })).rejects.toThrow(
      "'a.xml' is not a schema document",
    )
  })

  test('finishes its calls when it is disposed of, and refuses more', async () => {
    const own = await loadSchema('main.xsd', { files: ORDERS })
    const begun = own.validate(order('1'))
    own.dispose()
    own.dispose()
    expect(await begun).toEqual([])
    await expect(own.validate(order('1'))).rejects.toThrow('the schema has been disposed of')
  })

  test('works after a document that made it replace its instance', async () => {
    const open = await schemaFrom('<xs:element name="r"/>')
    const calls = [`<r xmlns="urn:o">${'<a/>.'.repeat(2_200_000)}</r>`, '<x/>', '<r xmlns="urn:o"/>']
    expect(await Promise.all(calls.map((xml) => placesIn(xml, {}, open)))).toEqual([[], ['1 /x'], []])
  })
})
