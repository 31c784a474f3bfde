import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { run } from '../support/helpers.js'
import { CLI, ok, workspace } from '../support/workspace.js'
import { zipOf } from '../support/zips.js'

const FILES = { 'in/a.xml': '<r><i file="f">1</i></r>', 'in/b/c.xml.gz': gzipSync('<r><i n="2"/></r>') }

test.each([
  [['get', '//i'], 'in/a.xml:1\nin/b/c.xml.gz:\n'],
  [['records', '["//i", "number(@n)"]'], '{"file":"in/a.xml","value":null}\n{"file":"in/b/c.xml.gz","value":2}\n'],
  [['records', '--each', '//i', '--format', 'csv'], 'file,file_2,n,text\nin/a.xml,f,,1\nin/b/c.xml.gz,,2,\n'],
  [['transform', '{"n": "count(//i)"}'], '{"file":"in/a.xml","n":1}\n{"file":"in/b/c.xml.gz","n":1}\n'],
  [
    ['json'],
    '{"file":"in/a.xml","r":{"i":{"$":{"file":"f"},"_text":"1"}}}\n{"file":"in/b/c.xml.gz","r":{"i":{"$":{"n":"2"}}}}\n',
  ],
])('-H names the file for %j', async (args, output) =>
  expect(await workspace(FILES).xmlsift([...args, 'in', '-H', '--quiet'])).toEqual(ok(output)),
)

test("-H does not replace a template's own key", async () => {
  const { status, stderr } = await workspace(FILES).xmlsift(['records', '["//i", {"file": "@file"}]', 'in', '-H'])
  expect([status, stderr]).toEqual([2, expect.stringContaining('has a key "file" already')])
})

test('infer sees all the files', async () => {
  const { stdout } = await workspace(FILES).xmlsift(['infer', 'in'])
  expect(JSON.parse(stdout)).toEqual({ r: { i: { file: 'r/i/@file', n: 'number(r/i/@n)', text: 'number(r/i)' } } })
})

test('** reaches the top file too, and a gzipped one stays so', async () => {
  const { xmlsift, read } = workspace({ 'pom.xml': '<v>1</v>', 'a/b/pom.xml': gzipSync('<v>1</v>') })
  expect(await xmlsift(['set', 'v', '2', '**/pom.xml', '--write'])).toEqual(ok(''))
  expect([read('pom.xml'), gunzipSync(read('a/b/pom.xml'))].map(String)).toEqual(['<v>2</v>', '<v>2</v>'])
})

test('format checks and rewrites a folder', async () => {
  const { xmlsift, read } = workspace({ 'a.xml': '<a><b/></a>', 'b.xml': '<a />\n', 'c.xml': '<a>' })
  expect((await xmlsift(['format', '.', '--check'])).stderr).toMatch(
    /^\.\/a.xml: not formatted\n\.\/c.xml:1:4: [^\n]*\n$/,
  )
  expect((await xmlsift(['format', '.', '--write'])).status).toBe(1)
  expect(String(read('a.xml'))).toBe('<a>\n  <b />\n</a>\n')
})

test('--write refuses a zip before it changes any file', async () => {
  const { xmlsift, read } = workspace({ 'a.xml': '<v>1</v>', 'z.zip': zipOf([['b.xml', '<v>1</v>']]) })
  const { status, stderr } = await xmlsift(['set', 'v', '2', 'a.xml', 'z.zip', '--write'])
  expect([status, stderr, String(read('a.xml'))]).toEqual([2, expect.stringContaining('z.zip/b.xml'), '<v>1</v>'])
})

test('-o does not replace a zip by its edited member', async () => {
  const zip = zipOf([['b.xml', '<v>1</v>']])
  const { xmlsift, read } = workspace({ 'z.zip': zip })
  const { status, stderr } = await xmlsift(['set', 'v', '2', 'z.zip', '-o', './z.zip'])
  expect([status, stderr, read('z.zip')]).toEqual([2, expect.stringContaining('would replace the zip'), zip])
})

test('--each reads a redirected file twice', async () => {
  const { cwd } = workspace(FILES)
  const shell = ['-c', '"$0" "$1" records --each //i -H < in/a.xml', process.execPath, CLI]
  expect(await run('sh', shell, { cwd })).toEqual(ok('{"file":"","file_2":"f","text":"1"}\n'))
})
