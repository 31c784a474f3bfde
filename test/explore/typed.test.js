import fc from 'fast-check'
import { expect, test } from 'vitest'
import { eachTemplate } from '../../src/explore/each.js'
import { inferFrom } from '../../src/explore/paths.js'
import { transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { inChunks } from '../support/helpers.js'

const inputOf = (xml, size) => onlyInput(new OpenSource(inChunks(Buffer.from(xml), size)))
const documentOf = (values) => `<r>${values.map((value) => `<o a="${value}"><e>${value}</e></o>`).join('')}</r>`

/** Returns the functions chosen for an attribute and an element: in one survey, in many, and for a whole document. */
async function typesFor(values) {
  const [xml, settings] = [documentOf(values), readSettings()]
  const [, inOne] = await eachTemplate(inputOf(xml, 1e6), '//o', settings, 'typed')
  const [, inMany] = await eachTemplate(inputOf(xml, 7), '//o', settings, 'typed')
  const { o } = JSON.parse(await inferFrom(inputOf(xml, 7), settings, undefined, 'typed')).r
  const expressions = [inOne, inMany, Array.isArray(o) ? o[1] : o].flatMap(({ a, e }) => [a, e])
  return [...new Set(expressions.map((expression) => /^(xs:\w+)\(/.exec(expression)?.[1] ?? 'text'))]
}

test.each([
  [['3', '12', ' -7 ', '+7'], 'xs:integer'],
  [['0', '1'], 'xs:integer'],
  [['100', '200'], 'xs:integer'],
  [['1000', '20000'], 'xs:integer'],
  [['-100', '-200'], 'xs:integer'],
  [['1', '', ' '], 'xs:integer'],
  [['30.00', '4', '.5'], 'xs:decimal'],
  [['10.5', '1234'], 'xs:decimal'],
  [['1', '9007199254740993'], 'xs:decimal'],
  [['true', '0'], 'xs:boolean'],
  [['2024-02-29', '1 May 2024', '2024-05-01Z'], 'xs:date'],
  [['2024-05-01', '2024-05-01T08:30:00+02:00'], 'xs:dateTime'],
  [['Wed, 01 May 2024 08:30:00 GMT'], 'xs:dateTime'],
  [['10115', '', '80331'], 'text'],
  [['20240501', '20240502'], 'text'],
  [['7', '007'], 'text'],
  [['1.5', '01.5'], 'text'],
  [['+4930123456', '+15551234'], 'text'],
  [['1'.repeat(100), '2'.repeat(100)], 'text'],
  [['1', `${'1'.repeat(256)}x`], 'text'],
  [['1', '1e3'], 'text'],
  [['1', '3,5'], 'text'],
  [['true', '2'], 'text'],
  [['2024-05-01', '2023-02-29'], 'text'],
  [['', ' '], 'text'],
])('%j is %s', async (values, type) => expect(await typesFor(values)).toEqual([type]))

test('the chosen type reads every value, whatever their order', async () => {
  const value = fc.oneof(
    fc.stringMatching(/^[+-]?[019]{0,5}(\.[05]{0,2})?$/),
    fc.constantFrom('true', 'false', '2024-05-01', '20240501', '2024-05-01 10:00', '9007199254740992', '&#49;', 'x'),
  )
  await fc.assert(
    fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 3 }), async (values) => {
      const types = await typesFor(values)
      expect(await typesFor([...values].reverse())).toEqual([types[0]])
      expect(types).toHaveLength(1)
      if (types[0] === 'text') return
      expect(transformSync(documentOf(values), ['//o', `${types[0]}(e)`])).toHaveLength(values.length)
    }),
    { numRuns: 150 },
  )
})

test('text beside attributes, items of lists and absent values are typed too', async () => {
  const xml = '<r><o><sum in="EUR">30.00</sum><n>1</n><n>22</n><on>true</on></o><o><sum in="USD">4</sum><gift/></o></r>'
  expect(transformSync(xml, await eachTemplate(inputOf(xml, 9), '//o', readSettings(), 'typed'))).toEqual([
    { sum: { in: 'EUR', text: '30.00' }, n: [1, 22], on: true, gift: false },
    { sum: { in: 'USD', text: '4' }, n: [], on: null, gift: true },
  ])
})
