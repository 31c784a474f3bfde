import fc from 'fast-check'
import { expect, test } from 'vitest'
import { eachTemplate } from '../../src/explore/each.js'
import { inferFrom } from '../../src/explore/paths.js'
import { transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { inChunks } from '../support/helpers.js'

const inputOf = (xml) => onlyInput(new OpenSource(inChunks(Buffer.from(xml), 40)))

async function itemsOf(xml, options, path = '/*/*') {
  return transformSync(xml, await eachTemplate(inputOf(xml), path, readSettings(options), 'text'), options)
}

test.each([
  ['<t><skipped/></t><t/>', [{ skipped: true }, { skipped: false }]],
  ['<t><a>1</a></t><t/>', [{ a: '1' }, { a: '' }]],
  ['<t><a>1</a></t><t><a/></t><t/>', [{ a: '1' }, { a: '' }, { a: null }]],
  ['<t a=""/><t/>', [{ a: '' }, { a: null }]],
  [
    '<t><s why="x"/></t><t><s/></t><t/>',
    [
      [true, 'x'],
      [true, ''],
      [false, ''],
    ].map(([is, why]) => ({ s: { '#present': is, why } })),
  ],
  [
    '<t>1<!---->2<x>3</x>\n</t><t><x>4</x> <y>5</y></t>',
    [
      { text: '12', x: '3', y: '' },
      { text: '', x: '4', y: '5' },
    ],
  ],
  [
    '<t>H<x>2</x>O</t><t><x>4</x></t>',
    [
      { text: 'H2O', x: '2' },
      { text: '', x: '4' },
    ],
  ],
  [
    '<add/><drop>1</drop>',
    [
      { '#name': 'add', text: '' },
      { '#name': 'drop', text: '1' },
    ],
  ],
  ['<t xml:space="preserve"> </t>', [{ 'xml:space': 'preserve', text: ' ' }]],
  ['<t a="1">&#32;</t>', [{ a: '1', text: ' ' }]],
])('%s', async (records, items) => expect(await itemsOf(`<r>${records}</r>`)).toEqual(items))

test('a bound prefix hides no element of another namespace, and doubles none', async () => {
  const xml = '<r xmlns="u:a" xmlns:p="u:a"><i><t>A</t><t xmlns="u:b">B</t><p:t>C</p:t></i></r>'
  expect(await itemsOf(xml, { namespaces: { '': 'u:a', p: 'u:a' } })).toEqual([{ t: ['A', 'B'], 'p:t': 'C' }])
})

test.each([
  [{}, { 'k:1': '0', 'a:b:c': '1', ':x': '2', 'y:': '3', 'n×': '4', c: '5' }],
  [{ namespaces: 'ignore' }, { 1: '0', 'b:c': '1', x: '2', 'y:': '3', 'n×': '4', c: '5' }],
])('a name that XPath cannot spell is a key all the same, with %j', async (options, item) => {
  const xml = '<r><i k:1="0"><a:b:c>1</a:b:c><:x>2</:x><y:>3</y:><n×>4</n×><c>5</c></i></r>'
  expect(await itemsOf(xml, options)).toEqual([item])
})

const pick = fc.constantFrom
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    name: pick('a', 'b', 'text', 'p:a'),
    attributes: fc.dictionary(pick('a', 'k', 'p:k'), pick('', ' ', '1', '01'), { maxKeys: 2 }),
    text: pick('', '', '', '1', 'x', '&#32;'),
    children: fc.oneof({ maxDepth: 2, depthSize: 'medium' }, fc.constant([]), fc.array(tie('tree'), { maxLength: 3 })),
  }),
}))

/** Records are the same if this is: the order of attributes, and of children of different names, is no value. */
function markupOf({ name, attributes, text, children }, layout) {
  const own = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`)
  const inner = children.toSorted((left, right) => left.name.localeCompare(right.name))
  return `<${name}${own.sort().join('')}>${text}${inner.map((child) => markupOf(child, layout) + layout).join('')}</${name}>`
}

/** `record` with one small change, so that the records of a document are nearly equal. */
function changed(record, seed) {
  const copy = JSON.parse(JSON.stringify(record))
  const all = [copy]
  for (const each of all) all.push(...each.children)
  const at = all[seed % all.length]
  const changes = [
    () => at.children.pop(),
    () => at.children.push({ name: 'c', attributes: {}, text: '', children: [] }),
    () => Object.assign(at, { text: at.text ? '' : '1' }),
    () => Object.assign(at, { attributes: {} }),
    () => Object.assign(at.attributes, { z: '' }),
    () => Object.assign(at, { name: 'c' }),
  ]
  changes[Math.floor(seed / 64) % changes.length]()
  return copy
}

test('two records that differ in a name or a value give different items, with --each and with infer', () =>
  fc.assert(
    fc.asyncProperty(
      tree,
      fc.array(fc.nat(1000), { minLength: 1, maxLength: 6 }),
      pick('', '\n '),
      pick({}, { namespaces: { '': 'u:x', p: 'u:p' } }),
      async (record, seeds, layout, options) => {
        const all = [record, ...seeds.map((seed) => changed(record, seed))]
        const distinct = new Set(all.map((each) => markupOf(each, ''))).size
        const countOf = (items) => new Set(items.map((item) => JSON.stringify(item))).size
        const inRoot = (wrap) => `<r xmlns:p="u:p">${all.map((each) => wrap(markupOf(each, layout))).join('')}</r>`
        expect(countOf(await itemsOf(inRoot(String), options))).toBe(distinct)
        const xml = inRoot((markup) => `<i>${markup}</i>`)
        const template = JSON.parse(await inferFrom(inputOf(xml), readSettings(options), undefined, 'numbers'))
        const items = transformSync(xml, template, options).r.i
        expect(
          new Set(items.map((item) => JSON.stringify(item, (_, value) => (Number.isNaN(value) ? 'NaN' : value)))).size,
        ).toBe(distinct)
      },
    ),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  ))
