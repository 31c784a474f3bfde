import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Instruction, Purpose } from '../../src/base/abi.js'
import { withSharedEngine } from '../../src/engine/job.js'
import { OpenDocument } from '../../src/engine/open-document.js'
import { instruction } from '../../src/engine/program.js'
import { explain, parse, records, transform, transformSync } from '../../src/index.js'
import { readSettings } from '../../src/options/settings.js'
import { collect, inChunks, thrownBy } from '../support/helpers.js'
import { plainTransform } from '../support/reference.js'

const pick = fc.constantFrom
const cells = '<w><c>1</c><c>0</c><c>1</c><c>7</c></w>'
const lookup = ['//c', 'doc("s")/sst/si[current() + 1]']
const strings = (...texts) => ({ documents: { s: `<sst>${texts.map((text) => `<si>${text}</si>`).join('')}</sst>` } })

describe('doc()', () => {
  test('looks values up in a document, a stream, a worker and an open document', async () => {
    const [options, expected] = [strings('cup', 'pot'), ['pot', 'cup', 'pot', '']]
    expect(transformSync(cells, lookup, options)).toEqual(expected)
    expect(await transform(cells, lookup, { ...options, worker: true })).toEqual(expected)
    expect(await collect(records(inChunks(cells, 3), lookup, options))).toEqual(expected)
    expect(parse(cells, options).transform(lookup)).toEqual(expected)
    expect(parse(cells, strings('x')).transform(lookup, options)).toEqual(expected)
  })

  test('a later call sees its own document, even in bytes that were changed in place', () => {
    const s = Buffer.from(strings('a', 'b').documents.s)
    expect(transformSync(cells, lookup, { documents: { s } })).toEqual(['b', 'a', 'b', ''])
    s.write('z', s.indexOf('b'))
    expect(transformSync(cells, lookup, { documents: { s } })).toEqual(['z', 'a', 'z', ''])
    const spaced = { documents: { s: '<s> <i/> </s>' } }
    expect(transformSync('<a/>', 'count(doc("s")/s/node())', spaced)).toBe(1)
    expect(transformSync('<a/>', 'count(doc("s")/s/node())', { ...spaced, whitespace: 'preserve' })).toBe(3)
  })

  test('a large one does not cost the engine, until a call does without it', () => {
    const options = { documents: { s: `<s>${'<i/>'.repeat(1e6)}</s>` } }
    const engineAfter = (...call) => transformSync('<a/>', ...call) && withSharedEngine((engine) => engine)
    const first = engineAfter('count(doc("s")/s/i)', options)
    expect(first.memory.bytes.length).toBeGreaterThan(48 * 2 ** 20)
    expect(engineAfter('count(doc("s")/s/i)', options) === first).toBe(true)
    expect(engineAfter('count(a)') === first).toBe(false)
  })

  test('has its own encoding, DTD and namespaces', () => {
    const xml = '<?xml version="1.0" encoding="latin1"?><!DOCTYPE s [<!ENTITY e "é">]><s xmlns="u">&e;</s>'
    const options = { encoding: 'utf-8', namespaces: { n: 'u' }, documents: { s: Buffer.from(xml, 'latin1') } }
    expect(transformSync(Buffer.from('<a/>'), 'doc("s")/n:s', options)).toBe('é')
    expect(transformSync('<a/>', 'doc("s")/n:s', { ...options, dtd: false })).toBe('é')
  })

  test('a lost entity in it is a finding', async () => {
    const findings = await explain('<a/>', { v: 'doc("s")/s' }, { documents: { s: '<s>&nbsp;</s>' } })
    expect(findings.map(({ code }) => code)).toEqual(['UNKNOWN_ENTITY'])
  })

  test('a path that matches nothing in it is a finding, and a key that is absent is not', async () => {
    expect(await explain(cells, lookup, strings('cup'))).toEqual([])
    const found = async (template) =>
      (await explain(cells, template, strings('1'))).map(({ code, suggestion }) => [code, suggestion])
    expect(await found(['//c', 'doc("s")/sst/zzzz[current() + 1]'])).toEqual([['NO_MATCH', undefined]])
    expect(await found([`//c[. = doc('s')//Si]`])).toEqual([['NO_MATCH', `//c[. = doc('s')//si]`]])
    expect(await found(['//c', 'count(doc("s")//absent)'])).toEqual([])
  })

  test.each([
    ['doc("t")', strings(), 'TemplateError', /unknown document "t".*documents option/],
    ['doc("s.xml")', {}, 'TemplateError', /opens no file/],
    ['doc(a)', strings(), 'TemplateError', /a name in quotes/],
    ['doc("s")', { documents: { s: '<s>\n<i></s>' }, recover: true }, 'XmlError', /^doc\("s"\) cannot be read.*line 2/],
    ['doc("s")', { documents: { s: 7 } }, 'TypeError', /documents\.s must be XML/],
  ])('%s is refused with %j', (path, options, name, message) => {
    expect(thrownBy(() => transformSync('<a/>', path, options))).toMatchObject({
      name,
      message: expect.stringMatching(message),
    })
    expect(transformSync(cells, lookup, strings('a'))).toEqual(['', 'a', '', ''])
  })

  test('selects by it, but hands out none of its nodes', () => {
    const document = parse(cells, strings('0'))
    expect(document.selectAll('//c[. = doc("s")//si]')).toHaveLength(1)
    expect(() => document.select('doc("s")//si')).toThrow(/nodes of doc\(\) cannot be selected/)
  })

  test('its indexes equal the reference implementation, over records and over calls', async () => {
    const key = pick('1', '2', '3', '', 'x')
    const many = (inner) => fc.array(inner, { maxLength: 6, size: 'max' }).map((all) => all.join(''))
    const leaf = fc.tuple(key, key).map(([k, text]) => `<b k="${k}">${text}</b>`)
    const document = many(
      fc.oneof(
        leaf,
        many(leaf).map((inner) => `<g k="2">${inner}</g>`),
      ),
    ).map((all) => `<r>${all}</r>`)
    const path = fc
      .tuple(
        pick('doc("s")', 'doc("t")', '(doc("s") | doc("t"))'),
        pick(
          '//b',
          '/r/b',
          '/r/*[@k = current()/@k]/b',
          '//g/following-sibling::b',
          '/r/*[@k = $v]/b',
          '//b/parent::*',
        ),
        pick('', '[@k = current()/@k]', '[current() + 1]', '[@k = $v]', '[. = /r/b]', '[. = doc("t")//b]'),
        pick('', '[1]', '[tokenize(.) = current()]', '[. != $v]'),
      )
      .map((parts) => parts.join(''))
    const call = fc.tuple(document, key)
    let found = 0
    await fc.assert(
      fc.asyncProperty(
        path,
        document,
        document,
        fc.array(call, { minLength: 3, maxLength: 3 }),
        async (path, s, t, calls) => {
          const each = ['//b', { all: [path, 'outer-xml()'], count: `count(${path})`, isIn: `. = ${path}` }]
          for (const [xml, v] of calls) {
            const options = { documents: { s, t }, variables: { v } }
            const expected = plainTransform(xml, each, options)
            expect(transformSync(xml, each, options)).toEqual(expected)
            expect(await collect(records(xml, each, options))).toEqual(expected)
            found += expected.filter(({ count }) => count > 0).length
          }
        },
      ),
      { numRuns: 2 * fc.readConfigureGlobal().numRuns },
    )
    expect(found).toBeGreaterThan(300)
  })
})

