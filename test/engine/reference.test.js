import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse, prettyPrintSync, toJsonSync, transformSync } from '../../src/index.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { outcomeOf } from '../support/helpers.js'
import { plainPrettyPrint, plainToJson, plainTransform } from '../support/reference.js'
import { template } from '../support/templates.js'

function expectSame(fast, plain) {
  expect(outcomeOf(fast)).toEqual(outcomeOf(plain))
}

test('transform equals its reference implementation', () => {
  let withText = 0
  fc.assert(
    fc.property(
      anyDocument,
      fc.array(template, { minLength: 10, maxLength: 10 }),
      readOptions,
      (xml, templates, options) => {
        for (const each of templates) {
          const fast = outcomeOf(() => transformSync(xml, each, options))
          expect(fast).toEqual(outcomeOf(() => plainTransform(xml, each, options)))
          if (/two words|📦|www|a>b|2\.5|-3|<b>/.test(JSON.stringify(fast.value))) withText++
        }
      },
    ),
  )
  // Templates that found nothing would be equal for no good reason.
  expect(withText).toBeGreaterThan(50)
})

test('generated builders equal the interpreted ones', () => {
  fc.assert(
    fc.property(anyDocument, template, (xml, each) => {
      // Enough values to have code generated for the template.
      const large = xml.replace(/<\/a>$/, `</a><a>${'<n/>'.repeat(4100)}</a>`)
      const light = { each: ['/a[1]', each], many: ['/a/n', '1'] }
      fc.pre(!JSON.stringify(each).match(/\/\/|following|preceding/))
      expectSame(
        () => transformSync(large, light),
        () => plainTransform(large, light),
      )
    }),
    { numRuns: 60 },
  )
})

test('an open document answers as transform does', () => {
  fc.assert(
    fc.property(anyDocument, template, readOptions, (xml, each, options) =>
      expectSame(
        () => transformSync(xml, each, options),
        () => parse(xml, options).transform(each),
      ),
    ),
  )
})

test('toJson and prettyPrint equal their reference implementations', () => {
  fc.assert(
    fc.property(anyDocument, readOptions, (xml, options) => {
      expectSame(
        () => toJsonSync(xml, options),
        () => plainToJson(xml, options),
      )
      expectSame(
        () => prettyPrintSync(xml, options),
        () => plainPrettyPrint(xml, options),
      )
    }),
  )
})

test('UTF-8 is judged as TextDecoder judges it, wherever the bytes fall', () => {
  const edge = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc0,
    0xc2,
    0xdf,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  )
  const filler = fc
    .tuple(fc.constantFrom('x', 'é', '€', '📦'), fc.nat(150))
    .map(([text, count]) => Buffer.from(text.repeat(count)))
  fc.assert(
    fc.property(filler, fc.array(edge, { maxLength: 4 }), filler, fc.boolean(), (before, bytes, after, strict) => {
      const xml = Buffer.concat([Buffer.from('<a>'), before, Buffer.from(bytes), after, Buffer.from('</a>')])
      const fast = outcomeOf(() => transformSync(xml, 'a', { strict }))
      expect(fast).toEqual(outcomeOf(() => plainTransform(xml, 'a', { strict })))
      const text = xml.toString().slice(3, -4)
      // Under strict, these are an error of their own, and an earlier one.
      fc.pre(!(strict && /[\uFFFE\uFFFF]/.test(text)))
      expect(fast.error?.code === 'XML_ENCODING').toBe(!Buffer.from(xml.toString()).equals(xml))
      if (!fast.error) expect(fast.value).toBe(text)
    }),
    { numRuns: 3000 },
  )
})

test('text of every script survives the way in and the way out', () => {
  const run = fc.tuple(
    fc.constantFrom('a', '~', '\x80', 'я', '\u07FF', '\u0800', '語', '\uFFFF', '📦', '\uD83D', '\uDC00'),
    fc.constantFrom(1, 1, 2, 7, 40),
  )
  fc.assert(
    fc.property(fc.array(run, { maxLength: 80, size: 'max' }), (runs) => {
      const text = runs.map(([character, count]) => character.repeat(count)).join('')
      const xml = `<r><a>${text}</a><a>я</a></r>`
      for (const input of [xml, Buffer.from(xml)])
        expect(transformSync(input, ['r/a'])).toEqual([text.toWellFormed(), 'я'])
    }),
  )
})

test('numbers round exactly as JavaScript rounds them', () => {
  const digits = (most) =>
    fc.array(fc.constantFrom(...'0123456789059'), { maxLength: most, size: 'max' }).map((each) => each.join(''))
  const decimal = fc.oneof(
    fc
      .tuple(
        fc.constantFrom('', '-', '+'),
        digits(12),
        digits(19),
        fc.option(fc.integer({ min: -30, max: 30 }), { freq: 2 }),
      )
      .map(
        ([sign, whole, fraction, exponent]) =>
          `${sign}${whole || '0'}.${fraction}${exponent === null ? '' : `e${exponent}`}`,
      ),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    // Exactly between two doubles, and a hair to either side.
    fc
      .tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.constantFrom('.5', '.499', '.501'))
      .map((parts) => parts.join('')),
  )
  fc.assert(
    fc.property(fc.array(decimal, { minLength: 40, maxLength: 40 }), (texts) => {
      const xml = `<r>${texts.map((text) => `<v>${text}</v>`).join('')}</r>`
      const each = ['r/v', { value: 'number(.)', text: 'string(number(.))', whole: 'string(round(.))' }]
      const items = transformSync(xml, each)
      expect(items.map(({ value }) => value)).toEqual(texts.map(Number))
      expect(items).toEqual(plainTransform(xml, each))
    }),
  )
})

test('letter case in the engine equals letter case in JavaScript', () => {
  const each = Object.fromEntries(
    ['lower', 'upper', 'title', 'camel', 'snake'].map((kind) => [kind, `${kind}-case($s)`]),
  )
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."aZbQ09 '-_@[`{/") }), (s) =>
      expectSame(
        () => transformSync('<a/>', each, { variables: { s } }),
        () => plainTransform('<a/>', each, { variables: { s } }),
      ),
    ),
  )
})

test('a template with more patterns or states than projection allows is still answered in full', () => {
  const names = [...'abcdefghijklm']
  const each = Object.fromEntries(names.map((name) => [name, `count(//${name}//z)`]))
  const nest = (rest) =>
    rest.length === 0 ? '<z/>' : `<${rest[0]}>${nest(rest.slice(1))}</${rest[0]}>${nest(rest.slice(1))}`
  expect(transformSync(`<r>${nest(names)}</r>`, each)).toEqual(Object.fromEntries(names.map((name) => [name, 4096])))
  const union = Array.from({ length: 100 }, (_, index) => `r/n${index}`).join(' | ')
  expect(transformSync('<r><n3>x</n3><m/><n99>y</n99></r>', [union])).toEqual(['x', 'y'])
})
