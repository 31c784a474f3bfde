// Loads of a feed whose later batches differ from the first.
import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { run } from '../support/helpers.js'
import { CLI, workspace } from '../support/workspace.js'
import { usePostgres } from './support/database.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')
const database = usePostgres()
const { rowsOf } = database

const sql = (text) => database.client.query(text)
const into = (item, xml, options) => load(database.client, `<r>${xml}</r>`, ['r/o', item], { key: 'id', ...options })
const command = (args, xml, cwd) =>
  run(process.execPath, [CLI, 'load', ...args], { cwd, input: xml && `<r>${xml}</r>`, env: database.server.env })
const columnsOf = async (table) =>
  (
    await rowsOf(`SELECT attname || ' ' || format_type(atttypid, NULL) FROM pg_attribute
      WHERE attrelid = '"${table}"'::regclass AND attnum > 0 ORDER BY attnum`)
  ).flat()

const EACH = ['--each', 'r/o', '--key', 'id']
const addColumns = true

test.each([
  ['append', 2, [['1', null, null]], [['1', 'a', null]]],
  ['merge', 2, [['1', null, null]], [['1', 'a', null]]],
  ['merge', 1, [], []],
  ['replace', 2, [], []],
])('%s of the key %i adds columns and a child table', async (mode, id, keptRows, keptLines) => {
  await into({ id: '@id', l: ['l', { k: '@k' }] }, '<o id="1"><l k="a"/></o>')
  const item = { id: '@id', 'n"; --': 'number(@n)', e: 'boolean(e)', l: ['l', { k: '@k', w: '@w', m: ['m'] }] }
  const xml = `<o id="${id}" n="1.5"><l k="b" w="x"><m>deep</m></l></o>`
  await expect(into(item, xml, { mode })).rejects.toThrow(/has no column "n.*"; to add it, use addColumns: true$/)
  expect(await into(item, xml, { mode, addColumns })).toEqual({ o: 1, o_l: 1, o_l_m: 1 })
  expect(await columnsOf('o')).toEqual(['id text', 'n"; -- double precision', 'e boolean'])
  expect(await rowsOf('SELECT * FROM o ORDER BY 1')).toEqual([...keptRows, [`${id}`, 1.5, false]])
  expect(await rowsOf('SELECT o_id, k, w FROM o_l ORDER BY 1')).toEqual([...keptLines, [`${id}`, 'b', 'x']])
  expect(await rowsOf('SELECT value FROM o_l_m')).toEqual([['deep']])
  await sql('DELETE FROM o')
  expect(await rowsOf('SELECT * FROM o_l_m')).toEqual([])
})

test('a load that fails adds no column', async () => {
  await into({ id: '@id' }, '<o id="1"/>')
  const item = { id: '@id', v: '@v' }
  await expect(into(item, '<o id="2"/><o>', { addColumns })).rejects.toThrow('expected </o>')
  await expect(into(item, '<o id="1"/>', { addColumns })).rejects.toThrow('duplicate key')
  const args = [JSON.stringify(['r/o', item]), '--key', 'id', '--add-columns', '--fail-on-warning']
  const { status, stderr } = await command(args, '<o id="2"/>')
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^warning: .*matched nothing.*\n$/)])
  expect(await columnsOf('o')).toEqual(['id text'])
})

test('neither a key nor the column of deleteWhen is added', async () => {
  await sql('CREATE TABLE o (id text PRIMARY KEY)')
  const item = { id: '@id', v: '@v', gone: 'boolean(@gone)' }
  await expect(into(item, '<o id="1" v="2"/>', { addColumns, key: ['id', 'v'] })).rejects.toThrow(
    'the table "o" has no column "v", which is part of the key',
  )
  await into(item, '<o id="1" v="2"/>', { addColumns, mode: 'merge', deleteWhen: 'gone' })
  await into({ id: '@id', w: '@w' }, '<o id="2"/>', { addColumns, key: [] })
  expect(await columnsOf('o')).toEqual(['id text', 'v text', 'w text'])
})

