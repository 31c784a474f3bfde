import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parse } from '../../src/index.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { anyExport } from '../support/exports.js'
import { outcomeOf } from '../support/helpers.js'

const pick = fc.constantFrom

const legacy = (label, bytes) => (xml) =>
  Buffer.from(`<?xml version="1.0" encoding="${label}"?>\r\n${xml.replace(/[^\0-\x7F]/gu, () => bytes)}`, 'latin1')

// The multi-byte characters end in bytes that look like "]" or "<".
const form = pick(
  (xml) => xml,
  (xml) => Buffer.from(xml),
  (xml) => Buffer.from(`\uFEFF${xml}`),
  (xml) => Buffer.from(`\uFEFF${xml}`, 'utf16le'),
  (xml) => Buffer.from(xml, 'utf16le').swap16(),
  (xml) => Buffer.from(xml.replaceAll('📦', '\xFF'), 'latin1'),
  legacy('ISO-8859-1', '\xE9'),
  legacy('US-ASCII', 'e'),
  legacy('KOI8-R', '\xC1'),
  legacy('Shift_JIS', '\x83]'),
  legacy('GBK', '\x81]'),
  legacy('Big5', '\xA4]'),
  legacy('EUC-KR', '\xB0\xA1'),
  legacy('ISO-2022-JP', '\x1B$B<"\x1B(Be'),
)

const laidOut = fc
  .array(
    pick(
      '<b/>',
      '<b>é</b>',
      '<c>\n    <b k="1"/>\n  </c>',
      '<!--c-->',
      '<b/> <!--c-->',
      '',
      '<c>\n  </c>',
      '<b/> <c/>',
    ),
  )
  .map((lines) => `<!--top-->\n<a>\n${lines.map((line) => `  ${line}\n`).join('')}</a>\n`)
const awkward = fc
  .array(
    pick(
      ']',
      ']]',
      '>',
      '&',
      'amp;',
      '&u;',
      '\r',
      '\n',
      '<b/>',
      '<b/>',
      '<![CDATA[é]>]]>',
      '<![CDATA[]]>',
      '<b k="1" k="2"/>',
      '<?p?>',
    ),
  )
  .map((parts) => `<a>${parts.join('')}</a>`)
const RULES = '<!DOCTYPE a [<!ATTLIST c xml:space CDATA "preserve" k NMTOKENS "1"><!-- \' ]> -->]>\n'
const document = fc.oneof(
  anyDocument,
  anyDocument,
  laidOut,
  laidOut.map((xml) => RULES + xml),
  awkward,
  anyExport,
)
const options = fc
  .tuple(readOptions, fc.boolean())
  .map(([some, replaceInvalid]) => ({ ...some, replaceInvalid, strict: false }))

const treeOf = (node) => [
  node.type,
  node.name,
  node.namespaceUri,
  node.attributes,
  node.type === 'element' ? node.childNodes.map(treeOf) : node.text,
]
const modelOf = (doc) => doc.selectAll('/node()').map(treeOf)

const ACTIONS = {
  text: (node, { text }) => Object.assign(node, { text }),
  rename: (node, { name }) => Object.assign(node, { name }),
  remove: (node) => node.remove(),
  setAttr: (node, { name, text }) => node.setAttr(name, text),
  removeAttr: (node, { name }) => node.removeAttr(name),
  insert: (node, { where, name, text }) => node.insert(where, name, { k: text }, text),
  insertXml: (node, { where, markup }) => node.insertXml(where, markup),
}

const edit = fc.record({
  action: pick(...Object.keys(ACTIONS), 'remove', 'insert'),
  node: fc.nat(),
  where: pick('before', 'after', 'first', 'last'),
  name: pick('b', 'c', 'k', 'j', 'p:k', 'é', '中', 'xml:space', 'xmlns:p'),
  text: pick('', ' ', '\n', 'x', ' a  b', 'preserve', '<&]]>"\'', 'é中€📦', 'a\r\nb\t'),
  markup: pick(
    '',
    ' ',
    'lt;',
    '>',
    '<c/>',
    '<b/><!--n-->',
    '\n<c> <b k="中"/>\n</c>\n',
    'é<b/> <c/>',
    '<![CDATA[中 é]]>',
    '<?p 中?>',
    '<b>',
    '</b><c',
    '<!x',
  ),
})

