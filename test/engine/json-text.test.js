import fc from 'fast-check'
import { expect, test } from 'vitest'
import { jsonParts, wholeText } from '../../src/engine/document-text.js'
import { jsonJob, toJsonSync } from '../../src/operations/to-json.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { outcomeOf } from '../support/helpers.js'

function expectSameText(xml, options, indent, fileName) {
  const job = { ...jsonJob(options)[0], fileName }
  const ours = () =>
    Buffer.from(wholeText(job, Buffer.from(xml), jsonParts(job, indent, Boolean(fileName)))[0]).toString()
  function throughObjects() {
    const value = toJsonSync(Buffer.from(xml), options)
    const named = { file: fileName, ...(options.ordered || Object.hasOwn(value, 'file') ? { value } : value) }
    return `${JSON.stringify(fileName ? named : value, null, indent)}\n`
  }
  expect(outcomeOf(ours)).toEqual(outcomeOf(throughObjects))
}

test("the engine's JSON text is that of JSON.stringify", () => {
  const renamed = fc
    .tuple(
      anyDocument,
      fc.constantFrom('c', '_text', '__proto__', 'toJSON', 'p:1', 'p:01'),
      fc.constantFrom('a', 'file', 'q:0'),
    )
    .map(([xml, c, a]) => xml.replace(/(?<=<\/?)c\b/g, c).replace(/(?<=<\/?)a\b/g, a))
  const own = fc.record({ ordered: fc.boolean(), arrays: fc.constantFrom([], [], ['b'], ['*']) })
  fc.assert(
    fc.property(
      renamed,
      readOptions,
      own,
      fc.constantFrom(0, 2),
      fc.constantFrom('', 'é\\"\n.xml'),
      (xml, reading, options, indent, file) => expectSameText(xml, { ...reading, ...options }, indent, file),
    ),
  )
})

test('a text of many parts, with control characters', () =>
  expectSameText(`<a>${'<b>\x01&#x7f;\\\u2028</b><c k="é"/>'.repeat(30_000)}</a>`, {}, 2))
