import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const XML = '<m><n id="1"><t k="a" v="x"/></n><n id="2"><t k="b" v="=y"/></n></m>'
const PAIRS = '["//n", {"id": "@id", "t": ["#keyed", "t", "@k", "@v"]}]'
const refused = (status, words) => ({ status, stdout: '', stderr: expect.stringContaining(words) })

test('--column goes wherever --each does', async () => {
  const { xmlsift, read } = workspace({ 'm.xml': XML })
  const columns = ['--each', '//n', '-c', 'id=number(@id)', '--column', 'a=t[@k="a"]/@v']
  const lines = '{"id":1,"a":"x"}\n{"id":2,"a":""}\n'
  expect(await xmlsift(['records', ...columns, 'm.xml'])).toEqual(ok(lines))
  expect(await xmlsift(['transform', ...columns, '--format', 'ndjson', 'm.xml'])).toEqual(ok(lines))
  expect(JSON.parse((await xmlsift(['infer', ...columns])).stdout)).toEqual([
    '//n',
    { id: 'number(@id)', a: 't[@k="a"]/@v' },
  ])
  await xmlsift(['tables', ...columns, 'm.xml', '--key', 'id', '-o', 'out'])
  expect(read('out/n.csv').toString()).toBe('id,a\n1,x\n2,\n')
  expect(await xmlsift(['records', '-c', 'a=b'])).toEqual(refused(2, 'goes with --each'))
  expect(await xmlsift(['records', ...columns, '-c', 'a=.'])).toEqual(refused(2, '"a" twice'))
})

test.each(['[//n,{id:@id}]', "'[//n,", '{a:b}'])('the template %s has lost its quotes', async (template) =>
  expect(await workspace().xmlsift(['transform', template])).toEqual(refused(2, 'the shell has taken its quotes')),
)

test('transform writes the rows that records would, for all files under one header', async () => {
  const { xmlsift } = workspace({ 'a.xml': XML, 'b.xml': XML.replace('"a"', '"c"') })
  for (const flags of [
    ['ndjson'],
    ['csv', '--lists', 'json', '-H'],
    ['csv', '--lists', 'columns', '--delimiter', ';'],
  ]) {
    const args = [PAIRS, 'a.xml', '-', 'b.xml', '--format', ...flags]
    expect(await xmlsift(['transform', ...args], XML)).toEqual({
      ...(await xmlsift(['records', ...args], XML)),
      status: 0,
    })
  }
  expect(await xmlsift(['transform', '{"a": "m"}', '--format', 'csv'], XML)).toEqual(refused(2, '[path, item]'))
})

test.each([
  ['<r><n>', 1, '</n>'],
  ['<r><n/></r>', 1, 'no record has a key'],
])('pairs as columns, where %s has no pair', async (xml, status, message) => {
  const args = ['records', '["r/n", ["#keyed", "t", "@k", "@v"]]', '--format', 'csv', '--lists', 'columns']
  expect(await workspace().xmlsift(args, xml)).toEqual(refused(status, message))
})

test('tables makes columns of pairs', async () => {
  const { xmlsift, read } = workspace()
  await xmlsift(['tables', PAIRS, '--lists', 'columns', '--no-escape-formulas', '-o', 'out'], XML)
  expect(read('out/n.csv').toString()).toBe('n_position,id,t_a,t_b\n1,1,x,\n2,2,,=y\n')
})

test('get --xml keeps white space, and needs nodes', async () => {
  const { xmlsift } = workspace()
  const xml = '<r xmlns="u"><p>\n  <b> </b>\n</p><!--c-->1&lt;2</r>'
  expect(await xmlsift(['get', '--xml', 'r/node()'], xml)).toEqual(
    ok('<p xmlns="u">\n  <b> </b>\n</p>\n<!--c-->\n1&lt;2\n'),
  )
  expect(await xmlsift(['get', '--xml', 'count(r)'], xml)).toEqual(refused(2, 'nodes'))
})

test.each([
  [['//c[not(@p)]/@p'], '<s><c/><c p="1"/></s>', '<s><c p="&lt;"/><c p="1"/></s>'],
  [['s/c/v'], '<s><c><v/></c><c/></s>', '<s><c><v>&lt;</v></c><c><v>&lt;</v></c></s>'],
  [['/m:p/m:v', '--ns', 'm=u'], '<p xmlns="u"/>', '<p xmlns="u"><v>&lt;</v></p>'],
  [['/p/@m:v', '--ns', 'm=u'], '<p xmlns:m="other"/>', '<p xmlns:m="other" xmlns:m2="u" m2:v="&lt;"/>'],
  [['/p/m:v', '--ns', 'm=u'], '<p/>', '<p><m:v xmlns:m="u">&lt;</m:v></p>'],
  [['/p/v', '--ignore-ns'], '<x:p xmlns:x="u"/>', '<x:p xmlns:x="u"><x:v>&lt;</x:v></x:p>'],
  [['/p/x:v', '--ignore-ns'], '<p xmlns:x="u"/>', '<p xmlns:x="u"><x:v>&lt;</x:v></p>'],
  [['/p/@xml:lang'], '<p/>', '<p xml:lang="&lt;"/>'],
])('set --create %j', async ([path, ...flags], xml, expected) =>
  expect(await workspace().xmlsift(['set', '--create', path, '<', ...flags], xml)).toEqual(ok(expected)),
)

test('set says when --create would help, and when it cannot', async () => {
  const { xmlsift } = workspace()
  const set = (...args) => xmlsift(['set', ...args, '1'], '<p><a/></p>')
  expect(await set('/p/@port')).toEqual(refused(1, '--create'))
  expect((await set('/q/@port')).stderr).not.toContain('--create')
  for (const args of [['/p/x:v'], ['/p/x:v', '--ignore-ns'], ['/p/xmlns:v']])
    expect(await set('--create', ...args)).toEqual(refused(1, 'not declared'))
  expect(await set('--create', '/p/none/v')).toEqual(refused(1, 'none'))
  for (const path of ['//v', '/v', '/p/v[1]', '/p/*', '/p/text()', '/p/a | /p/b'])
    expect(await set('--create', path)).toEqual(refused(2, '--create needs'))
})

test('the folder of extract appears whole or not at all', async () => {
  const { xmlsift, cwd } = workspace({ 'mine/notes.txt': '' })
  const chunks = (folder, size, xml) => xmlsift(['extract', '//n', '--chunk', size, '-o', folder], xml)
  expect(await chunks('out', '1', XML)).toEqual(ok(''))
  for (const xml of [XML.replace('</m>', ''), '<m/>']) expect((await chunks('out', '2', xml)).status).toBe(1)
  expect(readdirSync(join(cwd, 'out'))).toEqual(['part-00001.xml', 'part-00002.xml'])
  expect(await chunks('out', '2', XML)).toEqual(ok(''))
  expect(readdirSync(join(cwd, 'out'))).toEqual(['part-00001.xml'])
  expect(await chunks('mine', '1', XML)).toEqual(refused(1, 'would lose'))
  expect(readdirSync(cwd)).toEqual(['mine', 'out'])
})
