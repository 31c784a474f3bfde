// Names and values as parts of a path. Neither can add a level to it, or leave its folder.

const loadCrypto = (): typeof import('node:crypto') => require('node:crypto')

/** What the place of the folder asks of names, beyond what is done everywhere. */
export interface FileSystem {
  readonly foldsCase: boolean
  /** As on Windows, where CON and NUL are no files. */
  readonly hasDevices: boolean
}

/** File systems allow 255 bytes. */
const MAX_LENGTH = 200
/** What Hive, Athena and DuckDB read as NULL. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__'
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]|conin\$|conout\$) *\./i

const percent = (ascii: string): string => `%${ascii.charCodeAt(0).toString(16).toUpperCase()}`

const encoded = (text: string): string => encodeURIComponent(text.toWellFormed()).replace(/[*']|\.$/g, percent)

function shortened(name: string): string {
  if (Buffer.byteLength(name) <= MAX_LENGTH) return name
  const start = [...name].slice(0, Buffer.byteLength(name) === name.length ? 150 : 40).join('')
  // A cut inside an encoded character would not decode.
  return `${start.replace(/(%[\dA-F]{0,2})+$/, '')}~${loadCrypto().createHash('sha256').update(name).digest('hex').slice(0, 32)}`
}

const escapeDevice = (name: string, { hasDevices }: FileSystem): string =>
  hasDevices && DEVICE.test(name) ? percent(name) + name.slice(1) : name

export const fileNameOf = (table: string, system: FileSystem): string =>
  escapeDevice(`${shortened(table.replace(/[\p{Cc}/\\:*?"<>|%]/gu, encoded).replace(/^\./, '%2E'))}.csv`, system)

function valueNameOf(value: string): string {
  if (value === '') return NO_VALUE
  // DuckDB looks for these two before it decodes, so an encoded character keeps them text.
  return /^null$/i.test(value) || value === NO_VALUE ? value.replace(/^n|_/gi, percent) : encoded(value)
}

/** It is ASCII, so no Unicode normalisation can make two of them one. */
export const folderNameOf = (column: string, value: string): string =>
  shortened(`${encoded(column)}=${valueNameOf(value)}`)

/** The same value, spelled so that no other differs from it only in case. */
function escapeCapitals(name: string): string {
  const at = name.indexOf('=') + 1
  const value = name.slice(at)
  if (value === NO_VALUE) return name
  // The underscore sets a value apart from NO_VALUE, which has to keep its capitals.
  const escaped = value.replace(/%..|[A-Z]|^_/g, (found) => (found.length > 1 ? found : percent(found)))
  return shortened(name.slice(0, at) + escaped)
}

/**
 * The paths that `folders` get on `system`. Each is names from `folderNameOf`, with a slash after each. A name changes
 * only where it has to, and their order plays no part.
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