test('only a table that lacks a column is altered', async () => {
  await sql('CREATE TABLE t (id text PRIMARY KEY); CREATE VIEW o AS TABLE t')
  expect(await into({ id: '@id' }, '<o id="1"/>', { addColumns })).toEqual({ o: 1 })
  await expect(into({ id: '@id', v: '@v' }, '<o id="2"/>', { addColumns })).rejects.toMatchObject({
    code: '42809',
    message: expect.stringMatching(/^table "o": cannot add the column "v": /),
  })
})

test('two loads can add the same column at once', async () => {
  await into({ id: '@id' }, '<o id="0"/>')
  const clients = [await database.connect(), await database.connect()]
  const [template, options] = [['o', { id: '@id', v: '@v' }], { key: 'id', addColumns }]
  await Promise.all(clients.map((client, at) => load(client, `<o id="${at + 1}" v="x"/>`, template, options)))
  expect(await rowsOf('SELECT count(v)::int FROM o')).toEqual([[2]])
})

test('the command names the flag, and then the columns that it has added', async () => {
  await command(EACH, '<o id="1"/>')
  const xml = '<o id="2"><s why="x"/></o><o id="3"><s/></o><o id="4"/>'
  expect((await command(EACH, xml)).stderr).toMatch(/no column "s_why"; to add it, use --add-columns\n$/)
  expect(await command([...EACH, '--add-columns', '--fail-on-warning'], xml)).toEqual({
    status: 0,
    stdout: 'o: 3 rows\n',
    stderr: ['s_#present', 's_why'].map((name) => `xmlsift: added the column "${name}" to the table "o"\n`).join(''),
  })
})

test.each(['Long'.repeat(16), '名'.repeat(21)])('names that --each makes from %s are shortened', async (long) => {
  const leaf = (name) => `<${long}${name}${long}>${name}</${long}${name}${long}>`
  const list = (value) => `<${long}><${long}>${value}</${long}><${long}/></${long}>`.repeat(2)
  const order = (id, names) => `<o ${long}id="${id}">${names.map(leaf).join('')}${list(id)}</o>`
  const args = ['--each', 'r/o', '--key', `${long}id`, '--mode', 'merge']
  const first = await command(args, order(1, ['a', 'b']) + order(2, ['a', 'b']))
  expect(first).toMatchObject({ status: 0, stderr: '' })
  expect(await command(args, order(2, ['b', 'a']) + order(3, ['b', 'a']))).toEqual(first)
  expect(await rowsOf('SELECT * FROM o ORDER BY 1')).toEqual(['1', '2', '3'].map((id) => [id, 'a', 'b']))
  const deepest = first.stdout.split('\n')[2].split(':')[0]
  await sql(`DELETE FROM o WHERE "${(await columnsOf('o'))[0].split(' ')[0]}" < '3'`)
  expect(await rowsOf(`SELECT value FROM "${deepest}" WHERE value <> ''`)).toEqual([['3'], ['3']])
  const named = await command([...args, '--name', `${long}s`], order(1, []))
  expect([named.status, named.stderr]).toEqual([2, expect.stringContaining('PostgreSQL takes 1 to 63')])
})

test.each(['append', 'replace', 'merge'])('a bad file gives no row and no column: %s', async (mode) => {
  const orders = Array.from({ length: 50_000 }, (_, id) => `<o id="b${id}" extra="1"><l>1</l><l>2</l></o>`).join('')
  const good = (id) => `<r><o id="${id}"><l>1</l><l>2</l></o></r>`
  const { cwd } = workspace({ 'in/a.xml': good('a'), 'in/b.xml': `<r>${orders}<o`, 'in/c.xml': good('c') })
  const args = [...EACH, 'in', '--mode', mode, '--skip-bad-files']
  const stderr = expect.stringMatching(/^warning: skipped in\/b.xml:1:.*\n$/)
  expect(await command([...args, '--fail-on-warning'], undefined, cwd)).toEqual({ status: 1, stdout: '', stderr })
  expect(await rowsOf("SELECT to_regclass('o')")).toEqual([[null]])
  expect(await command(args, undefined, cwd)).toEqual({ status: 0, stdout: 'o: 2 rows\no_l: 4 rows\n', stderr })
  expect(await rowsOf('SELECT * FROM o ORDER BY 1')).toEqual([['a'], ['c']])
})
