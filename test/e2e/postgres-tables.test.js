// Tables that users have made themselves.
import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { run } from '../support/helpers.js'
import { CLI, workspace } from '../support/workspace.js'
import { usePostgres } from './support/database.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')
const database = usePostgres()
const { rowsOf } = database

const sql = (text) => database.client.query(text)
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')
const into = (item, xml, options) => load(database.client, `<r>${xml}</r>`, ['r/o', item], { key: 'id', ...options })
const merging = { mode: 'merge' }
const plain = { id: '@id', v: '@v' }

test.each(['append', 'merge'])('a number that may have lost digits is refused: %s', async (mode) => {
  const numbers = { id: 'number(@id)', v: 'number(@v)' }
  const huge = '<o id="1"/><o id="9007199254740993"/><o id="9007199254740992"/>'
  const refusal = /record \[1], table "o", column "id": .* as text/
  await expect(into(numbers, huge, { mode })).rejects.toThrow(refusal)
  await into(numbers, '<o id="9007199254740991" v="1e300"/>', { mode })
  await sql('DROP TABLE o; CREATE TABLE o (id bigint PRIMARY KEY, v numeric)')
  await expect(into(numbers, huge, { mode, onInvalid() {} })).rejects.toThrow(refusal)
  await expect(into(numbers, '<o id="1" v="90071992547409.93"/>', { mode })).rejects.toThrow(/"v": 90071992547409.93/)
  await into(plain, huge, { mode })
  await into(numbers, '<o id="2" v="51.50735089999999"/>', { mode })
  expect(await rowsOf('SELECT id, v FROM o WHERE id > 1 ORDER BY 1')).toEqual([
    ['2', '51.50735089999999'],
    ['9007199254740992', null],
    ['9007199254740993', null],
  ])
})

test("keys are equal by their column's collation", async () => {
  await sql(`CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    CREATE TABLE o (id text COLLATE folded PRIMARY KEY, v text)`)
  const item = { ...plain, l: ['l'] }
  await into(item, '<o id="a" v="0"><l>0</l></o>', merging)
  expect(await into(item, '<o id="a" v="1"><l>1</l></o><o id="A" v="2"><l>2</l></o>', merging)).toEqual({
    o: 1,
    o_l: 1,
  })
  expect(await rowsOf('SELECT v, value FROM o JOIN o_l ON o_id = id')).toEqual([['2', '2']])
})

test.each(['append', 'merge'])('an error names the record and the column: %s', async (mode) => {
  await sql(`CREATE TABLE o (id int PRIMARY KEY, v int NOT NULL CHECK (v < 9), at timestamp DEFAULT clock_timestamp());
    CREATE TABLE o_l (o_id int, l_position int, value int CHECK (value > 0)); INSERT INTO o VALUES (-1, 0)`)
  const failure = (last) =>
    into(
      { ...plain, l: ['l'] },
      `${repeat(777, (id) => `<o id="${id}" v="1"><l>1</l></o>`)}${last}<o id="901" v="1"/>`,
      {
        mode,
      },
    ).catch(({ code, message }) => `${code} ${message}`)
  expect(await failure('<o id="900" v="x"/>')).toMatch(/^22P02 record \[777], table "o", column "v": /)
  expect(await failure('<o id="900"/>')).toMatch(/^23502 record \[777], table "o", column "v": /)
  expect(await failure('<o id="-1" v="9"/>')).toMatch(/^23514 record \[777], table "o": .*o_v_check/)
  expect(await failure('<o id="900" v="1"><l>0</l></o>')).toMatch(/^23514 record \[777], table "o_l": /)
})

test("the command names a merged record's file", async () => {
  await sql('CREATE TABLE o (id int PRIMARY KEY, v int NOT NULL)')
  const { cwd } = workspace({ 'a.xml': '<r><o id="1" v="1"/></r>', 'b.xml': '<r><o/><o id="2"/></r>' })
  const args = [JSON.stringify(['r/o', plain]), 'a.xml', 'b.xml', '--key', 'id', '--mode', 'merge', '--skip-invalid']
  const { stderr } = await run(process.execPath, [CLI, 'load', ...args], { cwd, env: database.server.env })
  expect(stderr).toContain('b.xml: record [1], table "o", column "v"')
})

