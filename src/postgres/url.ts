// Parses a postgres:// URL as libpq does. No error message quotes a part that may belong to a password.

import { describe } from '../base/errors.js'
import { URL_KEYWORDS } from './keywords.js'

/** A `?` before the `@` is part of the password, unless a parameter follows it. A `#` is an ordinary character. */
const PARTS = /^[^/]*\/\/(?:((?:[^/?]|\?(?![\w%]+=))*)@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/s
const WEAK_MODES = ['disable', 'allow', 'prefer']
const SYNONYMS = new Map([
  ['database', 'dbname'],
  ['db', 'dbname'],
  ['username', 'user'],
])

/** Decodes percent escapes. It keeps a `+`, and also a `%` that starts no escape, which libpq would reject. */
function decode(text: string): string {
  if (text.includes('%00')) throw new Error('the URL of the database has %00, which no parameter can hold')
  try {
    return text.replace(/(%[\da-f]{2})+/gi, (escapes) => decodeURIComponent(escapes))
  } catch {
    throw new Error('the URL of the database has percent-encoded bytes that are not UTF-8: write a % itself as %25')
  }
}

function splitAt(text: string, separator: string): [string, string | undefined] {
  const at = text.indexOf(separator)
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)]
}

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, '')

function hintFor(name: string): string {
  const letters = lettersOf(name)
  if (/schema|searchpath/.test(letters)) return '; name the schema in the schema option'
  const meant = SYNONYMS.get(letters) ?? URL_KEYWORDS.find((keyword) => lettersOf(keyword) === letters)
  return meant ? `; did you mean ${describe(meant)}?` : ''
}

function readQuery(query: string): Record<string, string> {
  const found: Record<string, string> = {}
  let previous = ''
  for (const pair of query.split('&').filter(Boolean)) {
    const [encodedName, value] = splitAt(pair, '=')
    const name = decode(encodedName)
    if (!URL_KEYWORDS.includes(name)) {
      const hint = hintFor(name)
      throw new Error(
        !hint && previous.endsWith('password')
          ? `the URL of the database has an unknown parameter after ${previous}: write an & in a password as %26`
          : `the URL of the database has the unknown parameter ${describe(name)}${hint}`,
      )
    }
    if (value === undefined) throw new Error(`the URL of the database has no = after the parameter ${describe(name)}`)
    found[name] = decode(value)
    previous = name
    // libpq treats ssl=true and requiressl=1 as sslmode=require, which overrides an earlier sslmode.
    const demandsTls = name === 'ssl' ? found.ssl === 'true' : name === 'requiressl' && found.requiressl === '1'
    if (demandsTls && WEAK_MODES.includes(found.sslmode)) found.sslmode = 'require'
  }
  return found
}

/** Returns the mode implied by a query without `sslmode`. All parameters but `requiressl` are read as pg does. */
function impliedMode(query: Readonly<Record<string, string>>): string | undefined {
  const ssl = query.sslcert || query.sslkey || query.sslrootcert || query.ssl
  if (!ssl) return query.requiressl === '1' ? 'require' : undefined
  return ssl === '0' || ssl === 'false' ? 'disable' : ssl === 'no-verify' ? ssl : 'verify-full'
}

/** Empty parts of the address are omitted. An empty query value is kept, and so overrides an environment variable. */
export function readUrl(url: string): Record<string, string> {
  const [, credentials = '', address = '', dbname = '', queryText = ''] = PARTS.exec(url) ?? []
  const [user, password] = splitAt(credentials, ':')
  const [, host, port = ''] = /^(.*?)(?::([^:\]]*))?$/s.exec(address) ?? []
  if (dbname.includes('@') || (/\D/.test(decode(port)) && !address.includes(',')))
    throw new Error('the URL of the database has a bad port, or an unencoded / ? or @: encode it, or set PGPASSWORD')
  const query = readQuery(queryText)
  const parts = { user, password, host: host.replace(/^\[(.*)]$/, '$1'), port, dbname, sslmode: impliedMode(query) }
  const given = Object.entries(parts).flatMap(([keyword, value]) => (value ? [[keyword, decode(value)]] : []))
  return { ...Object.fromEntries(given), ...query }
}
