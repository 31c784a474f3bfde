// A server that goes away, at each stage of a load.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { connect, createServer } from 'node:net'
import { text } from 'node:stream/consumers'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { run } from '../support/helpers.js'
import { workspace } from '../support/workspace.js'
import { usePostgres } from './support/database.js'
import { usePgVersions } from './support/pg-versions.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')
const database = usePostgres()
const { rowsOf } = database
const versions = usePgVersions()

const LOST = 'the connection to the database was lost: '
const UNANSWERED = `COMMIT got no answer, so all or none of the load is stored: ${LOST}`
const template = ['r/o', { id: '@id' }]
const orders = (count) => Array.from({ length: count }, (_, id) => `<o id="${id}"/>`).join('')
const xml = `<r>${orders(100_000)}</r>`

beforeEach(() =>
  database.client.query(`CREATE TABLE o (id int PRIMARY KEY); INSERT INTO o VALUES (-1);
    CREATE FUNCTION quit() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(60); RETURN NEW; END'`),
)

/** Returns the port of a proxy to the server, which drops the connection when the client sends `word`. */
async function cutAt(word, how) {
  const proxy = createServer((client) => {
    const server = connect(database.server.env.PGPORT, '127.0.0.1').on('error', () => {})
    server.pipe(client.on('error', () => {}))
    client.on('close', () => server.destroy())
    client.on('data', (bytes) => (bytes.includes(word) ? client[how]() : server.write(bytes)))
  }).listen(0, '127.0.0.1')
  onTestFinished(() => proxy.close())
  await once(proxy, 'listening')
  return proxy.address().port
}

describe.each(versions)('with $name', (version) => {
  const args = (mode) => [version.cli, 'load', JSON.stringify(template), '--key', 'id', '--mode', mode]

  async function clientAt(port) {
    const client = new version.pg.Client({ host: '127.0.0.1', port, user: 'test', database: 'postgres' })
    await client.connect()
    onTestFinished(() => client.end())
    return client
  }

  /** The library and the command both fail with `message`, and the table stays as it was. */
  async function bothFail(message, mode, port = database.server.env.PGPORT) {
    const error = await load(await clientAt(port), xml, template, { key: 'id', mode }).catch((failure) => failure)
    expect(error.message).toBe(message)
    const options = { cwd: workspace({ 'a.xml': xml }).cwd, env: { ...database.server.env, PGPORT: `${port}` } }
    const outcome = await run(process.execPath, [...args(mode), 'a.xml'], options)
    expect(outcome).toEqual({ status: 1, stdout: '', stderr: `xmlsift: ${message}\n` })
    expect(await rowsOf('TABLE o')).toEqual([[-1]])
    return error
  }

  test.each([
    ['replace', LOST, 'TRIGGER quit BEFORE DELETE ON o'],
    ['append', LOST, 'TRIGGER quit BEFORE INSERT ON o FOR EACH ROW WHEN (NEW.id = 99999)'],
    ['merge', LOST, 'TRIGGER quit BEFORE INSERT ON o FOR EACH ROW WHEN (NEW.id = 7)'],
    ['append', UNANSWERED, 'CONSTRAINT TRIGGER quit AFTER INSERT ON o INITIALLY DEFERRED FOR EACH ROW'],
  ])('a session that the server ends names no record: %s %#', async (mode, start, trigger) => {
    await rowsOf(`CREATE ${trigger} EXECUTE FUNCTION quit()`)
    const error = await bothFail(`${start}terminating connection due to administrator command`, mode)
    expect(error.code).toBe('57P01')
  })

  describe.each(['destroy', 'resetAndDestroy'])('a connection that ends by %s', (how) => {
    test.each([
      ['transaction_timestamp', LOST],
      ['FROM STDIN', LOST],
      ['\n500', LOST],
      ['; COMMIT', UNANSWERED],
    ])('at %j', async (word, start) =>
      bothFail(`${start}Connection terminated unexpectedly`, 'replace', await cutAt(word, how)),
    )

    test.each([
      ['database', 'cannot connect to the database: the server closed the connection unexpectedly'],
      ['set_config', `${LOST}Connection terminated unexpectedly`],
    ])('while connecting, at %j', async (word, message) => {
      const env = { ...database.server.env, PGTZ: 'UTC', PGPORT: `${await cutAt(word, how)}` }
      const outcome = await run(process.execPath, args('append'), { env, input: '<r/>' })
      expect(outcome).toEqual({ status: 1, stdout: '', stderr: `xmlsift: ${message}\n` })
    })
  })

  test('a crash ends a command that waits for its input', async () => {
    const child = spawn(process.execPath, args('replace'), { env: { ...process.env, ...database.server.env } })
    onTestFinished(() => child.kill())
    child.stdin.on('error', () => {}).write(`<r>${orders(100_000)}`)
    const outcome = Promise.all([text(child.stderr), once(child, 'exit')])
    await vi.waitUntil(
      async () => (await rowsOf("SELECT FROM pg_stat_activity WHERE query LIKE 'COPY%'")).length,
      60_000,
    )
    database.server.crashAndRestart()
    expect(await outcome).toEqual([`xmlsift: ${LOST}Connection terminated unexpectedly\n`, [1, null]])
    expect(await rowsOf('TABLE o', await database.connect())).toEqual([[-1]])
  })

  test('a cancelled COPY names no record', async () => {
    await database.client.query(`CREATE FUNCTION cancel() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN PERFORM pg_cancel_backend(pg_backend_pid()), pg_sleep(60); RETURN NEW; END';
      CREATE TRIGGER cancel BEFORE INSERT ON o FOR EACH ROW EXECUTE FUNCTION cancel()`)
    await bothFail('table "o": canceling statement due to user request', 'append')
  })
})