test('any document that is accepted comes back byte for byte, with the tree of a plain one', () => {
  let accepted = 0
  fc.assert(
    fc.property(document, form, options, (xml, toForm, reading) => {
      const input = toForm(xml)
      const plain = outcomeOf(() => modelOf(parse(input, reading)))
      // A lossless parse cannot recover, so its errors do not advise that.
      if (plain.error) plain.error.message = plain.error.message.replace('; recover: true repairs this', '')
      expect(outcomeOf(() => modelOf(parse(input, { ...reading, lossless: true })))).toEqual(plain)
      if (plain.error) return
      const doc = parse(input, { ...reading, lossless: true })
      // Asking for places opens all of the source.
      expect(doc.selectAll('//node() | //@*').every((node) => node.line > 0 && node.column > 0)).toBe(true)
      expect(Buffer.from(doc.toBytes()).equals(Buffer.from(input))).toBe(true)
      if (typeof input === 'string') expect(doc.toString()).toBe(input)
      accepted++
    }),
  )
  expect(accepted).toBeGreaterThan(100)
})

/** How many bytes of `before` are not in the start and end that it shares with `after`. */
function lostBytes(before, after) {
  let [start, end] = [0, 0]
  while (start < before.length && before[start] === after[start]) start++
  while (start + end < before.length && before.at(-1 - end) === after.at(-1 - end)) end++
  return before.length - start - end
}

test('after edits the saved bytes parse to the model, and a refusal changes nothing', () => {
  const tally = { done: 0, refused: 0 }
  fc.assert(
    fc.property(
      document,
      form,
      options,
      fc.array(edit, { minLength: 4, maxLength: 12 }),
      (xml, toForm, reading, edits) => {
        const { value: doc } = outcomeOf(() => parse(toForm(xml), { ...reading, lossless: true }))
        fc.pre(doc !== undefined)
        const seen = new Set()
        for (const step of edits) {
          for (const node of doc.selectAll('//node() | //@*')) seen.add(node)
          const node = [...seen][step.node % seen.size]
          const [bytes, model] = [doc.toBytes(), modelOf(doc)]
          try {
            ACTIONS[step.action](node, step)
          } catch (error) {
            expect(error.message).toMatch(
              /found|ends|DOCTYPE|cannot|can put nothing|needs an element|only|no name|already|would|never closed|expected|"]]>"/,
            )
            expect([doc.toBytes(), modelOf(doc)]).toEqual([bytes, model])
            tally.refused++
            continue
          }
          tally.done++
          expect(modelOf(parse(doc.toBytes(), reading))).toEqual(modelOf(doc))
          if (step.action === 'text' && (node.parent || node.type === 'element')) expect(node.text).toBe(step.text)
          // An insertion takes nothing away, but the end of an empty tag, in UTF-16 at most.
          if (step.action.startsWith('insert')) expect(lostBytes(bytes, doc.toBytes())).toBeLessThanOrEqual(6)
        }
      },
    ),
  )
  expect(Math.min(tally.done, tally.refused)).toBeGreaterThan(200)
})

test('the bytes outside the edited places stay the same', () => {
  const mark = (xml, text) => xml.replace(/<a\b[^>]*>/, (tag) => tag + text)
  const places = pick(
    ['<m>old</m >', (node) => Object.assign(node, { text: 'new' }), '<m>new</m >'],
    ["<m  k = 'old'\t/>", (node) => node.setAttr('k', 'new'), "<m  k = 'new'\t/>"],
    ['<m k="1" j="2"/>', (node) => node.removeAttr('k'), '<m j="2"/>'],
    ['<m>&#65;</m\n>', (node) => Object.assign(node, { name: 'other' }), '<other>&#65;</other\n>'],
    ['x<m><b/></m>y', (node) => node.remove(), 'xy'],
    ['x<m/>y', (node) => node.insertXml('after', '<n/>'), 'x<m/><n/>y'],
  )
  fc.assert(
    fc.property(document, form, options, places, (xml, toForm, reading, [before, change, after]) => {
      const { value: doc } = outcomeOf(() => parse(toForm(mark(xml, before)), { ...reading, lossless: true }))
      const node = doc?.select('//*[name() = "m"]')
      fc.pre(Boolean(node))
      change(node)
      expect(Buffer.from(doc.toBytes())).toEqual(Buffer.from(toForm(mark(xml, after))))
    }),
  )
})
