// The fast path and its reference share a scanner and pugixml, so an independent implementation checks both.
import fc from 'fast-check'
import { XmlDocument } from 'libxml2-wasm'
import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'
import { damagedDocument, portableDocument, wellFormedDocument } from '../support/documents.js'
import { outcomeOf } from '../support/helpers.js'
import { standardXPath } from '../support/templates.js'

const namespaces = { p: 'urn:1', q: 'urn:2' }
// XML_PARSE_NOENT and XML_PARSE_DTDATTR: expand entities and apply attribute defaults.
const APPLY_DTD = 2 | 8

function withLibxml2(xml, use) {
  const document = XmlDocument.fromBuffer(Buffer.from(xml), { option: APPLY_DTD })
  try {
    return use(document)
  } finally {
    document.dispose()
  }
}

test('XPath gives what libxml2 gives', () => {
  fc.assert(
    fc.property(
      portableDocument,
      fc.array(standardXPath.expression, { minLength: 5, maxLength: 5 }),
      (xml, expressions) =>
        withLibxml2(xml, (document) => {
          for (const expression of expressions.map((each) => `string(${each})`)) {
            fc.pre(!/position|last/.test(expression.replace(/\[[^[\]]*\]/g, '')))
            const ours = transformSync(xml, ['/a/*', expression], { namespaces, whitespace: 'preserve' })
            expect(ours, expression).toEqual(document.find('/a/*').map((node) => node.eval(expression, namespaces)))
          }
        }),
    ),
  )
})

test('content is read as libxml2 reads it', () => {
  const facts = ['string(/*)', 'count(//*)', 'count(//@*)', 'string((//@*)[last()])', 'count(//comment())']
  fc.assert(
    fc.property(wellFormedDocument, (xml) =>
      withLibxml2(xml, (document) => {
        for (const fact of facts)
          expect(transformSync(xml, fact, { whitespace: 'preserve' }), fact).toBe(document.eval(fact))
      }),
    ),
  )
})

test('strict refuses what libxml2 refuses', () => {
  fc.assert(
    fc.property(damagedDocument, (xml) => {
      let refusal
      try {
        withLibxml2(xml, () => {})
      } catch (error) {
        refusal = error.message
      }
      // It also applies the rules of namespaces, takes "1." for a version, and stops at a NUL.
      fc.pre(
        !/amespace|QName|xmlns|xml:space|colon|version|URI/.test(refusal ?? '') &&
          !xml.includes('\0') &&
          !xml.includes('"1."'),
      )
      expect('error' in outcomeOf(() => transformSync(xml, '1', { strict: true })), refusal).toBe(refusal !== undefined)
    }),
  )
})
