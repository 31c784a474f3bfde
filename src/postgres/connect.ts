// Connects as psql would, for the command.

import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { type ConnectionOptions, checkServerIdentity, type SecureVersion } from 'node:tls'
import type pg from 'pg'
import { isWindows } from '../sources/windows-paths.js'
import type { Parameters } from './parameters.js'
import { isFromServer } from './session.js'
import { peer } from './sql.js'

type Client = InstanceType<typeof pg.Client>

/** What libpq tells the server, from these variables. */
const SESSION = { PGDATESTYLE: 'DateStyle', PGTZ: 'TimeZone', PGGEQO: 'geqo' }

/** A file that is named has to be there, and one in libpq's own folder may be. */
function pem(named: string | undefined, usual: string): Buffer | undefined {
  const folder = isWindows() ? `${process.env.APPDATA}/postgresql` : join(homedir(), '.postgresql')
  const path = named ?? join(folder, usual)
  return named !== 'system' && (named || existsSync(path)) ? readFileSync(path) : undefined
}

function modeOf({ sslmode, requiressl, sslrootcert, sslnegotiation, channel_binding }: Parameters): string {
  const isDemanded =
    requiressl === '1' || sslrootcert === 'system' || sslnegotiation === 'direct' || channel_binding === 'require'
  const mode = sslmode ?? 'prefer'
  return isDemanded && /prefer|allow/.test(mode) ? 'require' : mode
}

function tlsFor(parameters: Parameters, mode: string): ConnectionOptions {
  const { host, hostaddr, sslrootcert, sslcertmode, uselibpqcompat } = parameters
  const ca = pem(sslrootcert, 'root.crt')
  const isLenient = /prefer|allow/.test(mode) || (mode === 'require' && uselibpqcompat === 'true')
  // Anyone can get some certificate from a public authority, so without the user's own the name has to fit.
  const checksName = mode === 'verify-full' || !ca
  return {
    ca,
    crl: pem(parameters.sslcrl, 'root.crl'),
    cert: sslcertmode === 'disable' ? undefined : pem(parameters.sslcert, 'postgresql.crt'),
    key: pem(parameters.sslkey, 'postgresql.key'),
    passphrase: parameters.sslpassword,
    minVersion: parameters.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: parameters.ssl_max_protocol_version as SecureVersion | undefined,
    rejectUnauthorized: mode !== 'no-verify' && (ca !== undefined || !isLenient),
    checkServerIdentity: (name, certificate) =>
      checksName ? checkServerIdentity(hostaddr && host ? host : name, certificate) : undefined,
  }
}

/** The ways to try, in order. `false` is without TLS. */
function securities(parameters: Parameters): (ConnectionOptions | false)[] {
  const mode = modeOf(parameters)
  if (mode === 'disable' || (parameters.hostaddr ?? parameters.host)?.startsWith('/')) return [false]
  const tls = tlsFor(parameters, mode)
  return mode === 'prefer' ? [tls, false] : mode === 'allow' ? [false, tls] : [tls]
}

async function open(parameters: Parameters): Promise<Client> {
  const { Client } = (await peer(import('pg'))).default
  const { hostaddr, host, dbname, passfile, connect_timeout, channel_binding } = parameters
  // pg reads this from nowhere else.
  if (passfile) process.env.PGPASSFILE = passfile
  const timeout = Math.max(0, 1000 * Number(connect_timeout ?? 0))
  const deadline = performance.now() + timeout
  let failure: Error & { code?: string } = new Error('timeout expired')
  for (const ssl of securities(parameters)) {
    const left = timeout && deadline - performance.now()
    if (left < 0) break
    const client = new Client({
      ...parameters,
      host: hostaddr ?? host,
      database: dbname,
      ssl,
      connectionTimeoutMillis: Math.ceil(left),
      enableChannelBinding: channel_binding !== 'disable',
    })
    // The load hears of a lost connection itself.
    client.on('error', () => {})
    try {
      await client.connect()
      return client
    } catch (error) {
      void client.end().catch(() => {})
      if (!isFromServer(failure)) failure = error as Error
    }
  }
  const advice = /CERT|SIGNATURE/.test(failure.code ?? '') ? '; name its authority in PGSSLROOTCERT' : ''
  throw new Error(`cannot connect to the database: ${failure.message || failure.code}${advice}`)
}

export async function connect(parameters: Parameters): Promise<Client> {
  const client = await open(parameters)
  for (const [variable, setting] of Object.entries(SESSION)) {
    const value = process.env[variable]
    if (!value || value.toLowerCase() === 'default') continue
    await client.query('SELECT set_config($1, $2, false)', [setting, value]).catch(async (error) => {
      await client.end()
      throw new Error(`${variable}: ${error.message}`)
    })
  }
  return client
}
