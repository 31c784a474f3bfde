import { execFileSync } from 'node:child_process'
import { chmodSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const VERSIONS = '/usr/lib/postgresql'

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address()
      server.close(() => resolve(port))
    })
  })
}

/** Starts a server of its own. Returns the environment in which clients reach it, and a way to stop it. */
export async function startPostgres() {
  const bin = join(VERSIONS, readdirSync(VERSIONS).at(-1), 'bin')
  const folder = mkdtempSync(join(tmpdir(), 'xmlsift-pg-'))
  chmodSync(folder, 0o777)
  // PostgreSQL refuses to run as root.
  const asOwner = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--'] : ['env']
  const server = (name, ...args) =>
    execFileSync(asOwner[0], [...asOwner.slice(1), join(bin, name), '-D', 'data', ...args], { cwd: folder })
  const port = await freePort()
  server('initdb', '--auth=trust', '--username=test', '--encoding=UTF8', '--no-locale', '--no-sync')
  server('pg_ctl', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k ''`, 'start')
  return {
    env: { PGHOST: '127.0.0.1', PGPORT: `${port}`, PGUSER: 'test', PGDATABASE: 'postgres', PGCLIENTENCODING: 'UTF8' },
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    stop() {
      server('pg_ctl', '-m', 'immediate', 'stop')
      rmSync(folder, { recursive: true, force: true })
    },
  }
}
