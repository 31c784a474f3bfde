import fc from 'fast-check'
import { expect, test } from 'vitest'
import { explain, field, parse, records, toCsv, transformSync } from '../../src/index.js'
import { wellFormedDocument } from '../support/documents.js'
import { collect, inChunks, outcomeOf, thrownBy } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'
import { template } from '../support/templates.js'
import { workspace } from '../support/workspace.js'

const pick = fc.constantFrom

test('every kind of lookup equals its reference implementation', () => {
  const key = pick('1', '1.0', '2', '3', '-0', '0', '', 'x')
  const leaf = fc.tuple(pick('a', 'b', 'b'), key, key).map(([name, k, text]) => `<${name} k="${k}">${text}</${name}>`)
  const many = (inner) => fc.array(inner, { maxLength: 8, size: 'max' }).map((all) => all.join(''))
  const document = many(
    fc.oneof(
      leaf,
      many(leaf).map((inner) => `<b k="2">${inner}</b>`),
    ),
  ).map((inner) => `<r>${inner}</r>`)
  const lookup = fc
    .tuple(
      pick(
        '//b',
        '/r/*/b',
        '../*',
        '(//b)',
        '(../b)',
        'ancestor::*/b',
        './/b',
        '//b//@k',
        'current()/../b[@k]',
        'ancestor::r//b[2]',
        'following-sibling::b',
        'preceding-sibling::*',
      ),
      pick(
        '',
        '[2]',
        '[@k = current()/@k]',
        '[current()/../a = .]',
        '[. = number(current())]',
        '[@k + 0 = current()]',
        '[b/@k = $v]',
        '[$n]',
        '[current() + 1]',
        '[. = //a/@k]',
        '[@k + 0 = //a]',
        '[string(@k) = ../../a]',
        '[b or @k][@k = $n and . = current()]',
      ),
      pick('', '', '[1]', '[last()]', '[. = 1]'),
    )
    .map((parts) => parts.join(''))
  let found = 0
  fc.assert(
    fc.property(document, lookup, (xml, path) => {
      const each = [
        '//*',
        { all: [path, 'outer-xml()'], first: path, count: `count(${path})`, any: `boolean(${path})` },
      ]
      const options = { variables: { v: '1', n: 2 } }
      const items = transformSync(xml, each, options)
      expect(items).toEqual(plainTransform(xml, each, options))
      found += items.filter(({ any }) => any).length
    }),
    { numRuns: 8 * fc.readConfigureGlobal().numRuns },
  )
  expect(found).toBeGreaterThan(3000)
})

test("an open document's index follows its variables and its edits", () => {
  const [document, other] = [parse('<r><b k="1">x</b><b k="2">y</b></r>'), parse('<r><b k="1">z</b></r>')]
  const find = (id, where = document) => where.transform(['//b[@k = $id]'], { variables: { id } })
  expect([find('1'), find('2'), find('1'), find('1', other), find('1', other)]).toEqual([
    ['x'],
    ['y'],
    ['x'],
    ['z'],
    ['z'],
  ])
  document.root.children[1].setAttr('k', '1')
  expect([find('1'), find('1'), find('2')]).toEqual([['x', 'y'], ['x', 'y'], []])
  document.root.children[0].remove()
  expect(find('1')).toEqual(['y'])
})

test.each([
  ['round(35.425, 2)', 35.42],
  ['round(-2.5, 0)', -2],
  ['round(-0.001, 2)', -0],
  ['round(0.125, 2)', 0.13],
  ['round(-1250, -2)', -1200],
  ['round(1 div 0, 2)', Infinity],
  ['compare("\uFFFD", "📦")', -1],
  ['compare("ab", "a")', 1],
  ['if(r/none, 1, "x")', 'x'],
  ['if(r, 1 = 1, false())', true],
  ['string-join(distinct-values(//@k | //n), ",", concat(position(), ., name(current()/*)))', '1ar,2r'],
  ['serialize(//q:n)', '<q:n xmlns:q="urn:q" xmlns:x="urn:x" xmlns:t="urn:t" x:type="t:T"><n xmlns="urn:d"/></q:n>'],
  ['string(//q:n[namespace-uri-for-prefix("t") = "urn:t"]/@*)', 't:T'],
  ['count(parse-xml(" ") | parse-xml("<a><b/><b/></a>")//b[/a])', 2],
])('%s', (expression, expected) => {
  const xml =
    '<r xmlns:q="urn:q" xmlns:x="urn:x" xmlns:t="urn:t" xmlns:u="urn:u"><i k="a"/><i k="a"/><q:n x:type="t:T"><n xmlns="urn:d"/></q:n></r>'
  expect(transformSync(xml, expression)).toBe(expected)
})

test('rounding in the engine equals exact rounding', () => {
  const decimal = fc
    .tuple(fc.integer(), fc.nat(9), pick('', '5'))
    .map(([digits, places, half]) => `${digits}${half}e-${places}`)
  fc.assert(
    fc.property(fc.array(decimal, { minLength: 20 }), fc.integer({ min: -2, max: 9 }), (values, digits) => {
      const [xml, each] = [`<r><v>${values.join('</v><v>')}</v></r>`, ['r/v', `round(., ${digits})`]]
      expect(transformSync(xml, each)).toEqual(plainTransform(xml, each))
    }),
  )
})

