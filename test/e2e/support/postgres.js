import { execFileSync } from 'node:child_process'
import { chmodSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort, selfSigned } from './servers.js'

const VERSIONS = '/usr/lib/postgresql'

/** Starts a server of its own. Returns the environment in which clients reach it, and a way to stop it. */
export async function startPostgres({ hasTls = false } = {}) {
  const bin = join(VERSIONS, readdirSync(VERSIONS).at(-1), 'bin')
  const folder = mkdtempSync(join(tmpdir(), 'xmlsift-pg-'))
  chmodSync(folder, 0o777)
  // PostgreSQL refuses to run as root.
  const asOwner = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--'] : ['env']
  const server = (name, ...args) =>
    execFileSync(asOwner[0], [...asOwner.slice(1), join(bin, name), '-D', 'data', ...args], { cwd: folder })
  const port = await freePort()
  server('initdb', '--auth=trust', '--username=test', '--encoding=UTF8', '--no-locale', '--no-sync')
  if (hasTls)
    execFileSync(asOwner[0], [...asOwner.slice(1), ...selfSigned('data/server')], { cwd: folder, stdio: 'pipe' })
  server('pg_ctl', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k '' -c ssl=${hasTls}`, 'start')
  return {
    certificate: join(folder, 'data/server.crt'),
    env: { PGHOST: '127.0.0.1', PGPORT: `${port}`, PGUSER: 'test', PGDATABASE: 'postgres', PGCLIENTENCODING: 'UTF8' },
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    stop() {
      server('pg_ctl', '-m', 'immediate', 'stop')
      rmSync(folder, { recursive: true, force: true })
    },
  }
}
