// URLs, passwords and certificates mean to the command what they mean to psql.
import { chmodSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { folderOf, outputOf, run } from '../support/helpers.js'
import { usePostgres } from './support/database.js'
import { usePgVersions } from './support/pg-versions.js'
import { startPostgres } from './support/postgres.js'

const database = usePostgres({
  hasTls: true,
  rules: [
    'host all ann all scram-sha-256',
    'local all ann scram-sha-256',
    'hostssl all bob all password',
    'host all bob all reject',
  ],
})
const versions = usePgVersions()

const PASSWORD = 'p+a?s#s:w\\é'
const IN_FILE = 'p+a?s#s\\:w\\\\é'
const TABLE = `CREATE TABLE o (v text, who text DEFAULT current_user || '|' || current_setting('application_name'),
  timeouts text DEFAULT current_setting('statement_timeout') || '|' || current_setting('lock_timeout'))`
const me = userInfo().username

beforeAll(() =>
  outputOf(
    'psql',
    [
      '-c',
      `CREATE USER ann SUPERUSER PASSWORD '${PASSWORD}'; CREATE USER bob PASSWORD 'b'; CREATE USER "${me}" SUPERUSER`,
    ],
    { env: database.server.env },
  ),
)
beforeEach(() => database.client.query(TABLE))

const environment = (env) => ({ ...database.server.env, PGAPPNAME: 'app', PGPASSFILE: '/none', ...env })

function passwordFile(text, mode = 0o600) {
  const file = join(folderOf({ '.pgpass': text }), '.pgpass')
  chmodSync(file, mode)
  return file
}

describe.each(versions)('with $name', (version) => {
  const command = (url, env) =>
    run(process.execPath, [version.cli, 'load', '["o", {"v": "@v"}]', '--mode', 'replace', '--db', url], {
      env: environment(env),
      input: '<o v="1"/>',
    })

  /** Both get in as `who`, which is a role and an application's name. */
  async function bothLogIn(who, url, env) {
    expect(await command(url, env)).toEqual({ status: 0, stdout: 'o: 1 row\n', stderr: '' })
    const sql = 'WITH loaded AS (DELETE FROM o RETURNING who) TABLE loaded; INSERT INTO o DEFAULT VALUES RETURNING who'
    expect(await outputOf('psql', ['-qwAtc', sql, url], { env: environment(env) })).toBe(`${who}\n${who}\n`)
  }

  async function bothFail(message, url, env) {
    const { status, stderr } = await command(url, env)
    expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)])
    expect((await run('psql', ['-wc', 'SELECT', url], { env: environment(env) })).status).toBe(2)
  }

  test.each([
    ['test|a+b c&=#', 'postgres://?application%5Fname=a+b%20c%26%3d#&'],
    ['test|', 'postgres://?application_name='],
    [`${me}|app`, 'postgres://?user='],
    ['test|app', 'postgres://:@127.0.0.1:/?keepalives_idle=30&sslsni=1&gsslib=gssapi&ssl_min_protocol_version=tlsv1.2'],
    ['ann|app', 'postgres://%61nn:p+a?s#s:w\\%C3%A9@127.0.0.1'],
    ['ann|app', 'postgres://ann@?password=p+a?s#s:w\\é'],
  ])('%s logs in by %s', (who, url) => bothLogIn(who, url))

  test.each([
    ['sslMode=verify-full', /"sslMode"; did you mean "sslmode"/],
    ['schema=app', /"schema".*--schema/],
    ['currentSchema=app', /"currentSchema".*--schema/],
    ['database=postgres', /"dbname"/],
    ['sslmode', /no = after/],
    ['sslmode=', /sslmode=/],
    ['channel_binding=required', /channel_binding/],
    ['application_name=a%00b', /%00/],
  ])('?%s is refused', (query, message) => bothFail(message, `postgres://?${query}`))

  test('a misspelt parameter of a service is refused', () =>
    bothFail(/services:2/, 'postgres://?service=s', {
      PGSERVICEFILE: join(folderOf({ services: '[s]\nsslMode=verify-full\n' }), 'services'),
    }))

  test("pg's own parameters keep their effect", async () => {
    expect((await command('postgres://?statement_timeout=9000&lock_timeout=8000&ssl=no-verify')).stderr).toBe('')
    expect(await database.rowsOf('SELECT timeouts FROM o')).toEqual([['9s|8s']])
    expect((await command('postgres://?ssl=true')).stderr).toContain('PGSSLROOTCERT')
    await database.client.query('BEGIN; LOCK o')
    expect((await command('postgres://?query_timeout=500')).stderr).toContain('timeout')
  })

  test.each([undefined, ''])("with USER=%s the user is the system's", (USER) =>
    bothLogIn(`${me}|app`, 'postgres://', { USER, PGUSER: undefined }),
  )

  test('a USER that is set names the user, as it does for pg', async () =>
    expect((await command('postgres://', { USER: 'nobody_here', PGUSER: undefined })).stderr).toContain('nobody_here'))

  test('the password file is read by the rules of libpq', async () => {
    const { env, socketFolder } = database.server
    const using = (text, more) => ({ PGUSER: 'ann', PGPASSFILE: passwordFile(text), ...more })
    const byName = `127.0.0.1:*:*:*:wrong\nlocalhost:${env.PGPORT}:postgres:ann:${IN_FILE}\n*:*:*:*:wrong`
    for (const variables of [
      using(byName, { PGHOST: 'localhost', PGHOSTADDR: '127.0.0.1' }),
      using(`localhost:*:*:*:wrong\n127.0.0.1:*:*:*:${IN_FILE}`, { PGHOST: undefined, PGHOSTADDR: '127.0.0.1' }),
      using(`localhost:*:*:*:wrong\n${socketFolder}:*:*:*:${IN_FILE}`, { PGHOST: socketFolder }),
      using(`#*:*:*:*:wrong\n\\*:*:*:*:wrong\n*:1:*:*:wrong\n*:*:*:\\ann:${IN_FILE}:note\r\n`, { PGPASSWORD: '' }),
      using('*:*:*:*:wrong', { PGPASSWORD: PASSWORD }),
      using('', { PGPASSFILE: undefined, HOME: join(passwordFile(`*:*:*:*:${IN_FILE}`), '..') }),
    ])
      await bothLogIn('ann|app', 'postgres://', variables)
  })

  test('a missing password is told as that', async () => {
    const url = 'postgres://ann@'
    await bothFail(/asks for a password.*\/none does not exist/, url)
    await bothFail(/asks for a password/, 'postgres://bob@')
    await bothFail(/chmod 600/, url, { PGPASSFILE: passwordFile(`*:*:*:*:${IN_FILE}`, 0o640) })
    await bothFail(/none for 127.0.0.1:\d+:postgres:ann/, url, {
      PGPASSFILE: passwordFile(`*:*:*:*:\n*:*:*:*:${IN_FILE}`),
    })
    await bothFail(/password authentication failed/, 'postgres://bob:wrong@?sslmode=allow')
  })

  test('a certificate for localhost is not one for an IP address', () =>
    bothFail(/does not match/, 'postgres://127.0.0.1?sslmode=verify-full', {
      PGSSLROOTCERT: database.server.certificate,
    }))

  test.each([
    ['db', 'IP:127.0.0.1', true],
    ['db', 'DNS:127.0.0.1', true],
    ['127.0.0.1', 'DNS:db', true],
    ['127.0.0.1', 'IP:127.0.0.2', false],
  ])('verify-full to 127.0.0.1 with the names %s and %s: %s', async (commonName, altName, fits) => {
    const server = await startPostgres({ hasTls: true, names: [commonName, altName] })
    onTestFinished(() => server.stop())
    await outputOf('psql', ['-c', TABLE], { env: server.env })
    const env = { ...server.env, PGSSLMODE: 'verify-full', PGSSLROOTCERT: server.certificate }
    await (fits ? bothLogIn('test|app', server.url, env) : bothFail(/does not match/, server.url, env))
  })
})
