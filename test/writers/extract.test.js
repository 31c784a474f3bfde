import fc from 'fast-check'
import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { extract } from '../../src/writers/extract.js'
import { wellFormedDocument } from '../support/documents.js'
import { inChunks } from '../support/helpers.js'
import { workersOf } from '../support/workers.js'

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

async function documentsOf(source, path, maxRecords, workers, options) {
  const settings = readSettings(options)
  const job = {
    inputs: onlyInput(new OpenSource(source)),
    template: compileForRecords([path, 'outer-xml()'], settings),
    settings,
    workers,
  }
  const documents = []
  for await (const [index, text] of extract(job, maxRecords)) documents[index] = (documents[index] ?? '') + text
  return documents
}

test.each([
  [
    'ancestors with equal tags stay apart',
    '<r><g><e/></g><g><x/></g><g><e/><e/></g></r>',
    '//e',
    '<r>\n<g>\n<e/>\n</g>\n<g>\n<e/>\n<e/>\n</g>\n</r>\n',
  ],
  [
    'a record in a record is written once',
    '<r><e>\n <e> </e><!--c-->\n</e></r>',
    '//e',
    '<r>\n<e>\n <e> </e><!--c-->\n</e>\n</r>\n',
  ],
  ['the root', '<r><![CDATA[<]]></r>', 'r', '<r><![CDATA[<]]></r>\n'],
  [
    'what a DTD gives is written out',
    '<!DOCTYPE r [<!ENTITY t "é"><!ATTLIST r k CDATA "1">]><r><e>&t; & co</e></r>',
    'r/e',
    '<r k="1">\n<e>é &amp; co</e>\n</r>\n',
  ],
])('%s', async (_, xml, path, expected) => expect(await documentsOf(xml, path)).toEqual([DECLARATION + expected]))

test('what would not be one well-formed document is refused', async () => {
  await expect(documentsOf('<r><e>&nbsp;</e></r>', '//e')).rejects.toThrow('an entity is not declared')
  await expect(documentsOf('<r k="&x;"><e/></r>', '//e')).rejects.toThrow('an entity is not declared')
  await expect(documentsOf('<r><e/></r><r><e/></r>', '//e')).rejects.toThrow('more than one root element')
  expect(await documentsOf('<r><e/></r><r><e/></r>', '//e', 5)).toHaveLength(2)
})

test('the documents hold the records and their ancestors, on any number of threads', async () => {
  const tally = { proved: 0 }
  const repeated = fc.tuple(wellFormedDocument, fc.integer({ min: 1, max: 6 })).map(([xml, times]) => {
    const at = xml.indexOf('<a xmlns:p')
    return `${xml.slice(0, at)}<top>${xml.slice(at).repeat(times)}</top>`
  })
  const step = fc.constantFrom('b', 'b[@k]', 'c[b]', '*[@j]', 'p:a')
  const sizes = fc.tuple(fc.constantFrom(1, 3, Infinity), fc.integer({ min: 16, max: 200 }))
  await fc.assert(
    fc.asyncProperty(repeated, step, sizes, async (xml, last, [most, piece]) => {
      const documents = await documentsOf(xml, `//${last}`, most)
      expect(
        await documentsOf(inChunks(Buffer.from(xml), piece), `//${last}`, most, workersOf(piece, 2, tally)),
      ).toEqual(documents)
      const outermost = (test) => `//${test}[not(ancestor::${test})]`
      const item = { markup: 'serialize()', above: ['ancestor::*', { name: 'name()', values: ['@*'] }] }
      const recordsIn = (text) => transformSync(text, [outermost(last), item], { whitespace: 'preserve', strict: true })
      const expected = recordsIn(xml)
      expect(documents.flatMap(recordsIn)).toEqual(expected)
      expect(documents).toHaveLength(Math.ceil(expected.length / Math.min(most, 1e9)))
      const ancestors = `count(${outermost(last)}/ancestor::*)`
      if (most === Infinity && documents[0])
        expect(transformSync(documents[0], ancestors)).toBe(transformSync(xml, ancestors))
    }),
  )
  expect(tally.proved).toBeGreaterThan(0)
})
