import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, records, transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { jsonFormat, textOfJob } from '../../src/writers/text.js'
import { collect, inChunks } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'
import { workersOf } from '../support/workers.js'

const pick = fc.constantFrom
const many = (inner, maxLength, between = '') =>
  fc.array(inner, { maxLength, size: 'max' }).map((all) => all.join(between))
const runs = (times) => ({ numRuns: times * fc.readConfigureGlobal().numRuns })

const key = pick('1', '1', '2', '2', '1.0', '')
const values = pick('', '<v>1</v><w>2</w>', '<v>2</v><v>1</v><w>1</w>', '<v>1</v><w>2</w>'.repeat(9))
const element = (...names) =>
  fc
    .tuple(pick(...names), key, key, values, fc.nat(999))
    .map(([name, t, k, inner, id]) => `<${name} t="${t}" k="${k}" id="${id}">${inner}</${name}>`)
const leaves = many(element('c', 'c', 'z'), 4)
const headers = many(
  fc.oneof(
    element('c', 'c', 'z'),
    fc.tuple(key, leaves).map(([t, inner]) => `<h t="${t}">${inner}</h>`),
  ),
  5,
)
const items = many(element('o'), 4)
const group = fc.tuple(key, headers, items).map(([t, ...inner]) => `<g t="${t}">${inner.join('')}</g>`)
const document = fc
  .tuple(headers, many(fc.oneof(group, group, element('o')), 5))
  .map((inner) => `<r>${inner.join('')}</r>`)

const condition = pick(
  '@t = current()/@t',
  'current()/@k = @k',
  '@k = number(current()/@t)',
  'v = current()/v',
  'w = current()/w',
  'v = current()/v and w = current()/w',
  '@t = $t',
  '@k = $n',
  '@k != $t',
  '@t != current()/@k',
  '@k = 1',
  'v',
  '../@t = current()/../@t',
  '@k = current()/../z/@k',
  '@t = ../z/@t',
)
const predicate = fc.oneof(
  { weight: 6, arbitrary: fc.array(condition, { minLength: 1, maxLength: 2 }).map((all) => all.join(' and ')) },
  pick('1', 'last()', '$n', 'number(current()/@k)', 'position() > 1'),
)
const joinFrom = (...sources) =>
  fc
    .tuple(
      pick(...sources),
      many(
        predicate.map((each) => `[${each}]`),
        2,
      ),
      fc.boolean(),
      predicate,
    )
    .map(([source, before, isFilter, last]) =>
      isFilter ? `(${source}${before})[${last}]` : `${source}${before}[${last}]`,
    )

const IN_HEADERS = [
  '../c',
  '/r/c',
  '/r/h/c',
  '../h//c',
  '../h[@t = $t]/c',
  '../h[@t = current()/@t]/c',
  'ancestor::*/c',
  '(ancestor::*/c)',
  '(../c | /r/z)',
  '(../c | ../z | current()/../h/c)',
  '(../h | /r/h)/c',
  '(/r/c[@t = $t] | /r/z)',
]
const ANYWHERE = [
  '//c',
  '(//c | //z)',
  '(//h | //g)[@t]/c',
  '//g[@t = $t]//c',
  '(//h)[position() > 1]/c',
  'distinct-values(//c)',
]
const usesOf = (path) => ({
  all: [path, '@id'],
  first: `string(${path}/@id)`,
  count: `count(${path})`,
  any: `boolean(${path})`,
})
const options = { variables: { t: '1', n: 2 } }

test('joins equal their reference implementation, also in an open document whose variables change', () => {
  let found = 0
  fc.assert(
    fc.property(document, joinFrom(...IN_HEADERS, ...ANYWHERE), (xml, path) => {
      const template = ['//o', usesOf(path)]
      const expected = plainTransform(xml, template, options)
      expect(transformSync(xml, template, options)).toEqual(expected)
      const open = parse(xml)
      open.transform(template, { variables: { t: '2', n: 1 } })
      expect(open.transform(template, options)).toEqual(expected)
      open.dispose()
      found += expected.filter(({ any }) => any).length
    }),
    runs(5),
  )
  expect(found).toBeGreaterThan(300)
})

test('joins with headers equal their reference implementation, on one thread and in pieces', async () => {
  const tally = { proved: 0, found: 0 }
  const recordPath = pick('//o', '//o', 'r/g/o', 'r/o | r/g/o', '//o[@k = ../c/@k]', '//o[../z][2]', '//o[@t = $t]')
  await fc.assert(
    fc.asyncProperty(
      document,
      recordPath,
      joinFrom(...IN_HEADERS),
      fc.integer({ min: 60, max: 600 }),
      async (xml, list, join, size) => {
        const template = [list, { ...usesOf(join), total: 'sum(../c/@id) + count(/r/z)', near: 'ancestor::*/z/@id' }]
        const expected = plainTransform(xml, template, options)
        expect(await collect(records(inChunks(xml, size), template, options))).toEqual(expected)
        const settings = readSettings(options)
        const compiled = compileForRecords(template, settings)
        const job = {
          inputs: onlyInput(new OpenSource(inChunks(xml, size))),
          template: compiled,
          settings,
          workers: workersOf(size, 2, tally),
        }
        let text = ''
        for await (const piece of textOfJob(job, jsonFormat(compiled, '', '\n'))) text += Buffer.from(piece)
        expect(text).toBe(expected.map((item) => `${JSON.stringify(item)}\n`).join(''))
        tally.found += expected.filter(({ any }) => any).length
      },
    ),
    runs(3),
  )
  expect(tally.found).toBeGreaterThan(100)
  expect(tally.proved).toBeGreaterThan(20)
})

test('an index does not evaluate what could fail behind a condition that guards it', () => {
  const xml = '<r><c k="1">&lt;a>1&lt;/a></c><c k="2">&lt;broken</c><o k="1"/><o k="1"/><o k="1"/></r>'
  const join = 'count(//c[@k = current()/@k and parse-xml(.)/a = current()/@k])'
  expect(transformSync(xml, ['r/o', join])).toEqual([1, 1, 1])
})

test('a header that comes after it was indexed is still refused', async () => {
  const xml = '<r><c k="1"/><o k="1"/><o k="1"/><o k="1"/><c k="1"/><o k="1"/></r>'
  await expect(collect(records(xml, ['r/o', 'count(../c[@k = current()/@k])']))).rejects.toThrow('comes after a record')
})

test('a * in the path of records is named as the reason that a header is refused', async () => {
  await expect(async () => collect(records('<r><unit/><a/></r>', ['r/*', '../unit']))).rejects.toThrow(
    'the * that ends the path of records',
  )
})
