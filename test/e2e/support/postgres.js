import { execFileSync } from 'node:child_process'
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort, selfSigned } from './servers.js'

const VERSIONS = '/usr/lib/postgresql'

/**
 * Starts a server of its own. Returns the environment in which clients reach it, and a way to stop it. `names` are the
 * certificate's common name and alternative name, and `rules` are lines that go first in pg_hba.conf.
 */
export async function startPostgres({ hasTls = false, names = [], rules = [] } = {}) {
  const bin = join(VERSIONS, readdirSync(VERSIONS).at(-1), 'bin')
  const folder = mkdtempSync(join(tmpdir(), 'xmlsift-pg-'))
  chmodSync(folder, 0o777)
  // PostgreSQL refuses to run as root.
  const asOwner = process.getuid() === 0 ? ['runuser', '-u', 'postgres', '--'] : ['env']
  const server = (name, ...args) =>
    execFileSync(asOwner[0], [...asOwner.slice(1), join(bin, name), '-D', 'data', ...args], { cwd: folder })
  const port = await freePort()
  server('initdb', '--auth=trust', '--username=test', '--encoding=UTF8', '--no-locale', '--no-sync')
  const access = join(folder, 'data/pg_hba.conf')
  writeFileSync(access, [...rules, readFileSync(access)].join('\n'))
  if (hasTls)
    execFileSync(asOwner[0], [...asOwner.slice(1), ...selfSigned('data/server', ...names)], {
      cwd: folder,
      stdio: 'pipe',
    })
  const options = `-p ${port} -h 127.0.0.1 -k ${folder} -c ssl=${hasTls}`
  server('pg_ctl', '-l', 'log', '-o', options, 'start')
  return {
    certificate: join(folder, 'data/server.crt'),
    socketFolder: folder,
    env: { PGHOST: '127.0.0.1', PGPORT: `${port}`, PGUSER: 'test', PGDATABASE: 'postgres', PGCLIENTENCODING: 'UTF8' },
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    crashAndRestart: () => server('pg_ctl', '-m', 'immediate', '-l', 'log', '-o', options, 'restart'),
    stop() {
      server('pg_ctl', '-m', 'immediate', 'stop')
      rmSync(folder, { recursive: true, force: true })
    },
  }
}
