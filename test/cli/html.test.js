import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'
import { zipOf } from '../support/zips.js'

const latin1 = (text) => Buffer.from(text, 'latin1')
const PAGE = '<ul><li id=a>1<li id=b>2</ul>'

test.each([
  [['get', '//li'], '1\n2\n'],
  [['transform', '"count(//li)"'], '2\n'],
  [['records', '--each', '//li', '--format', 'csv'], 'id,text\na,1\nb,2\n'],
  [['paths'], expect.stringContaining('@id')],
  [['infer', '--each', '//li'], expect.stringContaining('"@id"')],
  [['json'], expect.stringContaining('"_text": "2"')],
  [['extract', '//li[2]'], expect.stringContaining('<li id="b">2</li>')],
])('%j reads a page from a pipe', async (args, output) =>
  expect(await workspace().xmlsift([...args, '--html'], PAGE)).toEqual(ok(output)),
)

test('tables reads pages', async () => {
  const { xmlsift, read } = workspace({ 'a.html': PAGE })
  expect(
    (await xmlsift(['tables', '--html', '["//li", {"id": "@id"}]', '--key', 'id', 'a.html', '-o', 'out'])).status,
  ).toBe(0)
  expect(String(read('out/li.csv'))).toMatch(/^"?id"?\n"?a"?\n"?b"?\n$/)
})

test.each([[['format']], [['set', '//li', 'x']], [['insert', '//li', '<b/>']], [['remove', '//li']], [['check']]])(
  '%j refuses --html',
  async (args) =>
    expect(await workspace({ 'a.html': PAGE }).xmlsift([...args, '--html', 'a.html'])).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/has no flag --html; it goes with paths, infer, get/),
    }),
)

test('a folder or zip means its pages', async () => {
  const files = { 'a.html': '<li>1', 'b/c.HTM': '<li>2', 'd.html.gz': gzipSync('<li>3'), 'e.xml': '<li>9</li>' }
  const inFolder = Object.entries(files).map(([name, content]) => [`site/${name}`, content])
  const { xmlsift } = workspace({
    ...Object.fromEntries(inFolder),
    'site.zip': zipOf(Object.entries(files)),
    'no/a.xml': '<a/>',
  })
  expect(await xmlsift(['get', '--html', '//li', 'site', 'site.zip'])).toEqual(ok('1\n2\n3\n1\n2\n3\n'))
  expect((await xmlsift(['get', '--html', '//li', 'no'])).stderr).toBe('no: it holds no *.html or *.htm file\n')
})

test('a skipped page is a finding, and a skipped image is not', async () => {
  const { xmlsift } = workspace({ 'in/a.html': '<a>1', 'in/b.php': '<p><a href=x>2', 'in/c.svg': '<svg><a/></svg>' })
  expect((await xmlsift(['get', '--html', '//a', 'in'])).stderr).toBe(
    "warning: 1 file was not read, but has records (in/b.php); to read it, write 'in/**/*.{html,php}'\n",
  )
})

test('invalid bytes are reported once, at their place in the page', async () => {
  const { xmlsift } = workspace({ 'a.html': latin1('<!doctype html>\r\n<p>\xE9'), 'b.html': '<p>\uFFFD' })
  const records = (...flags) => xmlsift(['records', '--html', '--each', '//p', '.', ...flags])
  const message =
    './a.html:2:4: bytes that are not valid utf-8; name the real encoding with --encoding, or use --replace-invalid\n'
  const replaced = (await records('--replace-invalid')).stdout
  expect(replaced.match(/\uFFFD/g)).toHaveLength(2)
  expect(await records()).toEqual({ status: 0, stdout: replaced, stderr: `warning: ${message}` })
  expect(await records('--fail-on-warning')).toMatchObject({ status: 1, stderr: message })
  expect(await xmlsift(['get', '--html', '//p', 'a.html', '--encoding', 'latin1'])).toEqual(ok('é\n'))
})

test('an error names no place in the converted XML', async () => {
  const { xmlsift } = workspace({ 'a.html': `<!doctype html>\n\n${PAGE}<h1>T</h1>` })
  const errorOf = async (...args) => (await xmlsift([...args, '--html', 'a.html'])).stderr
  expect(await errorOf('get', '//li', '--max-depth', '3')).toMatch(/^a\.html: (?!.*line).*--max-depth/)
  expect(await errorOf('get', '//li', '--max-bytes', '9')).toMatch(/^a\.html: (?!.*line).*--max-bytes/)
  expect(await errorOf('records', '["html/body/ul/li", "../../h1"]')).toMatch(/<h1> comes after a record/)
})
