// Findings that tell of lost or doubled data, wherever in the input that happens.
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { outermostOnly } from '../../src/explore/nested-records.js'
import { files } from '../../src/files.js'
import { explain, keyed, transformSync } from '../../src/index.js'
import { folderOf, run } from '../support/helpers.js'
import { CLI, ok, workspace } from '../support/workspace.js'
import { zipOf } from '../support/zips.js'

test.each(['0', '2'])('a loss far behind the sample is told, on %s workers', async (XMLSIFT_THREADS) => {
  const good = '<o><zip>10115</zip><p>a</p><f k="a">1</f><n>1</n></o>\n'.repeat(700_000)
  const odd = '<o><zip>01067</zip><p>a</p><p>b</p><f k="a">1</f><f k="a">2</f></o>'
  const template = ['r/o', { zip: 'number(zip)', p: 'p', f: ['#keyed', 'f', '@k', '.'], n: 'concat(n * 2, " kg")' }]
  const { status, stderr } = await run(
    process.execPath,
    [CLI, 'records', JSON.stringify(template), 'a.xml', '-o', 'out', '--fail-on-warning'],
    { cwd: folderOf({ 'a.xml': `<r>${good}${odd}</r>` }), env: { ...process.env, XMLSIFT_THREADS } },
  )
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^.*"01067" became 1067.*\n.*"p" matched 2 nodes.*\n.*the key "a".*\n.*put "NaN".*\n$/),
  ])
})

test('REPEATED_KEY is told exactly where an object has lost a value', async () => {
  const pairs = fc.array(fc.tuple(fc.constantFrom('', 'a', 'é', '__proto__'), fc.constantFrom('', '1', '1.0', 'ü')), {
    maxLength: 5,
  })
  const item = fc.constantFrom('.', 'number(@n)', '. = 1', { v: '.', all: ['text()'] }, '#same')
  await fc.assert(
    fc.asyncProperty(pairs, item, async (all, value) => {
      const xml = `<r>${all.map(([key, text]) => `<f k="${key}" n="${Number(text) || 0}">${text}</f>`).join('')}</r>`
      const kept = transformSync(xml, keyed('r/f', '@k', value))
      const listed = transformSync(xml, ['r/f', { key: '@k', value }])
      const isLost = listed.some((each) => JSON.stringify(kept[each.key]) !== JSON.stringify(each.value))
      for (const template of [keyed('r/f', '@k', value), ['r', keyed('f', '@k', value)]])
        expect((await explain(xml, template)).some(({ code }) => code === 'REPEATED_KEY')).toBe(isLost)
    }),
  )
})

describe('NESTED_RECORDS', () => {
  const nested = '<r><s n="1"><t/><s n="2"/></s><s n="3"/></r>'

  test('is told by --each alone, with a path that cures it', async () => {
    const { xmlsift } = workspace({ nested })
    for (const command of [['records'], ['infer'], ['tables', '-o', 'out']])
      expect((await xmlsift([...command, '--each', '//s', 'nested'])).stderr).toContain(
        'content is given twice; for the outer ones only, write "//s[not(ancestor::s)]"',
      )
    expect((await xmlsift(['records', '--each', '//s', 'nested', '--fail-on-warning'])).status).toBe(1)
    expect(await xmlsift(['records', '--each', '//s[not(ancestor::s)]', 'nested'])).toEqual(
      ok('{"n":"1","t":true,"s":{"n":"2"}}\n{"n":"3","t":false,"s":{"n":""}}\n'),
    )
    expect(await xmlsift(['records', '--each', '//s', '-c', 'n=@n', 'nested', '--format', 'csv'])).toEqual(
      ok('n\n1\n2\n3\n'),
    )
  })

  test('suggests exactly the matches that are inside no other', () => {
    const { element } = fc.letrec((tie) => ({
      element: fc
        .tuple(fc.constantFrom('a', 'b'), fc.constantFrom('', ' k="1"'), fc.array(tie('child'), { maxLength: 3 }))
        .map(([name, attribute, children]) => `<${name}${attribute}>${children.join('')}</${name}>`),
      child: fc.oneof({ maxDepth: 4 }, fc.constant(''), tie('element')),
    }))
    const path = fc.constantFrom('//a', '//a[@k]', '//b/a', '/r//a[b]//b', '//a | //b[@k = 1]', 'r/descendant::*[@k]')
    fc.assert(
      fc.property(element, path, (content, each) => {
        const outer = `(${each})[not(ancestor::*[count(. | ${each.replace(/^r/, '/r')}) = count(${each.replace(/^r/, '/r')})])]`
        const select = (nodes) => transformSync(`<r>${content}</r>`, [nodes, 'outer-xml()'])
        expect(select(outermostOnly(each))).toEqual(select(outer))
      }),
    )
    expect(outermostOnly('//a[1]')).toBeUndefined()
  })
})

