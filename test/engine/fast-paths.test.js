// The fast paths that only long or odd input reaches, against their reference implementations.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { allAtOnce } from '../../src/base/steps.js'
import { runJob } from '../../src/engine/job.js'
import { toJsonSync, transformSync } from '../../src/index.js'
import { readByLayouts } from '../../src/json/read-by-layouts.js'
import { jsonJob } from '../../src/operations/to-json.js'
import { readOptions } from '../support/documents.js'
import { outcomeOf } from '../support/helpers.js'
import { plainToJson, plainTransform } from '../support/reference.js'

const pick = fc.constantFrom
const several = (part, maxLength) => fc.array(part, { maxLength, size: 'max' }).map((parts) => parts.join(''))
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')

test('taking turns with the slow-path sink reads what that reads alone', () => {
  const sound = pick(
    '<b k="1" j="é">x &amp; ]] &#233;</b>',
    `<c>${'é '.repeat(400)}</c>`,
    '\n ',
    ' ',
    '<!--&e;]]>-->',
    '<é é=""/>',
    '&e;',
    '&t;',
    '<b k="&t;"/>',
    '<![CDATA[&u;]]>',
  )
  const slowPathTrigger = pick(
    ']]>',
    '&',
    '&u;',
    '&#1;',
    '&#55357;&#56832;',
    '<b k="<"/>',
    '<b k="" k=""/>',
    '<a×/>',
    '<b ×=""/>',
    '<!-- -- -->',
    '\x01',
    '</a><a>',
  )
  const prolog = pick('', '<?xml version="1.0"?>', '<!DOCTYPE a [<!ENTITY e "<b/> "><!ENTITY t " ">]>')
  const xml = fc.tuple(prolog, several(sound, 25), fc.oneof(pick(''), slowPathTrigger), several(sound, 10))
  const options = fc.record({ strict: fc.boolean(), entities: pick(undefined, Object.freeze({ e: 'E', t: 'T' })) })
  let accepted = 0
  fc.assert(
    fc.property(xml, options, ([start, ...content], reading) => {
      const text = `${start}<a>${content.join('')}</a>`
      const template = ['a/b | a/text()', 'outer-xml()']
      const fast = outcomeOf(() => [transformSync(text, template, reading), toJsonSync(text, reading)])
      expect(fast).toEqual(outcomeOf(() => [plainTransform(text, template, reading), plainToJson(text, reading)]))
      accepted += Boolean(fast.value && reading.strict)
    }),
  )
  expect(accepted).toBeGreaterThan(10)
})

test('toJson without a tree, and by layouts, gives the same keys in the same order', () => {
  const name = pick('a', 'b', 'c', '_text', '__proto__', 'constructor')
  const leaf = pick(' ', ' ', '\n', 'x', '<![CDATA[y]]>', '<![CDATA[y]]>', '<![CDATA[]]>', '<!---->', '&u;', '<b/>')
  const attributes = pick(
    '',
    '',
    ' a="1" b="\t" a="2"',
    ' __proto__=""',
    ' xml:space="preserve"',
    ' xml:space="default"',
  )
  const element = (inner) =>
    fc.tuple(name, attributes, several(inner, 7)).map(([tag, pairs, content]) => `<${tag}${pairs}>${content}</${tag}>`)
  const wide = fc
    .nat(70)
    .map((count) => repeat(2 * count, (index) => `<w${index % count}>${index}</w${index % count}>`))
  const inner = fc.oneof({ weight: 2, arbitrary: leaf }, element(leaf))
  const xml = element(fc.oneof({ weight: 3, arbitrary: inner }, { weight: 3, arbitrary: element(inner) }, wide))
  fc.assert(
    fc.property(xml, readOptions, (text, options) => {
      const fast = () => JSON.stringify(allAtOnce(readByLayouts(runJob(jsonJob(options)[0], text))))
      expect(outcomeOf(fast)).toEqual(outcomeOf(() => JSON.stringify(plainToJson(text, options))))
    }),
    { numRuns: 2000 },
  )
})

test('more names and layouts than are kept, and text across segments, change nothing', () => {
  const textOf = (index) => `${index}`.repeat(index === 7 ? 300_000 : 3)
  const xml = `<r>${repeat(20_000, (index) => `<i><n${index}>${textOf(index)}</n${index}><__proto__>p</__proto__></i>`)}</r>`
  const expected = `{"r":{"i":[${repeat(20_000, (index) => `,{"n${index}":"${textOf(index)}","__proto__":"p"}`).slice(1)}]}}`
  for (let round = 0; round < 2; round++) expect(JSON.stringify(toJsonSync(xml)) === expected).toBe(true)
  const last = toJsonSync(`<r>${'<i><__proto__>p</__proto__></i>'.repeat(30_000)}</r>`).r.i.at(-1)
  expect(Object.entries(last)).toEqual([['__proto__', 'p']])
})

test('the engine decodes UTF-16 as TextDecoder does', () => {
  const units = several(pick('a'.repeat(20), 'é', '中', '📦', '\uD83D', '\uDCE6'), 12)
  fc.assert(
    fc.property(units, fc.boolean(), fc.boolean(), (text, isBigEndian, replaceInvalid) => {
      const little = Buffer.from(`\uFEFF<a>${text}</a>`, 'utf16le')
      const decoded = new TextDecoder('utf-16le').decode(little).slice(3, -4)
      const { value, error } = outcomeOf(() =>
        transformSync(isBigEndian ? little.swap16() : little, 'a', { replaceInvalid }),
      )
      const column = 4 + [...decoded].indexOf('\uFFFD')
      if (replaceInvalid || text.isWellFormed()) expect(value).toBe(decoded)
      else expect(error).toMatchObject({ code: 'XML_ENCODING', column })
    }),
  )
})

test('a table of entities that is not frozen is read anew', () => {
  const entities = { e: 'one' }
  transformSync('<a>&e;</a>', 'a', { entities })
  entities.e = 'two'
  expect(transformSync('<a>&e;</a>', 'a', { entities })).toBe('two')
})
