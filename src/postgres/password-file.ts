// Reads libpq's password file. pg's own reader follows different rules, and is deprecated.

import { existsSync, readFileSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { isWindows } from '../sources/windows-paths.js'

export interface Login {
  readonly host: string
  readonly port: string
  readonly database: string
  readonly user: string
}

export class MissingPassword extends Error {
  constructor(reason: string) {
    super(`the server asks for a password, but the URL and PGPASSWORD give none, and ${reason}`)
  }
}

const GROUP_AND_WORLD = 0o077
const FIELD = String.raw`((?:\\.|[^:\\])*)`
/** Matches one line. The password also ends at a colon, and keeps a trailing backslash. */
const ENTRY = new RegExp(String.raw`^(?!#)${FIELD}:${FIELD}:${FIELD}:${FIELD}:((?:\\.|[^:])*)`, 's')

const unescaped = (field: string): string => field.replace(/\\(.)/gs, '$1')

export const defaultPasswordFile = (): string =>
  isWindows() ? `${process.env.APPDATA}/postgresql/pgpass.conf` : join(homedir(), '.pgpass')

/** `localhost` also matches libpq's default socket folder, which is /tmp unless the distribution has moved it. */
const isDefaultSocket = (host: string): boolean =>
  host === (existsSync('/var/run/postgresql') ? '/var/run/postgresql' : '/tmp')

/** The first line that matches decides, even if its password is empty. */
export function findPassword(text: string, { host, port, database, user }: Login): string | undefined {
  const wanted = [isDefaultSocket(host) ? [host, 'localhost'] : [host], [port], [database], [user]]
  for (const line of text.split('\n')) {
    const fields = ENTRY.exec(line.replace(/\r+$/, ''))?.slice(1)
    if (fields && wanted.every((values, at) => fields[at] === '*' || values.includes(unescaped(fields[at]))))
      return unescaped(fields[4]) || undefined
  }
  return undefined
}

function readPrivateFile(file: string): string {
  let problem: string
  try {
    const stats = statSync(file)
    if (!stats.isFile()) problem = 'is not a plain file'
    else if (!isWindows() && stats.mode & GROUP_AND_WORLD) problem = 'is ignored while others have access: chmod 600 it'
    else return readFileSync(file, 'utf8')
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    problem = code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`
  }
  throw new MissingPassword(`the password file ${file} ${problem}`)
}

export function readPassword(file: string, login: Login): string {
  const password = findPassword(readPrivateFile(file), login)
  if (password) return password
  const { host, port, database, user } = login
  throw new MissingPassword(`the password file ${file} has none for ${host}:${port}:${database}:${user}`)
}