test.each([
  ['2024-02-29T08:30', '2024-02-29T08:30:00'],
  ['20240305T083000,25Z', '2024-03-05T08:30:00.25Z'],
  ['202403050830-07', '2024-03-05T08:30:00-07:00'],
  ['2024-03-05+01:00', '2024-03-05+01:00'],
  ['Tuesday, 05 March 2024 8:30 PST', '2024-03-05T08:30:00-08:00'],
  ['5 Sept 2024', '2024-09-05'],
  ...['2023-02-29', '2024-03-05T25:00', '03/05/2024', '5 Mar 24', '2024-03-05 08:30 IST', '2024-0305', '5 Ma 2024'].map(
    (text) => [text, ''],
  ),
])('iso-date of %j is %j', async (text, expected) => {
  expect(transformSync(`<d>${text}</d>`, 'iso-date(d)')).toBe(expected)
  expect((await explain(`<d>${text}</d>`, 'iso-date(d)')).map(({ code }) => code)).toEqual(
    expected ? [] : ['NOT_A_DATE'],
  )
})

test('an embedded document has the options, the limits and its own places', async () => {
  const wrap = (text) => `<r>\n\n<t><![CDATA[${text}]]></t></r>`
  const declared = wrap('<?xml version="1.0" encoding="utf-16"?><a>&e;é</a>')
  expect(
    await collect(records(Buffer.from(declared), ['r/t', 'parse-xml(.)/a'], { strict: true, entities: { e: '!' } })),
  ).toEqual(['!é'])
  expect(
    thrownBy(() => transformSync(wrap('<a><a><a/></a></a>'), 'parse-xml(r/t)', { limits: { maxDepth: 2 } })).code,
  ).toBe('XML_LIMIT')
  await expect(collect(records(wrap('<a>\n</b>'), ['r/t', 'parse-xml(.)']))).rejects.toMatchObject({
    name: 'XmlError',
    line: 2,
    column: 1,
  })
  const document = parse(wrap('<a>&e;</a>'), { entities: { e: '!' } })
  parse('<other/>', { entities: { e: '?' } })
  const [first, second] = [document.select('parse-xml(r/t)/a'), document.select('parse-xml("<b>2</b>")/b')]
  expect([first.text, second.text]).toEqual(['!', '2'])
})

test('a header is kept until its parent ends, within maxBytes, and may not come late', async () => {
  const read = (xml, options) => collect(records(inChunks(xml, 3), ['//i', 'concat(../h/@k, ../h/t)'], options))
  expect(await read('<r><g><h k="1"><t>a</t></h><i/><i/></g><g><i/></g><h k="2"/><i/></r>')).toEqual([
    '1a',
    '1a',
    '',
    '2',
  ])
  await expect(read('<r><h/><i/>\n<h/></r>')).rejects.toThrow(
    /^\[\]: <h> on line 2 comes after a record.*parent the record/,
  )
  await expect(read('<r><h><i/></h></r>')).rejects.toMatchObject({ name: 'TemplateError' })
  await expect(read(`<r>${'<h k="1"/>'.repeat(9)}</r>`, { limits: { maxBytes: 50 } })).rejects.toThrow(
    'the headers are larger',
  )
})

test('onInvalid skips a record, and no later map of it runs', async () => {
  const xml = '<r><i>1</i><i/><i>x</i><i>4</i></r>'
  const [paths, mapped] = [[], []]
  const onInvalid = ({ path }) => paths.push(path)
  const item = { n: field('number(.)', { required: true }), t: field('.', { map: (text) => mapped.push(text) }) }
  expect(await collect(records(xml, ['r/i', item], { onInvalid }))).toEqual([
    { n: 1, t: 1 },
    { n: 4, t: 2 },
  ])
  expect((await collect(toCsv(xml, ['r/i', item.n], { onInvalid }))).join('')).toBe('value\n1\n4\n')
  expect(paths).toEqual(['[1].n', '[2].n', '[1]', '[2]'])
  const { status, stdout, stderr } = await workspace().xmlsift(
    ['records', JSON.stringify(['r/i', item.n]), '--skip-invalid', '--quiet'],
    xml,
  )
  expect([status, stdout, stderr]).toEqual([0, '1\n4\n', 'xmlsift: skipped 2 invalid records\n'])
})

test('a template means the same after JSON, or is refused for its map', () => {
  fc.assert(
    fc.property(wellFormedDocument, template, (xml, each) => {
      const saved = JSON.stringify(each)
      const outcome = outcomeOf(() => transformSync(xml, JSON.parse(saved)))
      if (saved.includes('notSaved')) expect(outcome.error.message).toContain('had a map')
      else expect(outcome).toEqual(outcomeOf(() => transformSync(xml, each)))
    }),
  )
})
