import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, inject, onTestFinished, test } from 'vitest'
import { outputOf } from '../support/helpers.js'

const VERSIONS = '/usr/lib/postgresql'

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address()
      server.close(() => resolve(port))
    })
  })
}

/** Starts a server of its own, and returns the environment in which psql reaches it. */
async function startPostgres() {
  const bin = join(VERSIONS, readdirSync(VERSIONS).at(-1), 'bin')
  const folder = mkdtempSync(join(tmpdir(), 'xmlsift-pg-'))
  chmodSync(folder, 0o777)
  // PostgreSQL refuses to run as root.
  const asOwner = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--'] : ['env']
  const server = (name, ...args) =>
    outputOf(asOwner[0], [...asOwner.slice(1), join(bin, name), '-D', 'data', ...args], { cwd: folder })
  const port = await freePort()
  await server('initdb', '--auth=trust', '--username=test', '--encoding=UTF8', '--no-locale', '--no-sync')
  await server('pg_ctl', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k ''`, 'start')
  onTestFinished(async () => {
    await server('pg_ctl', '-m', 'immediate', 'stop')
    rmSync(folder, { recursive: true, force: true })
  })
  return { PGHOST: '127.0.0.1', PGPORT: `${port}`, PGUSER: 'test', PGDATABASE: 'postgres', PGCLIENTENCODING: 'UTF8' }
}

test('CSV loads whole through COPY', async () => {
  const options = { cwd: inject('app'), env: await startPostgres() }
  const notes = ['plain', 'a, "quoted" one', 'two\nlines\r\n', '', '\\.', 'é📦\\N', '=1+1']
  const rows = Array.from({ length: 20_000 }, (_, id) => ({
    id,
    note: notes[id % notes.length] || null,
    price: id % 3 ? id / 4 : null,
  }))
  const element = ({ id, note, price }) =>
    `<product id="${id}"><note>${note?.replace('\r', '&#13;') ?? ''}</note><price>${price ?? ''}</price></product>`
  writeFileSync(join(options.cwd, 'export.xml'), `<export>${rows.map(element).join('\n')}</export>`)

  const load = (template, table) => {
    const pipeline = `npx --no xmlsift records '${JSON.stringify(['//product', template])}' export.xml --format csv --no-escape-formulas |
      psql -c 'COPY ${table} FROM STDIN (FORMAT csv, HEADER)'`
    return outputOf('bash', ['-o', 'pipefail', '-c', pipeline], options)
  }
  const query = (sql) => outputOf('psql', ['-At', '-c', sql], options)
  await query('CREATE TABLE products (id int, note text, price numeric); CREATE TABLE notes (note text)')
  expect(await load({ id: '@id', note: 'note', price: 'number(price)' }, 'products')).toBe('COPY 20000\n')
  expect(JSON.parse(await query('SELECT json_agg(products ORDER BY id) FROM products'))).toEqual(rows)
  expect(await load('note', 'notes')).toBe('COPY 20000\n')
})
