import fc from 'fast-check'
import { expect, test } from 'vitest'
import { explain, field, keyed, records, toCsv, toNdjson, transformSync } from '../../src/index.js'
import { collect, outcomeOf, thrownBy } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'
import { workspace } from '../support/workspace.js'

const TYPES = ['integer', 'decimal', 'boolean', 'date', 'dateTime']
const read = (type, text) => transformSync(`<v>${text}</v>`, { v: `xs:${type}(v)` }).v

test.each([
  ['integer', ' +7\n', 7],
  ['integer', '-0', 0],
  ['integer', '-9007199254740991', -9007199254740991],
  ['decimal', '30.00', '30.00'],
  ['decimal', '-.5', '-0.5'],
  ['decimal', '+007.', '7'],
  ['decimal', '-0.00', '0.00'],
  ['decimal', `${'9'.repeat(400)}.10`, `${'9'.repeat(400)}.10`],
  ['boolean', 'false', false],
  ['boolean', '1', true],
  ['date', '2024-02-29T23:30:00-08:00', '2024-02-29'],
  ['date', 'June 4, 2024', '2024-06-04'],
  ['dateTime', '2024-05-01', '2024-05-01'],
  ['dateTime', 'Wed, 1 May 2024 08:30:00 +0200', '2024-05-01T08:30:00+02:00'],
])('xs:%s of %j', (type, text, value) => expect(read(type, text)).toBe(value))

test.each(TYPES)('xs:%s of what is absent or blank is null, or the default', (type) => {
  const call = `xs:${type}(v)`
  const xml = '<r><i/><i><v/></i><i><v> </v></i></r>'
  expect(transformSync(xml, ['r/i', call])).toEqual([null, null, null])
  expect(transformSync(xml, ['r/i', field(call, { default: 'none' })])).toEqual(['none', 'none', 'none'])
  expect(thrownBy(() => transformSync(xml, ['r/i', field(call, { required: true })])).code).toBe('VALUE_REQUIRED')
})

const TOO_LONG = 'has more digits than a number holds; use xs:decimal() to keep them all'

test.each([
  ['integer', '1.0', '"1.0" is not an integer'],
  ['integer', '9007199254740992', `"9007199254740992" ${TOO_LONG}`],
  ['integer', '1'.repeat(200), `"${'1'.repeat(80)}..." ${TOO_LONG}`],
  ['decimal', '3,75', '"3,75" is not a decimal such as -12.50'],
  ['decimal', '1e3', '"1e3" is not a decimal such as -12.50'],
  ['decimal', '.', '"." is not a decimal such as -12.50'],
  ['boolean', 'TRUE', '"TRUE" is not true, false, 1 or 0'],
  ['date', '2023-02-29', '"2023-02-29" is not a date'],
  ['dateTime', '2024-05-01T25:00:00', '"2024-05-01T25:00:00" is not a date'],
])('xs:%s refuses %j', (type, text, reason) =>
  expect(thrownBy(() => read(type, text))).toMatchObject({
    name: 'TemplateError',
    code: 'VALUE_INVALID',
    path: 'v',
    message: `v: ${reason}`,
  }),
)

test('an error has the path of its value, and no default or map hides it', () => {
  const xml = '<r><o><l k="a">1</l></o><o><l k="b">2</l><l k="c">x</l></o></r>'
  const pathIn = (item) => thrownBy(() => transformSync(xml, { o: ['r/o', item] })).path
  expect(pathIn({ l: ['l', { n: 'xs:integer(.)' }] })).toBe('o[1].l[1].n')
  expect(pathIn(keyed('l', '@k', 'xs:integer(.)'))).toBe('o[1].c')
  expect(pathIn(['l', field('xs:integer(.)', { default: 0, map: String })])).toBe('o[1][1]')
})

test("inside a larger expression they are XPath's types", () => {
  const template = {
    sum: 'xs:decimal(r/@d) * 2',
    n: 'xs:integer(r/@d) + 1',
    b: 'not(xs:boolean(r/@d))',
    t: 'concat(xs:date(r/@d), "")',
  }
  expect(transformSync('<r d="1.50"/>', template)).toEqual({ sum: 3, n: Number.NaN, b: true, t: '' })
})

const ORDERS = '<r><o d="-1.50" b="0" t="20240501"/><o d="n/a"/><o n="-3"/></r>'
const ORDER = ['r/o', { n: 'xs:integer(@n)', d: 'xs:decimal(@d)', b: 'xs:boolean(@b)', t: 'xs:date(@t)' }]

