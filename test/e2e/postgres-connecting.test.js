// The command goes where psql would, or nowhere.
import { once } from 'node:events'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { outputOf, run } from '../support/helpers.js'
import { CLI, workspace } from '../support/workspace.js'
import { usePostgres } from './support/database.js'
import { startPostgres } from './support/postgres.js'

const database = usePostgres()
const { rowsOf } = database

const replace = (env, ...flags) =>
  run(process.execPath, [CLI, 'load', '["o", {"v": "@v"}]', '--mode', 'replace', ...flags], {
    env: { ...database.server.env, ...env },
    input: '<o v="03/04/2024 12:00"/>',
  })
const psql = (env, text) => outputOf('psql', ['-Atc', text], { env: { ...database.server.env, ...env } })

test('a service, and every part of a URL, decide the database', async () => {
  await rowsOf('CREATE DATABASE stage')
  const { cwd } = workspace({ services: '[other]\ndbname=no\n\n[stage]\n# Ours\ndbname=stage\nhostaddr=127.0.0.1\n' })
  const service = { PGSERVICEFILE: join(cwd, 'services'), PGHOST: 'localhost' }
  for (const [env, ...flags] of [
    [{ ...service, PGSERVICE: 'stage' }],
    [service, '--db', 'postgres://?service=stage'],
    [{}, '--db', `${database.server.url}?dbname=stage`],
    [{ ...service, PGSERVICE: 'other' }, '--db', 'postgresql:///stage'],
  ]) {
    expect(await replace(env, ...flags)).toEqual({ status: 0, stdout: 'o: 1 row\n', stderr: '' })
    expect(await psql({ PGDATABASE: 'stage' }, 'DELETE FROM o')).toBe('DELETE 1\n')
  }
  expect(await replace({ ...service, PGSERVICE: 'lost' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"lost"'),
  })
  expect(await rowsOf("SELECT to_regclass('o')")).toEqual([[null]])
})

test('dates mean what they mean to psql', async () => {
  await rowsOf('CREATE SCHEMA own')
  await rowsOf('CREATE TABLE own.o (v timestamptz)')
  const env = { PGTZ: 'Asia/Tokyo', PGDATESTYLE: 'ISO, DMY', PGOPTIONS: '-c search_path=own' }
  expect((await replace(env)).status).toBe(0)
  expect(await rowsOf('SELECT v FROM own.o')).toEqual([[new Date('2024-04-03T03:00Z')]])
  expect(await psql(env, "SELECT v = '03/04/2024 12:00' FROM o")).toBe('t\n')
  expect(await replace({ PGTZ: 'Nowhere' })).toMatchObject({ status: 1, stderr: expect.stringContaining('PGTZ') })
})

test.each([
  ['PGHOST', '127.0.0.1,127.0.0.1'],
  ['PGTARGETSESSIONATTRS', 'standby'],
  ['PGREQUIREPEER', 'postgres'],
  ['PGGSSENCMODE', 'require'],
  ['PGSSLMODE', 'required'],
  ['PGCONNECT_TIMEOUT', 'soon'],
])('%s=%s is refused', async (name, value) =>
  expect(await replace({ [name]: value })).toMatchObject({ status: 2, stderr: expect.stringContaining(name) }),
)

test('PGCONNECT_TIMEOUT ends the wait for a silent server', async () => {
  const silent = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1')
  onTestFinished(() => silent.close())
  await once(silent, 'listening')
  expect((await replace({ PGPORT: `${silent.address().port}`, PGCONNECT_TIMEOUT: '1' })).stderr).toContain('timeout')
})

test('TLS is used where it is offered, and checked where it is asked for', async () => {
  expect((await replace({ PGSSLMODE: 'prefer' })).status).toBe(0)
  expect((await replace({ PGSSLMODE: 'require' })).stderr).toContain('does not support SSL')

  const server = await startPostgres({ hasTls: true })
  onTestFinished(() => server.stop())
  await psql(
    server.env,
    `CREATE FUNCTION tls() RETURNS boolean RETURN (SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid());
     CREATE TABLE o (v text, tls boolean DEFAULT tls())`,
  )
  const outcome = async (env) => {
    const { status, stderr } = await replace({ ...server.env, ...env })
    return status === 0 ? psql(server.env, 'SELECT tls FROM o') : stderr
  }
  const trusted = { PGSSLROOTCERT: server.certificate }
  expect(await outcome({})).toBe('t\n')
  expect(await outcome({ PGSSLMODE: 'allow' })).toBe('f\n')
  expect(await outcome({ PGSSLMODE: 'require' })).toContain('PGSSLROOTCERT')
  expect(await outcome({ PGSSLMODE: 'verify-ca', ...trusted })).toBe('t\n')
  const full = { PGSSLMODE: 'verify-full', ...trusted }
  expect(await outcome(full)).toContain('does not match')
  expect(await outcome({ ...full, PGHOST: 'localhost', PGHOSTADDR: '127.0.0.1' })).toBe('t\n')
})