test.each(['append', 'replace', 'merge'])('a record may refer to any other: %s', async (mode) => {
  await sql(`CREATE TABLE o (id int PRIMARY KEY, v int REFERENCES o, note text);
    CREATE TABLE o_l (o_id int REFERENCES o ON DELETE CASCADE, l_position int, value int REFERENCES o)`)
  const item = { ...plain, note: `#${'x'.repeat(600)}`, l: ['l'] }
  const all = repeat(12_000, (id) => `<o id="${id}" v="11999"><l>${11_999 - id}</l></o>`)
  await sql('CREATE INDEX ON o (v); CREATE INDEX ON o_l (o_id); CREATE INDEX ON o_l (value)')
  for (const _ of mode === 'append' ? [1] : [1, 2])
    expect(await into(item, all, { mode })).toEqual({ o: 12_000, o_l: 12_000 })
  const broken = '<o id="-1"/><o id="-2" v="-9"/><o id="-3" v="-1"/>'
  await expect(into(item, broken, { mode })).rejects.toThrow(/record \[1], table "o": .*\(-9\)/)
})

test('a merge may point a row at a new one, and delete the old', async () => {
  await sql('CREATE TABLE o (id int PRIMARY KEY, v int REFERENCES o); INSERT INTO o VALUES (1, NULL), (2, 1)')
  const changes = '<o id="1" gone=""/><o id="2" v="3"/><o id="3"/>'
  await into({ ...plain, gone: 'boolean(@gone)' }, changes, { ...merging, deleteWhen: 'gone' })
  expect(await rowsOf('SELECT * FROM o ORDER BY 1')).toEqual([
    [2, 3],
    [3, null],
  ])
})

test.each([
  ['PRIMARY KEY (id) INCLUDE (v)', 1],
  ['PRIMARY KEY (id) DEFERRABLE INITIALLY DEFERRED', 0],
])('%s', async (key, references) => {
  await sql(`CREATE TABLE o (id int, v text, ${key})`)
  const item = { ...plain, l: ['l'] }
  await into(item, '<o id="1"><l>a</l></o>')
  await into(item, '<o id="1"><l>b</l></o>', merging)
  await expect(into(item, '<o id="1"/>')).rejects.toThrow('(id)=(1)')
  expect(await rowsOf("SELECT value, (SELECT count(*)::int FROM pg_constraint WHERE contype = 'f') FROM o_l")).toEqual([
    ['b', references],
  ])
})

test.each([
  ['serial', 8],
  ['int GENERATED ALWAYS AS IDENTITY', 8],
  ['int GENERATED BY DEFAULT AS IDENTITY (START 100)', 101],
  ['int GENERATED BY DEFAULT AS IDENTITY (INCREMENT -1)', -6],
  ["int DEFAULT nextval('shared')", 8],
])("the application's next row has a free key: %s", async (type, next) => {
  await sql(`CREATE SEQUENCE shared; CREATE TABLE o (id ${type} PRIMARY KEY, v text)`)
  await into(plain, '<o id="1"/><o id="-5"/>')
  await into(plain, '<o id="7"/><o id="1"/>', merging)
  expect(await rowsOf('INSERT INTO o DEFAULT VALUES RETURNING id')).toEqual([[next]])
})

test('a sequence that may not be moved is a refusal', async () => {
  await sql(`CREATE TABLE o (id serial PRIMARY KEY, v text); CREATE ROLE loader; GRANT USAGE ON SCHEMA public TO loader;
    GRANT ALL ON o TO loader; GRANT USAGE ON o_id_seq TO loader; SET ROLE loader`)
  await expect(into(plain, '<o id="5"/>')).rejects.toThrow('GRANT USAGE, UPDATE ON SEQUENCE public.o_id_seq')
  expect(await rowsOf('SELECT * FROM o')).toEqual([])
})