test.each([
  [
    'records',
    records,
    [
      { n: null, d: '-1.50', b: false, t: '2024-05-01' },
      { n: -3, d: null, b: null, t: null },
    ],
  ],
  ['toCsv', toCsv, 'n,d,b,t\n,-1.50,false,2024-05-01\n-3,,,\n'],
  ['toNdjson', toNdjson, '{"n":null,"d":"-1.50","b":false,"t":"2024-05-01"}\n{"n":-3,"d":null,"b":null,"t":null}\n'],
])('%s stops at a value that does not fit, unless onInvalid skips its record', async (_, stream, expected) => {
  const error = { code: 'VALUE_INVALID', path: '[1].d' }
  await expect(collect(stream(ORDERS, ORDER))).rejects.toMatchObject(error)
  const skipped = []
  const items = await collect(stream(ORDERS, ORDER, { onInvalid: (each) => void skipped.push(each) }))
  expect(stream === records ? items : items.join('')).toEqual(expected)
  expect(skipped).toMatchObject([error])
})

test('a command names the file, the record, the path and the text, and writes no table', async () => {
  const { xmlsift, read } = workspace({ 'a.xml': ORDERS })
  expect(await xmlsift(['tables', JSON.stringify(ORDER), 'a.xml', '-o', 'out'])).toMatchObject({
    status: 1,
    stderr: 'a.xml: [1].d: "n/a" is not a decimal such as -12.50\n',
  })
  expect(() => read('out/o.csv')).toThrow('ENOENT')
})

test.each([
  ['boolean(v)', 'false', ['NOT_A_BOOLEAN']],
  ['boolean(v)', 'true', []],
  ['exists(v)', 'false', []],
  ['not(xs:boolean(v))', 'yes', ['NOT_A_BOOLEAN']],
  ['xs:integer(v)', '007', ['LOST_DIGITS']],
  ['xs:decimal(v)', '0.70', []],
  ['xs:date(v)', 'soon', ['VALUE_INVALID']],
])('explain of %s at %j finds %j', async (expression, text, codes) => {
  const findings = await explain(`<v>${text}</v>`, { v: expression })
  expect(findings.map(({ code }) => code)).toEqual(codes)
})

test('an inferred #present may be true of the text 0', async () => {
  const { xmlsift } = workspace()
  const { stdout, stderr } = await xmlsift(['records', '--each', 'r/o'], '<r><o><s k="x">0</s></o><o><s/></o><o/></r>')
  expect([stdout, stderr]).toEqual([expect.stringContaining('"#present":true'), ''])
})

test('the fast path reads what the reference path reads', () => {
  const pick = fc.constantFrom
  const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(''))
  const digits = fc.string({ unit: pick(...'00129'), maxLength: 18 })
  const number = joined(pick('', '', '-', '+', ' '), digits, pick('', '', '.', ',', 'e'), digits)
  const date = joined(
    pick('2024', '2023', '1900', '0000', '24'),
    pick('-01', '-02', '-04', '-12', '-13', '-00'),
    pick('-01', '-28', '-29', '-30', '-31', '-00'),
    pick(
      '',
      '',
      'T00:00:00',
      'T23:59:59.120',
      'T24:00:00',
      'T23:59:60',
      'T10:60:00',
      'T10:00',
      'T10:00:00.',
      ' 10:00:00',
    ),
    pick('', '', 'Z', 'z', '+02:00', '-00:00', '-23:59', '+24:00', '+0200', '-08'),
  )
  const text = fc.oneof(
    number,
    date,
    date,
    pick('', ' ', 'true', 'false', ' 0 ', '1', 'NaN', '<b>1</b>2', '1<![CDATA[0]]>'),
  )
  const typesRead = new Set()
  fc.assert(
    fc.property(text, (each) => {
      const xml = `<r><v>${each}</v></r>`
      for (const type of TYPES) {
        const template = (argument) => ['r', { v: `xs:${type}(${argument})` }]
        const fast = outcomeOf(() => transformSync(xml, template('v')))
        expect(fast).toEqual(outcomeOf(() => plainTransform(xml, template('v'))))
        expect(fast).toEqual(outcomeOf(() => transformSync(xml, template('string(v)'))))
        if (fast.value?.[0].v) typesRead.add(type)
      }
    }),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  )
  expect(typesRead).toEqual(new Set(TYPES))
})

test.each(['xs:date(@d) > xs:date("2024-01-01")', '"2024" <= xs:dateTime(@d)'])('%s is refused', (test) => {
  expect(() => transformSync('<o d="2024-03-01"/>', [`o[${test}]`])).toThrow(/write compare\(a, b\)/)
})
