// Encodes table names and column values as path segments that cannot add a level or escape their folder.

const loadCrypto = (): typeof import('node:crypto') => require('node:crypto')

/** The traits of the target file system that need extra escaping. */
export interface FileSystem {
  readonly foldsCase: boolean
  /** Whether names such as CON and NUL are devices, as on Windows. */
  readonly hasDevices: boolean
}

/** File systems allow names of up to 255 bytes. */
const MAX_LENGTH = 200
/** Hive, Athena and DuckDB read this partition value as NULL. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__'
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]|conin\$|conout\$) *\./i

const percent = (ascii: string): string => `%${ascii.charCodeAt(0).toString(16).toUpperCase()}`

const encoded = (text: string): string => encodeURIComponent(text.toWellFormed()).replace(/[*']|\.$/g, percent)

function shortened(name: string): string {
  if (Buffer.byteLength(name) <= MAX_LENGTH) return name
  const start = [...name].slice(0, Buffer.byteLength(name) === name.length ? 150 : 40).join('')
  // Trailing escapes are dropped, because a character that is cut in half would not decode.
  return `${start.replace(/(%[\dA-F]{0,2})+$/, '')}~${loadCrypto().createHash('sha256').update(name).digest('hex').slice(0, 32)}`
}

const escapeDevice = (name: string, { hasDevices }: FileSystem): string =>
  hasDevices && DEVICE.test(name) ? percent(name) + name.slice(1) : name

export const fileNameOf = (table: string, system: FileSystem): string =>
  escapeDevice(`${shortened(table.replace(/[\p{Cc}/\\:*?"<>|%]/gu, encoded).replace(/^\./, '%2E'))}.csv`, system)

function valueNameOf(value: string): string {
  if (value === '') return NO_VALUE
  // DuckDB tests for "null" and `NO_VALUE` before it decodes, so escaping a character keeps them text.
  return /^null$/i.test(value) || value === NO_VALUE ? value.replace(/^n|_/gi, percent) : encoded(value)
}

/** The name is ASCII, so Unicode normalization cannot make two names collide. */
export const folderNameOf = (column: string, value: string): string =>
  shortened(`${encoded(column)}=${valueNameOf(value)}`)

/** Percent-encodes the capitals of a folder's value, so that no other name differs from it only in case. */
function escapeCapitals(name: string): string {
  const at = name.indexOf('=') + 1
  const value = name.slice(at)
  if (value === NO_VALUE) return name
  // A leading underscore is escaped too, so that no value can collide with `NO_VALUE`, which keeps its capitals.
  const escaped = value.replace(/%..|[A-Z]|^_/g, (found) => (found.length > 1 ? found : percent(found)))
  return shortened(name.slice(0, at) + escaped)
}

/**
 * Returns the path that each of `folders` gets on `system`. A folder is a series of names from `folderNameOf`, each
 * followed by a slash. A name changes only if it must, and the result does not depend on the order of the folders.
 */
export function placeFolders(folders: readonly string[], system: FileSystem): string[] {
  const paths = folders.map((folder) => folder.split('/').slice(0, -1))
  const foldedAt = (names: string[], level: number): string =>
    [...names.slice(0, level), names[level].toLowerCase()].join('/')
  const first = new Map<string, string>()
  const clashing = new Set<string>()
  for (const names of system.foldsCase ? paths : [])
    for (const [level, name] of names.entries()) {
      const folded = foldedAt(names, level)
      if (!first.has(folded)) first.set(folded, name)
      else if (first.get(folded) !== name) clashing.add(folded)
    }
  const placed = (name: string, level: number, names: string[]): string =>
    `${escapeDevice(clashing.has(foldedAt(names, level)) ? escapeCapitals(name) : name, system)}/`
  return paths.map((names) => names.map(placed).join(''))
}