describe('SKIPPED_FILES', () => {
  const doc = (value) => `<r><o>${value}</o></r>`
  const others = { 'in/a.xml': doc(1), 'in/a.xsd': '<schema/>', 'in/n.txt': 'o', 'in/.b.rss': doc(0) }

  test.each([
    [{ 'in/x/b.xml.zip': zipOf([['b.xml', doc(2)]]) }, 'in', 'in/**/*.{xml,zip}'],
    [{ 'in/b.RSS': Buffer.from(`\uFEFF${doc(2)}`, 'utf16le') }, 'in/', 'in/**/*.{xml,RSS}'],
    [{ 'in/b.rss.gz': gzipSync(doc(2)) }, 'in/**', 'in/**/*.{xml,rss.gz}'],
    [{ 'in/b.epub': zipOf([['x/b.xhtml', doc(2)]]) }, 'in', 'in/**/*.{xml,epub/**/*.xhtml}'],
    [{ z: zipOf(['a.xml', 'b.kml'].map((name, at) => [name, doc(at + 1)])) }, 'z', 'z/**/*.{xml,kml}'],
  ])('gives a pattern that reads them: %#', async (more, path, pattern) => {
    const { xmlsift } = workspace({ ...others, ...more })
    expect(await xmlsift(['get', '//o', path, '--fail-on-warning'])).toEqual({
      status: 1,
      stdout: '1\n',
      stderr: expect.stringMatching(/^warning: 1 file was not read, but has records \(.*b\..*\); to read it, write/),
    })
    expect((await xmlsift(['records', '--each', '//o', path])).stderr).toContain(`'${pattern}'`)
    expect(await xmlsift(['get', '//o', pattern])).toEqual(ok('1\n2\n'))
  })

  test('is not told of files that do not match, that another path reads, or that a pattern leaves out', async () => {
    const { xmlsift } = workspace({ ...others, 'in/b.zip': zipOf([['b.xml', doc(2)]]), 'in/c.zip': 'PK\x03\x04' })
    expect(await xmlsift(['get', '//*[local-name() = "o"]', 'in', './in/b.zip'])).toEqual(ok('1\n2\n'))
    expect(await xmlsift(['get', '//o', 'in/*.xml'])).toEqual(ok('1\n'))
    expect(await xmlsift(['get', 'count(//o[. = 1])', 'in'])).toEqual(ok('1\n'))
  })

  test('explain tells it, also of a zip in a zip', async () => {
    const inner = zipOf([['b.xml', doc(2)]])
    const z = zipOf(Object.entries({ 'a.xml': doc(1), 'b.zip': inner, 'c.zip': inner }))
    expect(await explain(files(`${folderOf({ z })}/z`), { n: 'count(//o)' })).toEqual([
      { code: 'SKIPPED_FILES', path: '', message: expect.stringMatching(/^2 files .*b\.zip, .*c\.zip.*unpack/) },
    ])
  })
})
