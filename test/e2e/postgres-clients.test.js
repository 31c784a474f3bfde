// Whatever else the client does, and however it was set up.
import { createRequire } from 'node:module'
import pg from 'pg'
import copyStreams from 'pg-copy-streams'
import { expect, test } from 'vitest'
import { usePostgres } from './support/database.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')
const database = usePostgres()
const { connect, rowsOf } = database

const orders = (from, count) => Array.from({ length: count }, (_, n) => `<o id="${from + n}"><l>x</l></o>`).join('')
const template = ['r/o', { id: '@id', l: ['l'] }]
const replacing = { key: 'id', mode: 'replace' }
const loadOne = (client, id, options) => load(client, `<r>${orders(id, 1)}</r>`, template, { ...replacing, ...options })
const ids = async (table = 'o', by = undefined) => (await rowsOf(`SELECT id FROM ${table} ORDER BY 1`, by)).flat()

test("a temporary table comes first, and the other's children are left alone", async () => {
  const { client } = database
  await loadOne(client, 1)
  await client.query('CREATE TEMP TABLE o (id text PRIMARY KEY)')
  await loadOne(client, 2)
  await loadOne(client, 3, { schema: 'pg_temp', mode: 'merge' })
  expect([await ids('public.o'), await ids('pg_temp.o')]).toEqual([['1'], ['2', '3']])
  expect(await rowsOf('SELECT o_id FROM public.o_l')).toEqual([['1']])
  await client.query('DISCARD TEMP; SET search_path = gone')
  await expect(loadOne(client, 4)).rejects.toThrow('search_path')
  expect(await ids('public.o')).toEqual(['1'])
})

test.each([{ types: { getTypeParser: () => () => 'mine' } }, { binary: true }])('parsers %#', async (settings) => {
  const client = await connect(settings)
  await client.query('CREATE TABLE o (id int PRIMARY KEY); BEGIN; INSERT INTO o VALUES (7)')
  expect(await loadOne(client, 1, { mode: 'merge' })).toEqual({ o: 1, o_l: 1 })
  await expect(loadOne(client, 7, { mode: 'append' })).rejects.toMatchObject({ code: '23505' })
  expect(await rowsOf("SELECT to_regclass('o_l')")).toEqual([[null]])
  await client.query('COMMIT')
  expect(await ids()).toEqual([1, 7])
})

test.each([
  ['a lock', 'BEGIN; LOCK o'],
  ['COPY', 'CREATE TRIGGER slow BEFORE INSERT ON o_l EXECUTE FUNCTION slow()'],
  [
    'COMMIT',
    'CREATE CONSTRAINT TRIGGER slow AFTER INSERT ON o INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION slow()',
  ],
])('after a timeout in %s the client is closed, and a pool drops it', async (place, obstacle) => {
  await loadOne(database.client, 1)
  await rowsOf(
    "CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(2); RETURN NULL; END'",
  )
  await database.client.query(obstacle)
  const pool = new pg.Pool({ connectionString: database.server.url, query_timeout: 700 })
  const client = await pool.connect()
  await expect(loadOne(client, 2)).rejects.toThrow(place === 'COMMIT' ? 'all or none' : /timeout.*closed/)
  await expect(client.query("INSERT INTO o VALUES ('lost')")).rejects.toThrow('closed')
  client.release()
  expect(pool.idleCount).toBe(0)
  await database.client.query('ROLLBACK; BEGIN; LOCK o; COMMIT')
  expect(await ids()).toEqual([place === 'COMMIT' ? '2' : '1'])
})

/** Asks `sql` of the client between two large parts. */
async function* asking(client, sql) {
  yield `<r>${orders(10, 60_000)}`
  await client.query(sql).catch(() => {})
  yield `${orders(100_000, 60_000)}</r>`
}

test('a source may query the same client', async () =>
  expect(await load(database.client, asking(database.client, 'SELECT 1'), template)).toEqual({
    o: 120_000,
    o_l: 120_000,
  }))

test.each(['COMMIT', 'ROLLBACK', 'SELECT 1 / 0'])('%s from other code keeps nothing of a load', async (sql) => {
  const { client } = database
  await loadOne(client, 1)
  await expect(load(client, asking(client, sql), template, replacing)).rejects.toThrow('another query on this client')
  expect(await ids()).toEqual(['1'])
})

test('a source that holds the connection is told so', async () => {
  const client = await connect()
  const source = client.query(copyStreams.to("COPY (SELECT '<o/>' FROM generate_series(1, 3e6)) TO STDOUT"))
  await expect(load(client, source, ['o', '@id'])).rejects.toThrow('a connection of its own')
})

test('a transaction that cannot see other loads may not replace, or vouch for keys', async () => {
  const [first, second] = [await connect(), await connect()]
  const begin = (client) => client.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1')
  await Promise.all([begin(first), begin(second)])
  await loadOne(first, 1)
  await first.query('COMMIT')
  await expect(loadOne(second, 2)).rejects.toThrow('REPEATABLE READ')
  await begin(first)
  await expect(loadOne(first, 3)).rejects.toThrow('REPEATABLE READ')
  await loadOne(first, 4, { mode: 'append' })
  await first.query('ALTER TABLE o DROP CONSTRAINT o_pkey CASCADE')
  await expect(loadOne(first, 5, { mode: 'merge' })).rejects.toThrow('REPEATABLE READ')
  await Promise.all([first.query('COMMIT'), second.query('COMMIT')])
  expect(await ids()).toEqual(['1', '4'])
})
