import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runJob } from '../../src/engine/job.js'
import { inferTemplate } from '../../src/explore/infer.js'
import { beginSurvey, outlinesOf, pathTo } from '../../src/explore/outline.js'
import { Review } from '../../src/explore/review.js'
import { explain, field, first, keyed, toJsonSync, transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { compileTemplate } from '../../src/template/compile.js'
import { readOptions, wellFormedDocument } from '../support/documents.js'
import { inChunks, outcomeOf } from '../support/helpers.js'
import { standardXPath, template } from '../support/templates.js'

const shop = `<s:shop xmlns:s="urn:shop"><s:stock>
  <item Id="1" at="2020-05-01"><title>Cup &nbsp;</title><zip>0150</zip><kg>1,5</kg><part>a</part><part>b</part><line1/></item>
  <item Id="2"><title>Pot</title><ean>12345678901234567890</ean><lat>42.438878000000003</lat><box><size>2</size></box></item>
</s:stock></s:shop>`

function outlinesIn(xml, options) {
  const survey = beginSurvey(readSettings(options))
  survey.feed(xml, true)
  return outlinesOf(survey)
}

test.each([
  ['name(titel)', 'NO_MATCH', 'name(title)'],
  ['concat(@id, Zip)', 'NO_MATCH', 'concat(@Id, zip)'],
  ['@zip', 'NO_MATCH', 'zip'],
  ['s:zip', 'NO_MATCH', 'zip'],
  ['size', 'NO_MATCH', 'box/size'],
  ['/shop/stock/item[1]/@Id', 'NO_MATCH', '/s:shop/s:stock/item[1]/@Id'],
  ['count(../item[Id = 2])', 'NO_MATCH', 'count(../item[@Id = 2])'],
  ['colour', 'NO_MATCH', undefined, '<item> has @Id, @at, title'],
  ['colour | shade', 'NO_MATCH'],
  ['count(//part)', 'ABSOLUTE_IN_ITEM', 'count(.//part)'],
  ['upper-case(part)', 'MANY_MATCHES', undefined, '2 nodes'],
  ['kg * 2', 'NOT_A_NUMBER', undefined, '"1,5"'],
  ['@at > "2015-01-01"', 'NOT_A_NUMBER', undefined, 'compare()'],
  ['number(zip)', 'LOST_DIGITS', undefined, '"0150"'],
  ['number(ean)', 'LOST_DIGITS'],
  ['title', 'UNKNOWN_ENTITY', undefined, '"&nbsp;"'],
])('%s has the finding %s', async (expression, code, suggestion, words = '') =>
  expect(await explain(shop, ['//item', { v: expression }])).toEqual([
    { code, path: '[].v', message: expect.stringContaining(words), suggestion },
  ]),
)

test.each([
  ['part[1]'],
  [first('part')],
  ['string-join(part, ",")'],
  ['boolean(colour) or line2'],
  ['coalesce(s:zip, zip)'],
  ['zip | colour'],
  ['part[@colour = "red"]'],
  ['number(kg) = number(kg)'],
  ['number(lat)'],
  ['number(substring(@at, 6, 2))'],
  ['count(//s:stock)'],
  [field('colour', { default: 'none' })],
  [keyed('.', '@Id', 'name()')],
])('%j has none', async (item) => expect(await explain(shop, ['//item', item])).toEqual([]))

test('findings come in the order of the template, and nothing is told of what is inside an empty list', async () => {
  const each = {
    a: ['//Item', 'nothing'],
    b: ['//item', { z: field('zip', { required: true }), k: field('kilos', { required: true }) }],
  }
  expect((await explain(shop, each)).map(({ code, path }) => `${code} ${path}`)).toEqual([
    'NO_MATCH a',
    'VALUE_REQUIRED b[1].z',
    'NO_MATCH b[].k',
  ])
  expect(
    await explain(inChunks(`<r>${'<i/>'.repeat(150)}<i>1</i></r>`, 9), ['r/i', field('.', { required: true })]),
  ).toHaveLength(100)
})

test('a wrong namespace names the right one', async () =>
  expect(await explain(shop, 'name(a:shop)', { namespaces: { a: 'urn:old', b: 'urn:shop' } })).toEqual([
    { code: 'NO_MATCH', path: '', message: expect.stringContaining('"urn:shop"'), suggestion: 'name(b:shop)' },
  ]))

test('names and examples are cut short, and hold no control character', async () => {
  const [{ message }] = await explain(`<r>\x9B2J\u202E${'x'.repeat(500)}</r>`, 'number(r)')
  expect(message).toMatch(/^"\\u009b2J\\u202ex{50,60}\.\.\."/)
})

test('probes change no result, and every expression can be probed', () => {
  const settings = readSettings(undefined)
  fc.assert(
    fc.property(wellFormedDocument, template, (xml, each) => {
      const compiled = compileTemplate(each, settings)
      const { program, activeProbes } = new Review(compiled, settings, { sampleBytes: 0 })
      expect(program.length > compiled.program.length).toBe(activeProbes.mask !== '')
      expect(outcomeOf(() => compiled.read(runJob({ program, settings, activeProbes }, xml)))).toEqual(
        outcomeOf(() => transformSync(xml, each)),
      )
    }),
  )
})

test('every suggestion matches its input', async () => {
  let suggestions = 0
  const path = standardXPath.path.filter((each) => !/[|(]/.test(each))
  await fc.assert(
    fc.asyncProperty(wellFormedDocument, path, readOptions, async (xml, each, options) => {
      for (const { suggestion, message } of await explain(xml, [each], options)) {
        // A predicate that is corrected may still be false.
        if (!suggestion || !message.startsWith(`"${each}"`)) continue
        suggestions++
        expect(transformSync(xml, [suggestion], options)).not.toEqual([])
      }
    }),
  )
  expect(suggestions).toBeGreaterThan(20)
})

test('no inferred template has a finding on its own sample', async () => {
  await fc.assert(
    fc.asyncProperty(
      wellFormedDocument,
      fc.constantFrom({}, { namespaces: 'ignore' }, { strict: true }),
      async (xml, options) => {
        const findings = await explain(
          xml,
          inferTemplate(outlinesIn(xml, options)[0], {
            typing: 'numbers',
            namespaces: readSettings(options).namespaces,
          }),
          options,
        )
        // CDATA does not make the white space beside it count, so prose of only that may truly be joined.
        expect(findings.filter(({ code }) => code !== 'JOINED_TEXT' || !xml.includes('CDATA'))).toEqual([])
      },
    ),
  )
})

test('an outline counts what a tree has, with either scanner', () => {
  function tally(nodes, above, counts) {
    for (const { name, attributes, children } of nodes.filter((node) => node.name)) {
      const own = Object.keys(attributes).filter((key) => !key.startsWith('xmlns'))
      for (const path of [above + name, ...own.map((key) => `${above}${name}/@${key}`)])
        counts.set(path, (counts.get(path) ?? 0) + 1)
      tally(children, `${above}${name}/`, counts)
    }
    return counts
  }
  fc.assert(
    fc.property(wellFormedDocument, (xml) => {
      const [fast, slow] = [{}, { strict: true }].map((options) =>
        outlinesIn(xml, options)
          .slice(1)
          .map(({ parent, children, ...rest }) => rest),
      )
      expect(fast).toEqual(slow)
      expect(
        outlinesIn(xml)
          .slice(1)
          .map((each) => [pathTo(each), each.count]),
      ).toEqual([...tally(toJsonSync(xml, { ordered: true }), '', new Map())])
    }),
  )
})

test('one changed name in a right path gets the original back', async () => {
  const xml = `<inv:Invoice xmlns:inv="u" xmlns:cac="v" currency="EUR"><cac:Supplier><Party code="1"><LegalName>A</LegalName></Party></cac:Supplier>
    <cac:Line number="1"><Quantity unit="kg">2</Quantity><cac:Item><Description>B</Description></cac:Item></cac:Line></inv:Invoice>`
  const paths = outlinesIn(xml).slice(1).map(pathTo)
  const changes = [
    (step) => step.toUpperCase(),
    (step) => step.slice(0, -1),
    (step) => step.replace(/(.)(.)$/, '$2$1'),
    (step) => `${step}s`,
    (step) => (step.includes(':') ? step.replace(/.*:/, '') : step.replace(/^@?/, '$&cac:')),
    (step) => step.replace(/^(@?)(.*:)?/, '$1cbc:'),
    (step, isLast) => (step[0] === '@' ? step.slice(1) : isLast ? `@${step}` : `x${step}`),
  ]
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...paths), fc.nat(), fc.constantFrom(...changes), async (path, at, change) => {
      const steps = path.split('/')
      const index = at % steps.length
      const wrong = steps.with(index, change(steps[index], index === steps.length - 1)).join('/')
      expect(await explain(xml, { v: wrong })).toMatchObject([{ code: 'NO_MATCH', suggestion: path }])
    }),
  )
})
