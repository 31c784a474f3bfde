import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { LargeFormat } from '../../src/documents/large-format.js'
import { Review } from '../../src/explore/review.js'
import { explain, parse, prettyPrintSync, records, toJsonSync, transformSync } from '../../src/index.js'
import { formatJob } from '../../src/operations/pretty-print.js'
import { readSettings } from '../../src/options/settings.js'
import { runToEnd } from '../../src/reading/pipeline.js'
import { readRecords } from '../../src/reading/stream/records.js'
import { split } from '../../src/shards.js'
import { Chunks } from '../../src/sources/chunks.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { collect, inChunks, outcomeOf, thrownBy } from '../support/helpers.js'
import { workersOf } from '../support/workers.js'
import { workspace } from '../support/workspace.js'

const recover = { recover: true }
const latin1 = (text) => Buffer.from(text, 'latin1')
const minified = (xml) => prettyPrintSync(xml, { recover: true, minify: true })
const repairsIn = async (source, options) =>
  (await explain(source, ['/*', '1'], { ...recover, ...options })).find(({ code }) => code === 'REPAIRED')?.message

describe('the rules', () => {
  test.each([
    ['Oops <a/> cached', '<a/>'],
    ['\xEF\xBB\xBF\xEF\xBB\xBF<a/>', '<a/>'],
    ['\0<a/>\0\0', '<a/>'],
    ['\0\0\0<a>1</a>', '<a>1</a>'],
    ['<a/><![CDATA[<b>]]><c/>', '<a/><c/>'],
    ['<a/> 1 < 2', '<a/>'],
    ['<a/><', '<a/>'],
    ['<a/><!-- cach', '<a/>'],
    ['<a/></bo', '<a/>'],
    ['<!doctype html><a/></body>', '<a/>'],
    ['<a><b>1<br>2</b><c></a>', '<a><b>1<br>2</br></b><c/></a>'],
    ['<a>1</b>2</a>', '<a>12</a>'],
    ['<a>&am</b>p;</a>', '<a>&amp&#59;</a>'],
    ['<a>]]</b>></a>', '<a>]]&gt;</a>'],
    ['<a>I <3 a < b <</a>', '<a>I &lt;3 a &lt; b &lt;</a>'],
    ['<a><ann@a.example> <http://a.example></a>', '<a>&lt;ann@a.example> &lt;http://a.example></a>'],
    ['<a>if x<y then z=1</a>', '<a>if x&lt;y then z=1</a>'],
    ['<a>what <? <!x> </> </ a></a>', '<a>what &lt;? &lt;!x> &lt;/> &lt;/ a></a>'],
    ['<a><!DOCTYPE b><?xml v?></a>', '<a>&lt;!DOCTYPE b>&lt;?xml v?></a>'],
    ['<a k=1 j = a/b&amp;c l=x/>', '<a k="1" j="a/b&amp;c" l="x"/>'],
    ['<a k j= l="1"m=\'<\' n=></a>', '<a k="" j="" l="1" m="<" n=""/>'],
    ['<a k=it\'s j=5"/>', '<a k="it\'s" j="5&quot;"/>'],
    ['<a\0b>1\0\xFF2</ab>', '<ab>1\uFFFD2</ab>'],
  ])('%j is read as %j, and is otherwise an error', async (broken, repaired) => {
    expect(minified(latin1(broken))).toBe(repaired)
    expect(toJsonSync(latin1(broken), recover)).toEqual(toJsonSync(repaired))
    expect(parse(latin1(broken), recover).toString()).toBe(parse(repaired).toString())
    expect(await repairsIn(inChunks(latin1(broken), 1))).toBe(await repairsIn(latin1(broken)))
    expect(thrownBy(() => toJsonSync(latin1(broken))).name).toBe('XmlError')
  })

  test.each([
    '<a><b>1',
    '<a>1 <3',
    '<a k=1',
    '<a k=1 j="></a>',
    '<a/><b',
    '<a/><br>',
    '<a><!-- </a>',
    '<a/><!-- <b/>',
    'only text',
  ])('%j stays an error', (xml) => expect(thrownBy(() => toJsonSync(xml, recover)).code).toBe('XML_MALFORMED'))

  test('a long comment that is cut off behind the root is an error if it may hide an element', async () => {
    const read = (text) =>
      outcomeOf(() => collect(records(inChunks(`<a>1</a><!--${text}${'x'.repeat(900)}`, 7), ['/a'], recover)))
    expect((await read('')).value).toEqual(['1'])
    expect((await read('<a>2</a>')).error.message).toContain('without "-->"')
  })

  test('the DTD applies to a repaired tag, and an entity is not repaired', () => {
    const doctype = '<!DOCTYPE a [<!ENTITY e "1"><!ENTITY f "<b>"><!ATTLIST a j CDATA "2">]>'
    expect(transformSync(`${doctype}<a k=&e;/>`, 'concat(a/@k, a/@j)', recover)).toBe('12')
    expect(() => toJsonSync(`${doctype}<a>&f;</a>`, recover)).toThrow('in the entity f')
  })

  test('limits.maxDepth applies to a repaired tag', () => {
    expect(thrownBy(() => toJsonSync('<a><b k></a>', { ...recover, limits: { maxDepth: 1 } })).code).toBe('XML_LIMIT')
  })

  test('very many open tags, stray tags and tags that fail late are read', () => {
    const count = 50_000
    const options = { ...recover, limits: { maxDepth: 2 * count } }
    expect(transformSync(`<a>${'<b></u>'.repeat(count)}</a>`, 'count(//b)', options)).toBe(count)
    const text = `<b${' x="<b y=z"'.repeat(count)},`
    expect(transformSync(`<a>${text}</a>`, 'a', options)).toBe(text)
  })
})