describe('tokenize()', () => {
  test.each([
    ['tokenize(a)', ' x \n y  z', ['x', 'y', 'z']],
    ['tokenize(a)', '  ', []],
    ['tokenize(a)', '<i>x</i> <i>y</i>', ['x', 'y']],
    ['tokenize(a, ";")', 'x;;é;', ['x', '', 'é', '']],
    ['tokenize(a, ";")', '', []],
    ['tokenize(a, "(,|and)\\s*", "i")', 'x, yAND z', ['x', 'y', 'z']],
    ['tokenize(a)[. > 1][last()]', '3 2 1', ['2']],
    ['distinct-values(tokenize(a))', 'x y x', ['x', 'y']],
  ])('%s of %j', async (path, text, parts) => {
    expect(transformSync(`<a>${text}</a>`, [path])).toEqual(parts)
    expect(await collect(records(`<r><a>${text}</a></r>`, ['r', [path]]))).toEqual([parts])
  })

  test('as one value it takes the first part, which is a finding', async () => {
    expect((await explain('<a>x y</a>', { v: 'tokenize(a)' })).map(({ code }) => code)).toEqual(['MANY_MATCHES'])
    expect(await explain('<a>x y</a>', { v: 'tokenize(a)[1]', n: 'count(tokenize(a))', l: ['tokenize(a)'] })).toEqual(
      [],
    )
  })

  test('an open document keeps only the parts that a selection hands out', () => {
    const open = new OpenDocument(`<r>${'<a c="w x y z"/>'.repeat(2000)}</r>`, readSettings())
    const program =
      instruction(Purpose.select) +
      instruction(Instruction.list, '//a[tokenize(@c) = "q"]') +
      instruction(Instruction.constant)
    const sizeAfter = (calls) => {
      for (let call = 0; call < calls; call++) open.select(open.top, program, open.settings, false)
      return open.checkOpen().engine.exports.memory.buffer.byteLength
    }
    expect(sizeAfter(5)).toBe(sizeAfter(50))
  })

  test('refuses a pattern that matches nothing at all, and an edit of a part', () => {
    expect(() => transformSync('<a/>', ['b', ['tokenize(., "x*")']])).toThrow(/matches the empty string/)
    const part = parse('<a>x y</a>').selectAll('tokenize(a)')[1]
    expect(part.text).toBe('y')
    expect(() => part.remove()).toThrow(/would not be saved/)
  })
})
