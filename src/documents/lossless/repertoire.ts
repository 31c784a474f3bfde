// The bytes of each character in a legacy encoding. TextEncoder knows only UTF-8, so they are found by decoding.

import { isAsciiLabel } from '../../encodings/detect.js'
import { Transcoder } from '../../encodings/transcoder.js'
import { decodeWindows1252 } from '../../encodings/windows-1252.js'

/** Each byte is one character of a string. */
export type Repertoire = ReadonlyMap<string, string>

const known = new Map<string, Repertoire>()

const range = (first: number, last: number): number[] => Array.from({ length: last + 1 - first }, (_, at) => first + at)

export const decodeLegacy = (bytes: Uint8Array, encoding: string): string =>
  encoding === 'windows-1252'
    ? decodeWindows1252(bytes)
    : (new Transcoder(encoding, true).decode(bytes, true).data as string)

function sequencesOf(encoding: string): number[][] {
  if (encoding === 'iso-2022-jp')
    return range(0x21, 0x7e).flatMap((lead) => range(0x21, 0x7e).map((trail) => [27, 36, 66, lead, trail, 27, 40, 66]))
  const singles = range(0x80, 0xff).map((byte) => [byte])
  if (!/^(gb|big5|euc|shift)/.test(encoding)) return singles
  const pairs = range(0x81, 0xfe).flatMap((lead) => range(0x40, 0xfe).map((trail) => [lead, trail]))
  return encoding === 'shift_jis' ? [...singles, ...pairs] : pairs
}

/** Beyond ASCII. */
export function repertoireOf(encoding: string): Repertoire {
  const found = known.get(encoding)
  if (found) return found
  const sequences = sequencesOf(encoding)
  // A sequence that is cut short may swallow one line end.
  const texts = decodeLegacy(Uint8Array.from(sequences.flatMap((bytes) => [...bytes, 10, 10])), encoding).split(/\n+/)
  const repertoire = new Map<string, string>()
  for (const [index, bytes] of sequences.entries())
    if (/^[^\0-\x7F\uFFFD\p{Co}]$/u.test(texts[index]) && !repertoire.has(texts[index]))
      repertoire.set(texts[index], String.fromCharCode(...bytes))
  known.set(encoding, repertoire)
  return repertoire
}

/** Some labels are read as a superset, whose other characters a stricter reader would not know. */
export function isWithinLabel(bytes: string, label: string): boolean {
  if (isAsciiLabel(label)) return false
  if (/8859|^l(atin)?-?\d|^tis/i.test(label)) return bytes >= '\xA0'
  return !/2312|euc.?kr/i.test(label) || /^[\xA1-\xFE]+$/.test(bytes)
}