describe('the encoding', () => {
  const declared = '<?xml version="1.0" encoding="ISO-8859-1"?><a>\xE9</a>'

  test.each(['Warning: \xE9\n', '<br />\n<b>Notice</b>: x<br />', '<p>x</p>', '\0', '\0\0\0\n', '\xEF\xBB\xBFOops'])(
    'is named by a declaration behind %j',
    async (before) => {
      expect(transformSync(latin1(before + declared), '/a', recover)).toBe('é')
      expect(await collect(records(inChunks(latin1(before + declared), 1), ['/a'], recover))).toEqual(['é'])
    },
  )

  test('is not named by a declaration past 4 KB, in a section, or of a later document', () => {
    expect(transformSync(latin1('x'.repeat(4096) + declared), '/a', recover)).toBe('\uFFFD')
    const declaration = '<?xml version="1.0" encoding="ISO-8859-1"?>'
    for (const xml of [`<a><!--${declaration}-->é</a>`, `<a k='${declaration}'>é</a>`, `<a>é</a>${declaration}<b/>`])
      expect(transformSync(Buffer.from(xml), '/a', recover)).toBe('é')
  })

  test.each([
    ['utf-8', latin1('<a>1\xFF</a>')],
    ['shift_jis', latin1('<a>1\xFF</a>')],
    ['utf-16le', Buffer.from('<a>1\uD800</a>', 'utf16le')],
  ])('%s has its invalid bytes replaced and counted', async (encoding, bytes) => {
    expect(() => transformSync(bytes, 'a', { encoding })).toThrow('recover: true')
    expect(transformSync(bytes, 'a', { ...recover, encoding })).toBe('1\uFFFD')
    expect(await repairsIn(bytes, { encoding })).toBe('made 1 repair at line 1, column 5: read invalid bytes as U+FFFD')
    expect(await repairsIn(bytes, { encoding, replaceInvalid: true })).toBeUndefined()
  })

  test('UTF-16 without a mark is still detected', () => {
    const bytes = Buffer.from('<a>é</a>', 'utf16le')
    for (const each of [bytes, Buffer.from(bytes).swap16()]) expect(transformSync(each, 'a', recover)).toBe('é')
  })
})

describe('the option', () => {
  test('is named by an error that it would cure, where it can be used', () => {
    const messageOf = (xml, options) => thrownBy(() => parse(xml, options)).message
    for (const xml of ['x<a/>', '<a/>x', '<a></b></a>', '<a k=1/>', '<a><3</a>', '<a>\0</a>']) {
      expect(messageOf(xml)).toMatch(/; recover: true repairs this$/)
      for (const options of [{ strict: true }, { lossless: true }])
        expect(messageOf(xml, options)).not.toMatch('recover')
    }
    for (const xml of ['<a>', '{"error":1}', '']) expect(messageOf(xml)).not.toMatch('recover')
  })

  test('is refused with strict, lossless and shards', async () => {
    for (const other of ['strict', 'lossless'])
      expect(() => parse('<a/>', { ...recover, [other]: true })).toThrow(
        new TypeError(`recover cannot be used with ${other}`),
      )
    await expect(split(new Blob(['<a/>']), ['a'], recover)).rejects.toThrow('recover cannot be used with shards')
  })

  test('does not apply to inserted markup', () => {
    const root = parse('<a k=1/>', recover).select('a')
    expect(() => root.insertXml('last', '<b k=1/>')).toThrow('a quoted value')
  })
})

