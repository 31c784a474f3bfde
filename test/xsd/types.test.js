import { describe, expect, test } from 'vitest'
import { eachTemplate } from '../../src/explore/each.js'
import { inferFrom } from '../../src/explore/paths.js'
import { transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { SchemaFiles } from '../../src/xsd/schema-files.js'
import { readSchemaTypes } from '../../src/xsd/types/declarations.js'
import { inChunks } from '../support/helpers.js'

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
const inputOf = (xml) => onlyInput(new OpenSource(inChunks(Buffer.from(xml), 11)))

const schema = (body, attributes = '') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`
const inNamespace = (uri, more = '') => `xmlns="${uri}" targetNamespace="${uri}" ${more}`
const element = (name, type, more = '') => `<xs:element name="${name}" type="${type}" ${more}/>`
const sequence = (...particles) => `<xs:sequence>${particles.join('')}</xs:sequence>`
const complexType = (name, body) => `<xs:complexType name="${name}">${body}</xs:complexType>`
const derived = (name, content, how, base, body = '') =>
  complexType(name, `<xs:${content}Content><xs:${how} base="${base}">${body}</xs:${how}></xs:${content}Content>`)
const restricted = (name, base) => `<xs:simpleType name="${name}"><xs:restriction base="${base}"/></xs:simpleType>`
const root = (body) => `<xs:element name="r"><xs:complexType>${body}</xs:complexType></xs:element>`

function typingOf(files, ignoresNamespaces = false) {
  const all = typeof files === 'string' ? { 'main.xsd': schema(files) } : files
  return readSchemaTypes('main.xsd', ignoresNamespaces, new SchemaFiles(all))
}

async function read(files, xml, path = '/*', options = {}) {
  const [typing, warnings] = [typingOf(files, options.namespaces === 'ignore'), []]
  const onFinding = ({ message }) => warnings.push(message)
  const template = await eachTemplate(inputOf(xml), path, readSettings(options), typing, onFinding)
  return { template: template[1], items: transformSync(xml, template, options), warnings }
}

/** Returns the root's value, which must be the same with --each and for the whole document. */
async function rootOf(files, xml) {
  const { items, warnings } = await read(files, xml)
  const whole = JSON.parse(await inferFrom(inputOf(xml), readSettings(), undefined, typingOf(files)))
  expect(Object.values(transformSync(xml, whole))).toEqual(items)
  expect(warnings).toEqual([])
  return items[0]
}

describe('types', () => {
  test.each([
    ['int', '7', 7],
    ['nonNegativeInteger', '7', 7],
    ['long', '9007199254740993', '9007199254740993'],
    ['unsignedLong', '+7', '7'],
    ['decimal', '.50', '0.50'],
    ['double', '1.5E3', 1500],
    ['float', '-0.5', -0.5],
    ['boolean', '0', false],
    ['date', '2024-05-01+02:00', '2024-05-01'],
    ['dateTime', '2024-05-01T08:30:00Z', '2024-05-01T08:30:00Z'],
    ['string', '7', '7'],
    ['gYear', '2024', '2024'],
  ])('xs:%s', async (type, text, value) => {
    const body = root(`${sequence(element('e', `xs:${type}`))}<xs:attribute name="a" type="xs:${type}"/>`)
    expect(await rootOf(body, `<r a="${text}"><e>${text}</e></r>`)).toEqual({ a: value, e: value })
  })

  test('a chain of restrictions keeps its type, and lists and unions are text', async () => {
    const body = `${root(sequence(element('a', 'A'), element('l', 'L'), element('u', 'U')))}
      ${restricted('A', 'B')}
      <xs:simpleType name="B"><xs:restriction><xs:simpleType><xs:restriction base="xs:int"/></xs:simpleType></xs:restriction></xs:simpleType>
      <xs:simpleType name="L"><xs:list itemType="xs:int"/></xs:simpleType>
      <xs:simpleType name="U"><xs:union memberTypes="xs:int xs:date"/></xs:simpleType>`
    expect(await rootOf(body, '<r><a>1</a><l>2</l><u>3</u></r>')).toEqual({ a: 1, l: '2', u: '3' })
  })

  test('simple content is an object, even in a batch without its attribute', async () => {
    const body = `${root(sequence(element('n', 'Count')))}${derived('Count', 'simple', 'restriction', 'Base')}
      ${derived('Base', 'simple', 'extension', 'xs:int', '<xs:attributeGroup ref="G"/>')}
      <xs:attributeGroup name="G"><xs:attribute ref="exact"/></xs:attributeGroup><xs:attribute name="exact" type="xs:boolean"/>`
    expect(await rootOf(body, '<r><n exact="1">2</n></r>')).toEqual({ n: { exact: true, text: 2 } })
    expect(await rootOf(body, '<r><n>2</n></r>')).toEqual({ n: { text: 2 } })
  })

  test('xsi:nil leaves a value a value', async () => {
    const body = root(sequence(element('n', 'xs:int', 'nillable="true"'), element('s', 'xs:string', 'nillable="1"')))
    expect(await rootOf(body, `<r ${XSI}><n xsi:nil="true"/><s xsi:nil="true"/></r>`)).toEqual({ n: null, s: null })
    expect(await rootOf(body, '<r><n>1</n><s>x</s></r>')).toEqual({ n: 1, s: 'x' })
  })

  test('xsi:type adds the children of an extension', async () => {
    const body = `${root(sequence(element('o', 'Base')))}${complexType('Base', sequence(element('a', 'xs:int')))}
      ${derived('More', 'complex', 'extension', 'Base', sequence(element('b', 'xs:int', 'maxOccurs="2"')))}`
    const { o } = await rootOf(body, `<r ${XSI}><o xsi:type="More"><a>1</a><b>2</b></o></r>`)
    expect(o).toEqual({ 'xsi:type': 'More', a: 1, b: [2] })
  })

  test('what the schema does not describe is text, and a wildcard finds top-level elements', async () => {
    const body = (how) => root(sequence(`<xs:any processContents="${how}" maxOccurs="2"/>`)) + element('n', 'xs:int')
    expect(await rootOf(body('lax'), '<r a="3"><n>1</n><x>2</x></r>')).toEqual({ a: '3', n: [1], x: '2' })
    expect(await rootOf(body('skip'), '<r><n>1</n></r>')).toEqual({ n: '1' })
  })

  test('records with several declarations get a type that holds them all', async () => {
    const holder = (name, n, s) => complexType(name, sequence(element('n', n), element('s', s)))
    const body = `${root(sequence(element('a', 'A'), element('b', 'B')))}
      ${holder('A', 'xs:int', 'xs:int')}${holder('B', 'xs:decimal', 'xs:string')}`
    const { template } = await read(body, '<r><a><n>1</n><s>1</s></a><b><n>1</n><s>1</s></b></r>', '/r/*')
    expect(template).toMatchObject({ n: 'xs:decimal(n)', s: 's' })
  })
})

describe('lists', () => {
  const a = element('a', 'xs:int')
  test.each([
    ['its own maxOccurs', sequence(element('a', 'xs:int', 'maxOccurs="unbounded"')), [1]],
    ['an outer choice', `<xs:choice maxOccurs="3"><xs:choice>${sequence(a)}</xs:choice></xs:choice>`, [1]],
    ['two places in a sequence', sequence(a, element('b', 'xs:int'), a), [1]],
    ['a group that repeats', '<xs:group ref="G" maxOccurs="2"/>', [1]],
    [
      'a base and its extension',
      `<xs:complexContent><xs:extension base="T">${sequence(a)}</xs:extension></xs:complexContent>`,
      [1],
    ],
    [
      'a base and its restriction',
      `<xs:complexContent><xs:restriction base="T">${sequence(a)}</xs:restriction></xs:complexContent>`,
      1,
    ],
    ['two branches of a choice', `<xs:choice>${a}${sequence(a)}</xs:choice>`, 1],
    ['a group that comes once', '<xs:group ref="G"/>', 1],
    ['a place that is forbidden', sequence(a, `<xs:sequence maxOccurs="0">${a}</xs:sequence>`), 1],
    ['xs:all', `<xs:all>${a}</xs:all>`, 1],
  ])('%s', async (_, model, value) => {
    const body = `${root(model)}<xs:group name="G">${sequence(a)}</xs:group>${complexType('T', sequence(a))}`
    expect(await rootOf(body, '<r><a>1</a></r>')).toEqual({ a: value })
  })

  test('a member of a substitution group repeats as its head does, and may take its type', async () => {
    const body = `${root(sequence('<xs:element ref="head" maxOccurs="9"/>'))}${element('head', 'xs:decimal')}
      <xs:element name="a" substitutionGroup="head"/>${element('b', 'xs:int', 'substitutionGroup="a"')}`
    expect(await rootOf(body, '<r><a>.5</a><b>2</b></r>')).toEqual({ a: ['0.5'], b: [2] })
  })

  test('a recursive type is followed as far as the input goes', async () => {
    const body = element('r', 'T') + complexType('T', sequence(a, element('r', 'T', 'maxOccurs="2"')))
    expect(await rootOf(body, '<r><a>1</a><r><a>2</a><r><a>3</a></r></r></r>')).toEqual({
      a: 1,
      r: [{ a: 2, r: [{ a: 3 }] }],
    })
  })

  test('groups that double at each level are each visited once', async () => {
    const group = (level) =>
      `<xs:group name="G${level}">${sequence(`<xs:group ref="G${level + 1}"/>`.repeat(2))}</xs:group>`
    const groups = Array.from({ length: 60 }, (_, level) => group(level)).join('')
    const body = `${root('<xs:group ref="G0"/>')}${groups}<xs:group name="G60">${sequence(a)}</xs:group>`
    expect(await rootOf(body, '<r><a>1</a></r>')).toEqual({ a: [1] })
  })

  test('an element that repeats against the schema is a list, with a warning', async () => {
    expect(await read(root(sequence(a)), '<r><a>1</a><a>2</a></r>')).toMatchObject({
      items: [{ a: [1, 2] }],
      warnings: ['"a" repeats, which main.xsd does not allow; it is a list, so that nothing is lost'],
    })
  })
})

describe('files and namespaces', () => {
  const files = {
    'main.xsd': schema(
      `<xs:include schemaLocation="sub/common.xsd"/><xs:import namespace="urn:b" schemaLocation="sub/b.xsd"/>
      ${root(sequence(element('q', 'N'), element('u', 'N', 'form="unqualified"'), '<xs:element ref="b:q"/>'))}`,
      inNamespace('urn:a', 'xmlns:b="urn:b" elementFormDefault="qualified"'),
    ),
    'sub/common.xsd': schema(restricted('N', 'M') + restricted('M', 'xs:int')),
    'sub/b.xsd': schema(
      `<xs:import namespace="urn:a" schemaLocation="../main.xsd"/>${element('q', 'xs:boolean')}`,
      inNamespace('urn:b'),
    ),
  }

  test('names are matched by namespace, whatever their prefix', async () => {
    const xml = '<x:r xmlns:x="urn:a"><x:q>1</x:q><u>1</u><q xmlns="urn:b">1</q><x:u>1</x:u></x:r>'
    expect(await rootOf(files, xml)).toEqual({ 'x:q': 1, u: 1, q: true, 'x:u': '1' })
  })

  test('a prefix has its outer meaning again after the element that declares it anew', async () => {
    const xml = '<x:r xmlns:x="urn:a" xmlns:y="urn:a"><y:q xmlns:y="urn:b">1</y:q><x:q>2</x:q><y:u>3</y:u></x:r>'
    expect(await rootOf(files, xml)).toEqual({ 'y:q': true, 'x:q': 2, 'y:u': '3' })
    const inner = '<x:r xmlns:x="urn:a"><y:q xmlns:y="urn:b" xmlns:x="urn:b">1</y:q><x:q>1</x:q></x:r>'
    expect(await rootOf(files, inner)).toEqual({ 'y:q': true, 'x:q': 1 })
  })

  test('a record takes its declaration and its namespace from its ancestors', async () => {
    const xml = '<r xmlns="urn:a" xmlns:y="urn:b"><q>1</q><y:q>1</y:q></r>'
    expect((await read(files, xml, '//y:q')).items).toEqual([true])
  })

  test('a document may leave out the target namespace', async () =>
    expect(await rootOf(files, '<r><q>1</q></r>')).toEqual({ q: 1 }))

  test('a root in another namespace is text, unless namespaces are ignored', async () => {
    const xml = '<r xmlns="urn:a2"><q>1</q></r>'
    expect(await read(files, xml)).toMatchObject({
      items: [{ q: '1' }],
      warnings: [expect.stringMatching(/does not describe the root "r" in the namespace "urn:a2".*--ignore-ns/)],
    })
    expect(await read(files, xml, '/*', { namespaces: 'ignore' })).toMatchObject({ items: [{ q: 1 }], warnings: [] })
  })

  test('a redefinition extends its original', async () => {
    const more = derived('T', 'complex', 'extension', 'T', sequence(element('b', 'xs:boolean')))
    const redefined = {
      'main.xsd': schema(`<xs:redefine schemaLocation="old.xsd">${more}</xs:redefine>`),
      'old.xsd': schema(element('r', 'T') + complexType('T', sequence(element('a', 'xs:int')))),
    }
    expect(await rootOf(redefined, '<r><a>1</a><b>1</b></r>')).toEqual({ a: 1, b: true })
  })

  test('a part of the schema that the input does not reach is not resolved', async () =>
    expect(await rootOf(root(sequence(element('a', 'xs:int'), element('b', 'Lost'))), '<r><a>1</a></r>')).toEqual({
      a: 1,
    }))

  test.each([
    [element('r', 'Lost'), 'main.xsd: the element "r" refers to the type "Lost", which is not defined'],
    [element('r', 'xs:itn'), 'main.xsd: the element "r" refers to the type "{http://www.w3.org/2001/XMLSchema}itn"'],
    [element('r', 'A') + restricted('A', 'B') + restricted('B', 'A'), 'main.xsd: the type "A" is derived from itself'],
    [
      `${root('<xs:group ref="G"/>')}<xs:group name="G">${sequence('<xs:group ref="G"/>')}</xs:group>`,
      'the group "G" contains itself',
    ],
    [root(sequence(element('a', 'xs:int', 'maxOccurs="many"'))), 'main.xsd: the element "r" has the maxOccurs "many"'],
    ['<xs:include schemaLocation="lost.xsd"/>', 'main.xsd needs the schema lost.xsd'],
    ['<xs:import namespace="urn:b" schemaLocation="lost.xsd"/>', 'main.xsd needs the schema lost.xsd'],
    ['<xs:element>', /cannot read the schema main\.xsd: .* line 1/],
    [{ 'main.xsd': '<r/>' }, 'cannot read the schema main.xsd: its root is not <schema>'],
  ])('a wrong schema is an error: %s', (files, message) => expect(read(files, '<r/>')).rejects.toThrow(message))
})