test('generated columns beside the key', async () => {
  await sql(
    'CREATE TABLE o (id text PRIMARY KEY, n int GENERATED ALWAYS AS IDENTITY, v int, w int GENERATED ALWAYS AS (v) STORED)',
  )
  const item = { ...plain, n: '@n' }
  for (const v of [1, 2]) await into(item, `<o id="a" n="5" v="${v}"/>`, merging)
  expect(await rowsOf('SELECT n, w FROM o')).toEqual([[5, 2]])
  await expect(into(item, '<o id="a" n="6"/>', merging)).rejects.toThrow(/record \[0].*"n": it is GENERATED ALWAYS/)
  await expect(into({ ...item, w: '@w' }, '')).rejects.toThrow('generates "w"')
})

test('a deleted record need not fit a NOT NULL domain, but any other does', async () => {
  await sql("CREATE DOMAIN d AS varchar(2) NOT NULL CHECK (VALUE <> 'no'); CREATE TABLE o (id d PRIMARY KEY, v d)")
  const change = (xml) => into({ ...plain, gone: 'boolean(@gone)' }, xml, { ...merging, deleteWhen: 'gone' })
  await change('<o id="a" v="x"/><o id="b" v="y"/>')
  await change('<o id="a" gone=""/>')
  await expect(change('<o id="c" v="x"/><o id="d" v="no"/>')).rejects.toThrow('record [1]')
  await expect(change('<o id="d" v="long"/>')).rejects.toThrow('column "v"')
  expect(await rowsOf('SELECT * FROM o')).toEqual([['b', 'y']])
})

test.each(['append', 'merge'])('a table without #name takes a load, with a warning: %s', async (mode) => {
  await sql('CREATE TABLE o (id text PRIMARY KEY, skipped text)')
  const { cwd } = workspace({ 'a.xml': '<r><add id="1"><skipped/></add><drop id="2"/></r>' })
  const item = { '#name': 'name()', id: '@id', skipped: 'boolean(skipped)' }
  const args = [CLI, 'load', JSON.stringify(['r/*', item]), 'a.xml', '--name', 'o', '--key', 'id', '--mode', mode]
  const command = (...flags) => run(process.execPath, [...args, ...flags], { cwd, env: database.server.env })
  expect(await command('--fail-on-warning')).toMatchObject({ status: 1, stdout: '' })
  expect(await command()).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning: .* no column "#name"/) })
  expect(await rowsOf('SELECT * FROM o ORDER BY id')).toEqual([
    ['1', 'true'],
    ['2', 'false'],
  ])
  await expect(into(item, '<o id="3"/>')).rejects.toThrow('has no column "#name"')
})

test.each([
  ['value', '<r><a>1</a><b>2</b></r>', [['1'], ['2']]],
  ['s_why', '<r><t><s why="x"/></t><t><s/></t><t/></r>', [['x'], [''], ['']]],
])('a table of --each with just the column %s takes a load', async (column, xml, rows) => {
  await sql(`CREATE TABLE o (${column} text)`)
  const args = [CLI, 'load', '--each', 'r/*', '--name', 'o']
  const outcome = await run(process.execPath, args, { input: xml, env: database.server.env })
  expect(outcome).toMatchObject({ status: 0, stderr: expect.stringContaining('so that is left out') })
  expect(await rowsOf('SELECT * FROM o')).toEqual(rows)
})

test("a column does not take the name of one of the server's own", async () => {
  await into({ id: '@id', xmin: '@v' }, '<o id="1" v="48"/>')
  expect(await rowsOf('SELECT xmin_2 FROM o')).toEqual([['48']])
})

test("lists: 'columns' loads pairs as columns", async () => {
  const item = { id: '@id', t: ['#keyed', 't', '@k', 'number(@v)'] }
  await into(item, '<o id="1"><t k="a" v="5"/></o><o id="2"><t k="b" v="6"/></o>', { lists: 'columns' })
  expect(await rowsOf('SELECT id, t_a, t_b FROM o ORDER BY 1')).toEqual([
    ['1', 5, null],
    ['2', null, 6],
  ])
})
