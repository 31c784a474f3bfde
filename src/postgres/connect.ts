// Opens the command's connection, following the same rules as psql.

import { userInfo } from 'node:os'
import type pg from 'pg'
import type { Parameters } from './parameters.js'
import { defaultPasswordFile, type Login, MissingPassword, readPassword } from './password-file.js'
import { isFatal, isFromServer, lostConnection } from './server-errors.js'
import { peer } from './sql.js'
import { tlsAttempts } from './tls.js'

type Client = InstanceType<typeof pg.Client>
type Failure = Error & { code?: string }

/** libpq turns these environment variables into session settings. */
const SESSION = { PGDATESTYLE: 'DateStyle', PGTZ: 'TimeZone', PGGEQO: 'geqo' }

/** `$USER` comes first, as in pg, so that jobs which set it keep their login. A container's user may have no name. */
function defaultUser(): string {
  try {
    return process.env.USER || userInfo().username
  } catch {
    throw new Error('the user of this process has no name: give one in PGUSER or in the URL of the database')
  }
}

function loginOf({ host, hostaddr, port = '5432', dbname, user = defaultUser() }: Parameters): Login {
  return { host: host ?? hostaddr ?? 'localhost', port, database: dbname ?? user, user }
}

function settingsOf(parameters: Parameters, login: Login): Record<string, unknown> {
  const { hostaddr, password, passfile, channel_binding, keepalives, keepalives_idle } = parameters
  return {
    // As in libpq, TCP keepalives detect a server that has vanished without closing the connection.
    keepAlive: Number(keepalives) !== 0,
    keepAliveInitialDelayMillis: 1000 * Number(keepalives_idle ?? 0),
    ...parameters,
    ...login,
    host: hostaddr ?? login.host,
    // pg calls this only if the server asks for a password.
    password: password ?? (() => readPassword(passfile ?? defaultPasswordFile(), login)),
    enableChannelBinding: channel_binding !== 'disable',
  }
}

function reasonOf({ message, code = '' }: Failure): string {
  if (/^(ECONNRESET|EPIPE)$/.test(code) || message === 'Connection terminated unexpectedly')
    return 'the server closed the connection unexpectedly'
  if (/CERT|SIGNATURE/.test(code) && !code.includes('ALTNAME')) return `${message}; name its authority in PGSSLROOTCERT`
  return message || code
}

/** Prefers the server's errors, which are the most informative and may differ with and without TLS. */
function cannotConnect(failures: readonly Failure[]): Error {
  const answers = failures.filter(isFromServer)
  const reasons = new Set((answers.length > 0 ? answers : failures.slice(-1)).map(reasonOf))
  return new Error(`cannot connect to the database: ${[...reasons].join('; ') || 'timeout expired'}`)
}

async function open(parameters: Parameters): Promise<Client> {
  const { Client } = (await peer(import('pg'))).default
  // pg would read these variables itself, even where an empty parameter has overridden them.
  for (const variable of ['PGOPTIONS', 'PGAPPNAME']) delete process.env[variable]
  const login = loginOf(parameters)
  const timeout = Math.max(0, 1000 * Number(parameters.connect_timeout ?? 0))
  const deadline = performance.now() + timeout
  const failures: Failure[] = []
  for (const ssl of tlsAttempts(parameters, login.host)) {
    const left = timeout && deadline - performance.now()
    if (left < 0) break
    const client = new Client({ ...settingsOf(parameters, login), ssl, connectionTimeoutMillis: Math.ceil(left) })
    // The load has its own listener for a lost connection.
    client.on('error', () => {})
    try {
      await client.connect()
      return client
    } catch (error) {
      void client.end().catch(() => {})
      if (error instanceof MissingPassword) throw cannotConnect([error])
      failures.push(error as Failure)
    }
  }
  throw cannotConnect(failures)
}

export async function connect(parameters: Parameters): Promise<Client> {
  const client = await open(parameters)
  for (const [variable, setting] of Object.entries(SESSION)) {
    const value = process.env[variable]
    if (!value || value.toLowerCase() === 'default') continue
    await client.query('SELECT set_config($1, $2, false)', [setting, value]).catch(async (error) => {
      await client.end()
      throw isFromServer(error) && !isFatal(error) ? new Error(`${variable}: ${error.message}`) : lostConnection(error)
    })
  }
  return client
}
