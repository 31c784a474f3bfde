import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const xml = "<r>\r\n  <v k='1'>a<!--c-->b</v>\r\n  <v k='2'/>\r\n</r>"

test('set and remove edit every match, and nothing else', async () => {
  const { xmlsift } = workspace()
  expect(await xmlsift(['set', '//@k', '<'], xml)).toEqual(ok(xml.replace(/\d/g, '&lt;')))
  expect(await xmlsift(['remove', '//v[2] | //comment() | //v/text()[2]'], xml)).toEqual(
    ok("<r>\r\n  <v k='1'>a</v>\r\n</r>"),
  )
})

test('--write keeps the encoding and gzip, and leaves a file without a match alone', async () => {
  const wide = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')
  const { xmlsift, read } = workspace({ 'a.xml': wide(xml), 'b.gz': gzipSync(xml), 'c.xml': '<r><V/></r>' })
  const { status, stderr } = await xmlsift(['set', 'r/v[last()]', 'é', 'a.xml', 'b.gz', 'c.xml', '--write'])
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^c.xml: .*did you mean "r\/V/)])
  const after = xml.replace('/>', '>é</v>')
  expect([read('a.xml'), `${gunzipSync(read('b.gz'))}`, `${read('c.xml')}`]).toEqual([
    wide(after),
    after,
    '<r><V/></r>',
  ])
})

test.each([
  [['set', 'r'], 2, 'and a value'],
  [['set', 'count(r)', '1'], 2, 'not a value'],
  [['set', 'r', '1', '--write'], 2, 'needs files'],
  [['remove', 'r'], 1, 'root element cannot be removed'],
  [['remove', '//v[@k = 3]'], 1, 'matched nothing'],
])('%j prints nothing', async (args, status, message) =>
  expect(await workspace().xmlsift(args, xml)).toEqual({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  }),
)

test.each([[['set', '//b', '1']], [['insert', '//b', '<c/>']], [['remove', '//b']]])(
  '%j passes a file with no match under --allow-no-match, but not a broken one',
  async (edit) => {
    const { xmlsift, read } = workspace({ 'a.xml': '<a><b/></a>', 'c.xml': '<a/>' })
    const args = [...edit, '--allow-no-match']
    expect(await xmlsift([...args, '.', '--write'])).toEqual(ok(''))
    expect([`${read('a.xml')}`.includes('<b/>'), `${read('c.xml')}`]).toEqual([false, '<a/>'])
    expect(await xmlsift(args, xml)).toEqual(ok(xml))
    expect((await xmlsift(args, '<a>')).status).toBe(1)
  },
)
