// The engine's writers against their reference implementations.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { field, first, keyed, toNdjson, tree } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { csvFormat } from '../../src/writers/csv.js'
import { jsonFormat, textOfJob } from '../../src/writers/text.js'
import { collect, outcomeOf } from '../support/helpers.js'

const pick = fc.constantFrom
const settings = readSettings(undefined)

const text = fc.oneof(
  pick(
    '',
    '',
    '0',
    '7',
    '07',
    '4294967295',
    '-1.5e3',
    '+4',
    '- 1',
    '-',
    '-.50',
    '2024-05-01 10:00',
    '1e21',
    '1e-7',
    '\\.',
    '__proto__',
    '=A1',
    '@a',
  ),
  fc.string({ unit: pick(...`ab ,;"'\\\t\n\x01\x1f\x7f.1é→📦\u2028`, '&#13;'), maxLength: 40 }),
)
const values = (inner) =>
  fc
    .array(fc.tuple(text, inner), { maxLength: 4 })
    .map((all) => all.map(([own, below]) => `<v><t>${own}</t>${below}</v>`).join(''))
const document = values(values(values(pick('')))).map((content) => `<r>${content}</r>`)

const leaf = fc.oneof(
  { weight: 5, arbitrary: pick('t', 't', 'number(t)', 't = ""', '1 div count(v)', '#', '#=k"', []) },
  pick(
    'xs:integer(t)',
    'xs:decimal(t)',
    'xs:decimal(-count(v) div 4)',
    'xs:boolean(t[. = 0])',
    'xs:dateTime(t[contains(., ":")])',
  ),
)
const objectOf = (value) =>
  fc.dictionary(pick('x', 'y', '2', '1', 'a"b', '__proto__'), value, { maxKeys: 3, noNullPrototype: true })
const rule = fc.oneof(
  { weight: 8, arbitrary: pick(null, '', '-x', 1.5, Number.NaN, false).map((value) => ({ default: value })) },
  pick({}, { required: true }),
)
const itemOf = (inner) =>
  fc.oneof(
    leaf,
    { weight: 4, arbitrary: objectOf(inner) },
    { weight: 2, arbitrary: inner.map((item) => ['v', item]) },
    inner.map((item) => first('v', item)),
    inner.map((item) => keyed('v', 't', item)),
    objectOf(leaf).map((item) => tree('v', item, 'v')),
    { weight: 2, arbitrary: fc.tuple(inner, rule).map((parts) => field(...parts)) },
  )
const item = itemOf(itemOf(itemOf(leaf)))

const csvOptions = fc.record({
  delimiter: pick(',', ',', '\t', '.', "'", '→'),
  quote: pick('needed', 'strings'),
  lists: pick('rows', 'json'),
  escapeFormulas: fc.boolean(),
})

async function written(xml, compiled, format) {
  let all = ''
  const { error } = await outcomeOf(async () => {
    for await (const text of textOfJob(
      { inputs: onlyInput(new OpenSource(xml)), template: compiled, settings },
      format,
    ))
      all += Buffer.from(text)
  })
  return { all, error, guarded: format.guarded }
}

test('the engine writes CSV and JSON as JavaScript does', async () => {
  let characters = 0
  await fc.assert(
    fc.asyncProperty(document, item, fc.option(csvOptions, { freq: 3 }), async (xml, each, options) => {
      const compiled = compileForRecords(['r/v', each], settings)
      const open = () => (options ? csvFormat(compiled, options) : jsonFormat(compiled, '', '\n'))
      const { value: format } = outcomeOf(open)
      fc.pre(format !== undefined)
      expect(format.program).toBeDefined()
      const fast = await written(xml, compiled, format)
      expect(fast).toEqual(await written(xml, compiled, Object.assign(open(), { program: undefined })))
      characters += fast.all.length
    }),
    { numRuns: 5 * fc.readConfigureGlobal().numRuns },
  )
  expect(characters).toBeGreaterThan(50_000)
})

test('numbers are written as JavaScript writes them', async () => {
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc
      .tuple(fc.maxSafeInteger(), fc.nat(16), fc.nat(24))
      .map(([digits, cut, places]) => Number(`${Math.trunc(digits / 10 ** cut)}e-${places}`)),
  )
  await fc.assert(
    fc.asyncProperty(fc.array(number, { minLength: 50, maxLength: 50 }), async (numbers) => {
      const pieces = toNdjson(`<r>${numbers.map((each) => `<v>${each}</v>`).join('')}</r>`, ['r/v', 'number(.)'])
      expect((await collect(pieces)).join('')).toBe(`${numbers.join('\n')}\n`)
    }),
  )
})

test('a map, a given value that is no plain one, and a very deep tree are written by JavaScript', async () => {
  const lines = async (...args) => (await collect(toNdjson(...args))).join('')
  const given = { m: field('1', { map: BigInt }), d: field('x', { default: new Date(0) }), c: '#\0\uD800' }
  expect(await lines('<r/>', ['r', given])).toBe('{"m":"1","d":"1970-01-01T00:00:00.000Z","c":"\\u0000\\ud800"}\n')
  const deep = `<r><g/><g>${'<v>'.repeat(300)}${'</v>'.repeat(300)}</g><g/></r>`
  expect(await lines(deep, ['r/g', tree('v', {}, 'v')])).toBe(
    `[]\n${'[{"children":'.repeat(300)}[]${'}]'.repeat(300)}\n[]\n`,
  )
})
