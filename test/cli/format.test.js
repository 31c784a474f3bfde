import { readdirSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { prettyPrintSync, toJsonSync } from '../../src/index.js'
import { ok, workspace } from '../support/workspace.js'

/** More than is ever held whole. */
const LARGE = `<r>${`<i k="1"><t>${'é'.repeat(500)}</t><e/></i>`.repeat(9000)}</r>`
const TIDY = prettyPrintSync(LARGE)

test('the layout options have flags', async () => {
  const { xmlsift } = workspace({ 'tidy.xml': '\uFEFF<a>\r\n  <b\r\n    k="1"/>\r\n\r\n  <c></c>\r\n</a>\r\n' })
  const flags = ['--line-end', 'keep', '--empty-tags', 'keep', '--keep-blank-lines', '--print-width', '9']
  expect(await xmlsift(['format', '--check', 'tidy.xml', ...flags])).toEqual(ok(''))
  expect(await xmlsift(['format', '--minify', '--omit', 'comments'], '<a>\n <!--c-->\n <b />\n</a>')).toEqual(
    ok('<a><b/></a>'),
  )
  expect(await xmlsift(['format', '--line-end', 'dos'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--line-end must be'),
  })
})

test('--preserve and --keep-line-comments apply to every file of a folder, whatever its size', async () => {
  const entry = '  <s><b>un</b><i>tidy</i></s> <!-- of s -->\r\n  <t><u /></t>\r\n'
  const [small, large] = [1, 150_000].map((count) => `<r>\r\n${entry.repeat(count)}</r>\r\n`)
  const { xmlsift, read } = workspace({ 'a.xml': small.replaceAll('  ', ''), 'b.xml': large.replaceAll('  ', '\t\t') })
  const flags = ['--preserve', 's', '--preserve', 't', '--keep-line-comments', '--line-end', 'keep']
  expect(await xmlsift(['format', '--write', '.', ...flags])).toEqual(ok(''))
  expect([read('a.xml').toString(), read('b.xml').toString() === large]).toEqual([small, true])
  expect(await xmlsift(['format', '--check', '.', ...flags])).toEqual(ok(''))
  expect(await xmlsift(['format', '--preserve', 's,t'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--preserve must name elements'),
  })
})

test('a large file, pipe or gzip is printed, checked and replaced', async () => {
  const { xmlsift, read } = workspace({ 'a.xml': LARGE, 'b.xml.gz': gzipSync(LARGE), 'more.xml': `${TIDY}\n` })
  for (const [args, input] of [[['a.xml']], [['b.xml.gz']], [[], LARGE], [[], gzipSync(LARGE)]])
    expect((await xmlsift(['format', ...args], input)).stdout === TIDY).toBe(true)
  expect((await xmlsift(['format', '--check', '.'])).stderr.match(/not formatted/g)).toHaveLength(3)
  expect(await xmlsift(['format', '--write', '.'])).toEqual(ok(''))
  expect(
    [read('a.xml'), gunzipSync(read('b.xml.gz')), read('more.xml')].map((bytes) => bytes.toString() === TIDY),
  ).toEqual([true, true, true])
  expect(await xmlsift(['format', '--check', '.'])).toEqual(ok(''))
})

test('an error at the end of a large file, or its limit, leaves nothing', async () => {
  const broken = LARGE.replace('</r>', '</x>')
  const { xmlsift, read, cwd } = workspace({ 'bad.xml': broken, 'good.xml': LARGE })
  for (const flags of [[], ['--write'], ['-o', 'out.xml']]) {
    expect(await xmlsift(['format', 'bad.xml', ...flags])).toMatchObject({ status: 1, stdout: '' })
    expect((await xmlsift(['format', 'good.xml', '--max-bytes', '9000000', ...flags])).stderr).toMatch('--max-bytes')
  }
  expect([readdirSync(cwd), read('bad.xml').toString() === broken]).toEqual([['bad.xml', 'good.xml'], true])
})

test('json takes a large file and a large pipe', async () => {
  const { xmlsift } = workspace({ 'a.xml': LARGE })
  const expected = `${JSON.stringify(toJsonSync(LARGE), null, 2)}\n`
  for (const [args, input] of [[['a.xml']], [[], LARGE]])
    expect((await xmlsift(['json', ...args], input)).stdout === expected).toBe(true)
})
