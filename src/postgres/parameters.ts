// Reads libpq's connection parameters from a URL, a service file and the environment, in order. pg knows only some.

import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { describe } from '../base/errors.js'
import { isWindows } from '../sources/windows-paths.js'
import { LIBPQ_KEYWORDS, VARIABLES } from './keywords.js'
import { readUrl } from './url.js'

export type Parameters = Readonly<Record<string, string | undefined>>
type Environment = Readonly<Record<string, string | undefined>>

const NOT_AN_INTEGER = /^(?!\s*[+-]?\d+\s*$)/

/** For each parameter, a pattern of the values that are invalid or not supported. */
const REFUSED: Readonly<Record<string, RegExp>> = {
  host: /,/,
  hostaddr: /,/,
  port: /\D/,
  connect_timeout: NOT_AN_INTEGER,
  keepalives: NOT_AN_INTEGER,
  keepalives_idle: NOT_AN_INTEGER,
  target_session_attrs: /^(?!(any|read-write|primary|prefer-standby)$)/,
  sslmode: /^(?!(disable|allow|prefer|require|verify-ca|verify-full|no-verify)$)/,
  sslcrldir: /./,
  sslcertmode: /^(?!(disable|allow)$)/,
  sslnegotiation: /^(?!(postgres|direct)$)/,
  channel_binding: /^(?!(disable|prefer|require)$)/,
  require_auth: /./,
  requirepeer: /./,
  gssencmode: /^(?!(disable|prefer)$)/,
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
      if (!LIBPQ_KEYWORDS.includes(keyword)) throw new Error(`${file}:${at + 1}: this is no parameter of a connection`)
      found[keyword] ??= value
    }
    return found
  }
  throw new Error(`the service ${describe(name)} is not in ${files.join(' or ')}: see PGSERVICE and PGSERVICEFILE`)
}

export function readParameters(url: string | undefined, environment: Environment): Parameters {
  const given: Parameters = url === undefined ? {} : readUrl(url)
  const service = given.service || environment.PGSERVICE
  const variables = [...VARIABLES].map(([keyword, variable]) => [keyword, environment[variable] || undefined])
  const parameters: Parameters = {
    ...Object.fromEntries(variables),
    ...(service ? fromService(service, environment) : {}),
    ...given,
  }
  for (const [keyword, refused] of Object.entries(REFUSED)) {
    const value = parameters[keyword]
    if (value === undefined || !refused.test(value)) continue
    const variable = VARIABLES.has(keyword) ? ` (${VARIABLES.get(keyword)})` : ''
    throw new Error(`load cannot honour ${keyword}=${value}${variable}, so it did not connect`)
  }
  // An empty value in the URL or the service has overridden the variable, and stands for the default.
  return Object.fromEntries(Object.entries(parameters).filter(([, value]) => value))
}