describe('properties', () => {
  const fault = fc.constantFrom(
    ...['<br>', '</u>', '</a>', '</b>', '<', ' <3', '<? ', '<c k=1 j>', '<c k="<"j=\'/>', '<b k=a"b/>', '<x,', 'Oops'],
    ...['\0', '\xFF', '\xC3', '\xEF\xBB\xBF', '&am</u>p;', '\r</u>\n', ' </u> '],
  )
  const brokenDocument = fc
    .tuple(anyDocument, fc.array(fc.tuple(fc.nat(), fault), { minLength: 1, maxLength: 4 }))
    .map(([xml, faults]) => {
      let text = Buffer.from(xml).toString('latin1')
      for (const [place, inserted] of faults) {
        const at = place % (text.length + 1)
        text = text.slice(0, at) + inserted + text.slice(at)
      }
      return latin1(text)
    })
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 3 })
  const template = ['/*', { xml: 'outer-xml()', text: '.' }]

  test('input that reads without it gives the same with it, and no finding', () =>
    fc.assert(
      fc.asyncProperty(fc.oneof(anyDocument, brokenDocument), readOptions, async (xml, given) => {
        const [bytes, options] = [Buffer.from(xml), { ...given, strict: false }]
        const read = (more) =>
          outcomeOf(() => [toJsonSync, prettyPrintSync].map((call) => call(bytes, { ...options, ...more })))
        fc.pre(!read().error)
        expect(read(recover)).toEqual(read())
        expect(await repairsIn(bytes, options)).toBeUndefined()
      }),
    ))

  test('any chunking gives the same records, finding and formatted text', () =>
    fc.assert(
      fc.asyncProperty(brokenDocument, sizes, async (bytes, chunks) => {
        // With a given encoding, the first 4 KB are not gathered into one chunk.
        const options = { ...recover, encoding: 'utf-8' }
        const whole = outcomeOf(() => transformSync(bytes, template, options))
        expect(await outcomeOf(() => collect(records(inChunks(bytes, ...chunks), template, options)))).toEqual(whole)
        if (whole.error) return
        expect(await repairsIn(inChunks(bytes, ...chunks), options)).toBe(await repairsIn(bytes, options))
        const open = () => new OpenSource(inChunks(bytes, ...chunks))
        const large = new LargeFormat(formatJob(options), { open }, chunks[0])
        await large.learn([], new Chunks(open()))
        const parts = []
        for await (const part of large.parts()) parts.push(Buffer.from(part))
        expect(Buffer.concat(parts).toString()).toBe(prettyPrintSync(bytes, options))
      }),
    ))

  test('formatted text reads without it, to the same values', () =>
    fc.assert(
      fc.property(brokenDocument, (bytes) => {
        fc.pre(!outcomeOf(() => toJsonSync(bytes, recover)).error)
        expect(toJsonSync(prettyPrintSync(bytes, recover))).toEqual(toJsonSync(bytes, recover))
      }),
    ))

  test('several threads give the records and the finding of one', async () => {
    async function read(xml, workers) {
      const settings = readSettings({ ...recover, encoding: 'utf-8' })
      const compiled = compileForRecords(['r/i'], settings)
      const observer = new Review(compiled, settings, { sampleBytes: 0, surveysAllFiles: false })
      const inputs = onlyInput(new OpenSource(inChunks(xml, 200)))
      const values = []
      async function* take(items) {
        for await (const _ of items) while (items.left > 0) yield values.push(items.take())
      }
      await runToEnd(readRecords({ inputs, template: compiled, settings, observer, workers }, undefined, take))
      return [values, observer.findings()]
    }
    const tally = { proved: 0 }
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(fc.nat(59), fault), { maxLength: 3 }), async (faults) => {
        const items = Array.from({ length: 60 }, (_, at) => `<i>${at}${new Map(faults).get(at) ?? ''}</i>\n`)
        const xml = latin1(`<r>${items.join('')}</r>`)
        expect(await outcomeOf(() => read(xml, workersOf(64, 2, tally)))).toEqual(
          await outcomeOf(() => read(xml, null)),
        )
      }),
    )
    expect(tally.proved).toBeGreaterThan(0)
  })
})

describe('the commands', () => {
  const files = { 'in/a.xml': '<r><i>1</i></r>', 'in/b.xml': '<r>\n<i>2</u></i></r>', 'in/c.xml': '<r><i k>3</i></r>x' }

  test.each([[['records', '["r/i"]']], [['get', 'r/i']], [['json']], [['format']], [['format', '--write']]])(
    '%j warns once of the repairs in a folder',
    async (command) => {
      const warning = 'made 3 repairs in 2 files, the first in in/b.xml at line 2, column 5: skipped </u>'
      expect(await workspace(files).xmlsift([...command, '--recover', 'in'])).toMatchObject({
        status: 0,
        stderr: `warning: ${warning}, since no such element is open\n`,
      })
    },
  )

  test.each(['json', 'format'])('%s warns of the repairs in a large file', async (command) => {
    const { xmlsift } = workspace({ 'a.xml': `<r k>${`<i>${'x'.repeat(1000)}</i>`.repeat(9000)}</r>.` })
    const { stderr } = await xmlsift([command, '--recover', 'a.xml', '-o', 'out'])
    expect(stderr).toBe('warning: made 2 repairs, the first at line 1, column 1: completed the attributes of <r>\n')
  })

  test('an error names the flag, which strict reading and edits refuse', async () => {
    const { xmlsift } = workspace(files)
    expect((await xmlsift(['json', 'in/b.xml'])).stderr).toMatch(/; --recover repairs this\n$/)
    for (const command of [['check'], ['json', '--strict'], ['remove', '//i']])
      expect(await xmlsift([...command, '--recover', 'in/a.xml'])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('--recover'),
      })
  })
})
