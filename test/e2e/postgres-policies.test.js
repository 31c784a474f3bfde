// Views, and tables under row-level security.
import { createRequire } from 'node:module'
import { beforeAll, describe, expect, test } from 'vitest'
import { outputOf, run } from '../support/helpers.js'
import { CLI } from '../support/workspace.js'
import { usePostgres } from './support/database.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')
const database = usePostgres()
const { rowsOf } = database

const MODES = ['append', 'replace', 'merge']
const template = ['r/o', { id: '@id', v: '@v', gone: 'boolean(@gone)', l: ['l'] }]
const sql = (text) => database.client.query(text)
const asLoader = () => database.connect({ options: '-c role=loader' })
const into = async (xml, options) => load(await asLoader(), `<r>${xml}</r>`, template, { key: 'id', ...options })
const stored = (table = 'o') => rowsOf(`SELECT id, v FROM ${table} ORDER BY 1`)

const tables = (top, child) => `
  CREATE TABLE ${top} (id int PRIMARY KEY, v text, gone boolean, owner text DEFAULT current_user);
  CREATE TABLE ${child} (o_id int REFERENCES ${top} ON DELETE CASCADE, l_position int, value text);
  INSERT INTO ${top} VALUES (1, 'mine', false, 'loader'), (2, 'theirs', false, 'other');
  INSERT INTO ${child} VALUES (1, 1, 'old');`
const GRANT = 'GRANT ALL ON SCHEMA public TO loader; GRANT ALL ON ALL TABLES IN SCHEMA public TO loader;'
const secured = (table) => `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY;`
const OWN = "owner = 'loader'"

beforeAll(() => outputOf('psql', ['-c', 'CREATE ROLE loader'], { env: database.server.env }))

describe.each([
  [
    'a policy',
    'o',
    `${tables('o', 'o_l')} ${secured('o')} CREATE POLICY own ON o USING (${OWN}) WITH CHECK (v <> 'bad');`,
  ],
  [
    'views',
    't',
    `${tables('t', 't_l')} CREATE VIEW o_l AS TABLE t_l;
     CREATE VIEW o AS SELECT id, v, gone FROM t WHERE ${OWN} AND v <> 'bad' WITH CHECK OPTION;`,
  ],
])('through %s', (_, table, setUp) => {
  const expected = (mode) => [...(mode === 'replace' ? [] : [[1, 'mine']]), [2, 'theirs'], [3, 'new']]
  const xml = '<o id="3" v="new"><l>a</l><l>b</l></o>'

  test.each(MODES)('%s loads, and names a record that is not allowed', async (mode) => {
    await sql(setUp + GRANT)
    expect(await into(xml, { mode })).toEqual({ o: 1, o_l: 2 })
    await expect(into('<o id="4"  v=""/><o id="5" v="bad"/><o id="6" v=""/>', { mode })).rejects.toThrow(
      /^record \[1], table "o": new row violates/,
    )
    expect(await stored(table)).toEqual(expected(mode))
    expect(await rowsOf('SELECT value FROM o_l WHERE o_id = 3 ORDER BY l_position')).toEqual([['a'], ['b']])
  })

  test.each(MODES)('the command can %s', async (mode) => {
    await sql(setUp + GRANT)
    const args = [CLI, 'load', JSON.stringify(template), '--key', 'id', '--mode', mode]
    const env = { ...database.server.env, PGOPTIONS: '-c role=loader' }
    expect(await run(process.execPath, args, { env, input: `<r>${xml}</r>` })).toMatchObject({ status: 0, stderr: '' })
    expect(await stored(table)).toEqual(expected(mode))
  })

  test('append refuses a key that is there', async () => {
    await sql(setUp + GRANT)
    await expect(into('<o id="4" v=""/><o id="1" v=""/>')).rejects.toThrow(
      /record \[1].*\(id\)=\(1\)|record \[1].*duplicate/,
    )
  })
})

const readAndAdd = (table) => `${secured(table)}
  CREATE POLICY reads ON ${table} FOR SELECT USING (true); CREATE POLICY adds ON ${table} FOR INSERT WITH CHECK (true);`

test.each([
  ['a table', `${tables('o', 'o_l')} ${readAndAdd('o')} CREATE POLICY own ON o USING (${OWN});`],
  [
    'a view',
    `${tables('t', 'o_l')} ${readAndAdd('t')} CREATE POLICY own ON t USING (${OWN});
     CREATE VIEW o WITH (security_invoker) AS TABLE t;`,
  ],
])('a row of %s that can be seen but not changed is not passed over', async (_, setUp) => {
  await sql(setUp + GRANT)
  const merging = { mode: 'merge', deleteWhen: 'gone' }
  await expect(into('<o id="3"/>', { mode: 'replace' })).rejects.toThrow(/table "o": .* may not delete/)
  await expect(into('<o id="2" gone=""/>', merging)).rejects.toThrow(/table "o": .* may not delete/)
  await expect(into('<o id="1"/><o id="2"/>', merging)).rejects.toThrow(/record \[1], table "o": .* may not update/)
  await into('<o id="1" v="changed"/>', merging)
  expect(await stored()).toEqual([
    [1, 'changed'],
    [2, 'theirs'],
  ])
})

test('a merge does not add children beside those that it may not delete', async () => {
  await sql(tables('o', 'o_l') + readAndAdd('o_l') + GRANT)
  await expect(into('<o id="1"><l>new</l></o>', { mode: 'merge' })).rejects.toThrow(/table "o_l": .* may not delete/)
  await into('<o id="3"><l>new</l></o>')
  expect(await rowsOf('SELECT value FROM o_l ORDER BY o_id')).toEqual([['old'], ['new']])
})

test.each([
  [
    'trigger',
    `CREATE FUNCTION add() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO t VALUES (NEW.id, NEW.v); RETURN NULL; END';
     CREATE TRIGGER add INSTEAD OF INSERT ON o FOR EACH ROW EXECUTE FUNCTION add();`,
  ],
  ['rule', 'CREATE RULE add AS ON INSERT TO o DO INSTEAD INSERT INTO t VALUES (NEW.id, NEW.v);'],
])('a view is written by its %s, and not without', async (_, writer) => {
  await sql(`${tables('t', 'o_l')} CREATE VIEW o AS SELECT DISTINCT * FROM t; ${GRANT}`)
  await expect(into('<o id="3"/>')).rejects.toThrow('cannot insert into view "o"')
  await sql(writer)
  await into('<o id="3" v="new"/>')
  expect((await stored()).at(-1)).toEqual([3, 'new'])
})
