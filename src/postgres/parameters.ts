// libpq's connection parameters, from a URL, a service and the environment, in that order. pg knows only some of them.

import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { unescape as decode } from 'node:querystring'
import { describe } from '../base/errors.js'
import { isWindows } from '../sources/windows-paths.js'

export type Parameters = Readonly<Record<string, string | undefined>>
type Environment = Readonly<Record<string, string | undefined>>

/** Each has the variable `PG` and its name in capitals, unless another stands behind it. */
const KEYWORDS = `host hostaddr port dbname=PGDATABASE user password passfile service options application_name=PGAPPNAME
  connect_timeout target_session_attrs=PGTARGETSESSIONATTRS sslmode requiressl sslrootcert sslcert sslkey sslcrl
  sslcrldir sslcertmode sslnegotiation ssl_min_protocol_version=PGSSLMINPROTOCOLVERSION
  ssl_max_protocol_version=PGSSLMAXPROTOCOLVERSION channel_binding=PGCHANNELBINDING require_auth=PGREQUIREAUTH
  requirepeer gssencmode`
const VARIABLES = new Map(
  KEYWORDS.split(/\s+/).map((entry) => {
    const [keyword, variable = `PG${keyword.toUpperCase()}`] = entry.split('=')
    return [keyword, variable]
  }),
)

/** The values that cannot be honoured. */
const REFUSED: Readonly<Record<string, RegExp>> = {
  host: /,/,
  hostaddr: /,/,
  port: /\D/,
  connect_timeout: /^(?!\s*[+-]?\d+\s*$)/,
  target_session_attrs: /^(?!(any|read-write|primary|prefer-standby)$)/,
  sslmode: /^(?!(disable|allow|prefer|require|verify-ca|verify-full|no-verify)$)/,
  sslcrldir: /./,
  sslcertmode: /require/,
  require_auth: /./,
  requirepeer: /./,
  gssencmode: /require/,
}

function fromUrl(url: string): Parameters {
  const parts = /^[^/]*\/\/(?:([^:/?]*)(?::([^/?]*))?@)?([^/?]*?)(?::(\d*))?(?:\/([^?]*))?(?:\?(.*))?$/s.exec(url) ?? []
  const [user, password, host, port, dbname] = parts.slice(1, 6).map((part) => part && decode(part))
  const query = Object.fromEntries(new URLSearchParams(parts[6]))
  // pg's own ways to ask for TLS.
  const ssl = query.sslcert || query.sslkey || query.sslrootcert || query.ssl
  const sslmode = ssl && ({ 0: 'disable', false: 'disable', 'no-verify': 'no-verify' }[ssl] ?? 'verify-full')
  return { user, password, host: host?.replace(/^\[(.*)]$/, '$1'), port, dbname, sslmode, ...query }
}

function fromService(name: string, environment: Environment): Parameters {
  const { PGSERVICEFILE, PGSYSCONFDIR, APPDATA } = environment
  const own = join(isWindows() ? `${APPDATA}/postgresql` : homedir(), '.pg_service.conf')
  const files = [PGSERVICEFILE || own, ...(PGSYSCONFDIR ? [join(PGSYSCONFDIR, 'pg_service.conf')] : [])]
  for (const file of files.filter((each) => each === PGSERVICEFILE || existsSync(each))) {
    const lines = readFileSync(file, 'utf8')
      .split('\n')
      .map((line) => line.trim())
    const start = lines.findIndex((line) => line.startsWith(`[${name}]`)) + 1
    if (start === 0) continue
    const found: Record<string, string> = {}
    for (let at = start; at < lines.length && !lines[at].startsWith('['); at++) {
      if (/^(#|$)/.test(lines[at])) continue
      const [, keyword = '', value] = /^(\w+)=(.*)/.exec(lines[at]) ?? []
      if (!VARIABLES.has(keyword) && !/^(keepalives|tcp_|ssl|client_encoding|fallback_)/.test(keyword))
        throw new Error(`${file}:${at + 1}: this is no parameter of a connection`)
      found[keyword] ??= value
    }
    return found
  }
  throw new Error(`the service ${describe(name)} is not in ${files.join(' or ')}: see PGSERVICE and PGSERVICEFILE`)
}

export function readParameters(url: string | undefined, environment: Environment): Parameters {
  const given = url === undefined ? {} : fromUrl(url)
  const service = given.service || environment.PGSERVICE
  const variables = Object.fromEntries([...VARIABLES].map(([keyword, variable]) => [keyword, environment[variable]]))
  const sources = [variables, service ? fromService(service, environment) : {}, given]
  const parameters = Object.fromEntries(sources.flatMap(Object.entries).filter(([, value]) => value))
  for (const [keyword, refused] of Object.entries(REFUSED))
    if (parameters[keyword] && refused.test(parameters[keyword]))
      throw new Error(
        `load cannot honour ${keyword}=${parameters[keyword]} (${VARIABLES.get(keyword)}), so it did not connect`,
      )
  return parameters
}
