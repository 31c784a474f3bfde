import fc from 'fast-check'
import { expect, test } from 'vitest'
import { LargeFormat } from '../../src/documents/large-format.js'
import { formatJob, prettyPrintSync } from '../../src/operations/pretty-print.js'
import { Chunks } from '../../src/sources/chunks.js'
import { OpenSource } from '../../src/sources/source.js'
import { commentedDocument, damagedDocument, layoutOptions, savedDocument } from '../support/documents.js'
import { inChunks, outcomeOf } from '../support/helpers.js'

async function inParts(bytes, options, longSize, sizes) {
  const open = () => new OpenSource(inChunks(bytes, ...sizes))
  const large = new LargeFormat(formatJob(options), { open }, longSize)
  await large.learn([], new Chunks(open()))
  const parts = []
  for await (const part of large.parts()) parts.push(Buffer.from(part))
  return { text: Buffer.concat(parts).toString(), isFormatted: await large.isFormatted(), parts }
}

const long = fc.array(fc.constantFrom('é📦', 'word ', '&amp;', '&#233;', ']] >', ']]', '\r\n', '   '), {
  minLength: 90,
  maxLength: 200,
})
const withLongText = fc
  .tuple(savedDocument, long, fc.boolean())
  .map(([xml, text, isCdata]) => xml.replace('</', isCdata ? `<![CDATA[${text.join('')}]]></` : `${text.join('')}</`))

test('formatting in parts equals formatting whole, errors too', () =>
  fc.assert(
    fc.asyncProperty(
      fc.oneof(savedDocument, savedDocument, commentedDocument, commentedDocument, withLongText, damagedDocument),
      layoutOptions,
      fc.record({
        omit: fc.subarray(['comments', 'instructions', 'doctype']),
        whitespace: fc.constantFrom('auto', 'auto', 'drop', 'preserve'),
        strict: fc.boolean(),
      }),
      fc.nat(80),
      fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 }),
      async (xml, layout, reading, longSize, sizes) => {
        const [bytes, options] = [Buffer.from(xml), { ...layout, ...reading }]
        const whole = outcomeOf(() => prettyPrintSync(bytes, options))
        const { value, error } = await outcomeOf(() => inParts(bytes, options, longSize, sizes))
        expect({ value: value?.text, error }).toEqual(whole)
        if (error) return
        expect(value.isFormatted).toBe(value.text === xml)
        expect(
          (await inParts(Buffer.from(value.text), { ...options, strict: false }, longSize, sizes)).isFormatted,
        ).toBe(true)
      },
    ),
  ))

test('an entity that is written out stays before a long CDATA section', async () => {
  const section = `<![CDATA[${'x'.repeat(2000)}]]>`
  const xml = `<!DOCTYPE a [<!ENTITY t "1">]><a>&t;${section}</a>`
  expect((await inParts(Buffer.from(xml), { omit: ['doctype'] }, 100, [500])).text).toBe(`<a>1${section}</a>\n`)
})

test.each([
  ['elements', '<b>1</b>'.repeat(5000)],
  ['elements with late text', `${'<b>1</b>'.repeat(5000)}late`],
  ['comments on one line', '<b/><!--c--><!--d-->'.repeat(5000), { keepLineComments: true }],
  ['the children of a preserved element', '<b/>'.repeat(5000), { preserve: ['a'] }],
  ['one text', 'QUJD'.repeat(10_000)],
  ['one CDATA section', `<![CDATA[${'<b>'.repeat(10_000)}]]>`],
])('%s are not held', async (_, content, options = {}) => {
  const { parts, text } = await inParts(Buffer.from(`<a>${content}</a>`), options, 100, [500])
  expect(text).toBe(prettyPrintSync(`<a>${content}</a>`, options))
  expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(2000)
})
