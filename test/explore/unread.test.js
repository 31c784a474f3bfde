import fc from 'fast-check'
import { expect, test } from 'vitest'
import { eachTemplate } from '../../src/explore/each.js'
import { unreadPaths } from '../../src/explore/unread.js'
import { readSettings } from '../../src/options/settings.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { portableDocument } from '../support/documents.js'
import { ok, workspace } from '../support/workspace.js'

const inputsOf = (documents) => ({
  names: documents.map(() => ''),
  open: (index) => new OpenSource(documents[index]),
  fail: (error) => Promise.reject(error),
})

function unread(xml, source, options) {
  const settings = readSettings(options)
  return unreadPaths({ inputs: inputsOf([xml].flat()), settings, template: compileForRecords(source, settings) })
}

const ORDER = '<r v="1"><h><a>0</a></h><o n="1"><a>1</a><e/><l k="x">2<m>3</m></l></o></r>'
const ALL = ['@n', 'a', 'e', 'l', 'l/@k', 'l/m']

test.each([
  ['"constant"', []],
  ['concat(@n, a)', ['@n', 'a']],
  ['.', ['a', 'e', 'l', 'l/m']],
  ['normalize-space()', ['a', 'e', 'l', 'l/m']],
  ['l/text()', ['l']],
  ['xs:decimal(l)', ['l']],
  ['number(a) + sum(l)', ['a', 'l']],
  ['l/node()', ['l', 'l/m']],
  ['.//m | .//@*', ['@n', 'l/@k', 'l/m']],
  ['outer-xml()', ALL],
  ['inner-xml()', ALL.slice(1)],
  ['inner-xml(l)', ['l', 'l/m']],
  ['concat(count(a), name(l), boolean(@n), e and l/m)', ['e']],
  ['e/@missing', ['e']],
  ['if(a, @n, l/m)', ['@n', 'l/m']],
  ['l[@k = current()/@n]/m', ['@n', 'l/@k', 'l/m']],
  ['(l | a)[1]/m', ['l/m']],
  ['l[@k]/m/../../a', ['a']],
  ['string-join(l, ",", @k)', ['l/@k']],
  ['*[name() = "a" or self::e]', ['a', 'e']],
  ['a/following-sibling::l/m', ['l/m']],
  ['concat(../@v, ../h/a, /r/h)', []],
  ['ancestor-or-self::o/@n', ['@n']],
  [{ list: ['l', { k: '@k' }] }, ['l/@k']],
  [{ list: ['distinct-values(l/m)'] }, ['l/m']],
  [{ first: ['#first', 'l', ['#field', 'm', { required: true }]] }, ['l/m']],
  [{ pairs: ['#keyed', 'l', '@k', 'm'] }, ['l/@k', 'l/m']],
  [{ tree: ['#tree', 'l', { text: 'text()' }, '*'] }, ['l', 'l/m']],
])('%j reads %j', async (item, read) => {
  expect(await unread(ORDER, ['r/o', item])).toEqual(ALL.filter((path) => !read.includes(path)))
})

test.each([
  ['<r><o t="a" n="1"/><o t="b" other="2"/></r>', ['r/o[@t = "a"]', '@n'], []],
  ['<r><o n="1">new</o></r>', ['r/o', '@n'], ['text()']],
  ['<r><o><e>new</e></o></r>', ['r/o', 'boolean(e)'], ['e']],
  ['<o n="1"><o n="2"><x n="3"/></o></o>', ['//o', '@n'], ['o/x/@n', 'x/@n']],
  ['<r/>', ['r/o'], []],
  ['<r><o>\n<a>1</a>\n</o></r>', ['r/o', 'a'], [], { whitespace: 'preserve' }],
  ['<r xmlns:p="1"><o><p:a>1</p:a><p:b>2</p:b></o></r>', ['r/o', 'a'], ['b'], { namespaces: 'ignore' }],
  [
    [
      '<r xmlns="1" xmlns:x="2"><o><a>1</a><x:a>2</x:a></o></r>',
      '<r xmlns="2" xmlns:p="1"><p:o><p:a>1</p:a></p:o></r>',
    ],
    ['*/s:o', 's:a'],
    ['x:a'],
    { namespaces: { s: '1' } },
  ],
])('%j with %j leaves %j', async (xml, template, paths, options) => {
  expect(await unread(xml, template, options)).toEqual(paths)
})

test('an inferred template reads all of its input, and nothing that is added later', async () => {
  const namespaces = fc.constantFrom(undefined, 'ignore', { p: 'urn:1', '': 'urn:2' })
  await fc.assert(
    fc.asyncProperty(portableDocument, namespaces, fc.nat(), async (xml, namespaces, place) => {
      const documents = [`<r>${xml}</r>`]
      const template = await eachTemplate(inputsOf(documents), '*/*', readSettings({ namespaces }), 'text')
      expect(await unread(documents, template, { namespaces })).toEqual([])
      const tags = [...xml.replace(/<!--.*?-->/g, (comment) => ' '.repeat(comment.length)).matchAll(/<[\w:é]+/g)]
      const end = tags[place % tags.length].index + tags[place % tags.length][0].length
      const grown = `<r>${xml.slice(0, end)} added="1"${xml.slice(end)}</r>`
      expect(await unread(grown, template, { namespaces })).toEqual([expect.stringMatching(/(^|\/)@added$/)])
    }),
  )
})

const WARN = ['["//o", {"n": "@n"}]', '--warn-unread']

test('the commands judge all of every file', async () => {
  const many = '<o n="1"/>'.repeat(900_000)
  const { xmlsift } = workspace({ 'in/a.xml': `<r>${many}<o late="1"/></r>`, 'in/b.xml': '<o><x>1</x></o>' })
  const stderr = 'warning: the template never reads "@late", "x"\n'
  expect(await xmlsift(['records', ...WARN, 'in', '-o', 'all.ndjson'])).toEqual({ status: 0, stdout: '', stderr })
  const failed = await xmlsift(['tables', ...WARN, 'in', '-o', 'out', '--fail-on-warning'])
  expect(failed).toEqual({ status: 1, stdout: '', stderr })
})

test('a pipe is read again, and a long list of paths is cut', async () => {
  const attributes = Array.from({ length: 23 }, (_, at) => ` a${at}="1"`).join('')
  const [{ xmlsift }, xml] = [workspace(), `<o n="1"${attributes}/>`]
  const stderr = expect.stringMatching(/reads "@a0", .*"@a6" and 3 more\n$/)
  expect(await xmlsift(['records', ...WARN], xml)).toEqual({ status: 0, stdout: '{"n":"1"}\n', stderr })
  expect(await xmlsift(['records', ...WARN, '--quiet'], xml)).toEqual(ok('{"n":"1"}\n'))
})

test('a skipped file is not judged, and a file that cannot be judged is named', async () => {
  const { xmlsift } = workspace({ 'a.xml': '<o n="1"/>', 'bad.xml': '<r><o new="1"/><' })
  const skipped = await xmlsift(['tables', ...WARN, 'a.xml', 'bad.xml', '--skip-bad-files', '-o', 'out'])
  expect(skipped.stderr).toMatch(/^warning: skipped bad.xml.*\n$/)
  const wide = `<o n="1">${Array.from({ length: 100_001 }, (_, at) => `<a${at}/>`).join('')}</o>`
  const { status, stderr } = await xmlsift(['records', ...WARN], wide)
  expect([status, stderr]).toEqual([0, expect.stringMatching(/could not check all of <stdin>: .*100,000 distinct/)])
})
