// Names and values as parts of a path. Neither can add a level to it, or leave its folder.
import { createHash } from 'node:crypto'

/** File systems allow 255 bytes. */
const LONGEST = 200
/** What Hive, Athena and DuckDB read as NULL. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__'

const encoded = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(
    /[*']|\.$/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  )

function shortened(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST) return name
  const start = [...name].slice(0, Buffer.byteLength(name) === name.length ? 150 : 40).join('')
  // A cut inside an encoded character would not decode.
  return `${start.replace(/(%[\dA-F]{0,2})+$/, '')}~${createHash('sha256').update(name).digest('hex').slice(0, 32)}`
}

export const fileNameOf = (table: string): string =>
  `${shortened(table.replace(/[\p{Cc}/\\:*?"<>|%]/gu, encoded).replace(/^\./, '%2E'))}.csv`

export const folderNameOf = (column: string, value: string): string =>
  shortened(`${encoded(column)}=${value === '' ? NO_VALUE : encoded(value)}`)
