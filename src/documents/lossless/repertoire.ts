// Finds the characters that a legacy encoding can hold. TextDecoder maps most labels to a vendor's superset, while
// libxml2, Java and Python use the strict character set. A byte sequence is safe only if all of them agree on it.
import { isAsciiLabel } from '../../encodings/detect.js'
import { decodeWhole } from '../../encodings/transcoder.js'

/** The rows that NEC and IBM added to JIS X 0208, and the six signs that Microsoft maps differently. */
const NOT_JIS = 'a1c1-a1c2 a1dd a1f1-a1f2 a2cc a9a1-affe f5a1-fefe'
/** The codes that GB 18030 added to GBK. */
const NOT_GBK = '80 a2e3 a3a0 a6d9-a6df a6ec-a6ed a6f3 a8bc a8bf a989-a995 fe50-fefe'
/** The signs that the tables of Big5 disagree on, its two repeated characters, and the euro. */
const NOT_BIG5 =
  '80 a145 a14e a156 a158 a15a a1c2-a1c3 a1c5 a1e3 a1f2-a1f3 a1fe-a242 a244 a246-a247 a2cc-a2ce a3c0-a3fe'

/** The codes that some decoder lacks or maps differently. The first row that matches "encoding label" applies. */
const AMBIGUOUS: readonly (readonly [RegExp, string])[] = [
  [/^shift_jis .*(932|31j)/, '80'],
  [/^shift_jis/, '80 815c 815f-8161 817c 8191-8192 81ca 8540-889e eb40-fcfc'],
  [/^(euc-jp|iso-2022-jp)/, `8ee0-8efe a1bd a1c0 ${NOT_JIS}`],
  [/^gbk .*(2312|chinese|58)/, `a1a4 a1aa a2a1-a2b0 a6d9-a6fe a8bb-a8c0 ${NOT_GBK}`],
  [/^gbk/, `a892 ${NOT_GBK}`],
  [
    /^gb18030/,
    '80 a3a0 a6d9-a6df a6ec-a6ed a6f3 a8bc fe51-fe53 fe59 fe61 fe66-fe67 fe6c-fe6d fe76 fe7e fe90-fe91 fea0',
  ],
  [/^big5 .*950/, '80 c6a1-c8fe f9fe-fefe'],
  [/^big5/, `8140-a0fe c6a1-c8fe f9d6-fefe ${NOT_BIG5}`],
  [/^euc-kr/, 'a2e6-a2e8 a4d4'],
  [/^windows-874 .*tis/, '80-a0'],
  [/^windows-\d+ (?!.*(125\d|874))/, '80-9f'],
  [/^windows-1253/, 'aa'],
  // iconv combines Hebrew points (1255) and Vietnamese tone marks (1258) with the preceding letter.
  [/^windows-1255/, 'c0-d2'],
  [/^windows-1258/, 'cc d2 de ec f2'],
  [/^koi8-u/, 'ae be'],
  [/^macintosh/, 'bd c6 db'],
  [/^x-mac-cyrillic/, 'a2 b6 ff'],
]

/** Returns the ASCII characters that some decoders map differently. For example, iconv reads ¥ and ‾ in Shift_JIS. */
export function ambiguousAscii(encoding: string, label: string): string {
  if (encoding === 'shift_jis') return /932|31j/i.test(label) ? '\x7F' : '\\~\x7F'
  return encoding === 'ibm866' ? '\x7F' : ''
}

const range = (first: number, last: number): number[] => Array.from({ length: last + 1 - first }, (_, at) => first + at)

function sequencesOf(encoding: string): number[][] {
  if (encoding === 'iso-2022-jp')
    return range(0x21, 0x7e).flatMap((lead) => range(0x21, 0x7e).map((trail) => [27, 36, 66, lead, trail, 27, 40, 66]))
  const singles = range(0x80, 0xff).map((byte) => [byte])
  if (!/^(gb|big5|euc|shift)/.test(encoding)) return singles
  const pairs = range(0x81, 0xfe).flatMap((lead) => range(0x40, 0xfe).map((trail) => [lead, trail]))
  return encoding === 'shift_jis' ? [...singles, ...pairs] : pairs
}

/** Packs a byte sequence into one number. An ISO-2022-JP character gets its EUC-JP code. */
const codeOf = (bytes: readonly number[]): number =>
  bytes.length > 2 ? (bytes[3] << 8) | bytes[4] | 0x8080 : bytes.reduce((code, byte) => (code << 8) | byte)

function safetyIn(encoding: string, label: string): (bytes: readonly number[], character: string) => boolean {
  if (isAsciiLabel(label)) return () => false
  const name = `${encoding} ${label.toLowerCase()}`
  const ambiguous = (AMBIGUOUS.find(([pattern]) => pattern.test(name))?.[1].split(' ') ?? []).map((span) =>
    span.split('-').map((code) => Number.parseInt(code, 16)),
  )
  const hasOnlyHighBytes = /^gbk .*(2312|chinese|58)|^euc-kr (?!.*(949|uhc))/.test(name)
  return (bytes, character) => {
    // Decoders give control characters for bytes that are unassigned.
    if (character < '\xA0' || (hasOnlyHighBytes && bytes.some((byte) => byte < 0xa1))) return false
    const code = codeOf(bytes)
    return !ambiguous.some(([first, last = first]) => code >= first && code <= last)
  }
}

/** Maps each non-ASCII character to its encoded bytes. `units` has one character per byte. */
type Repertoire = ReadonlyMap<string, { readonly units: string; readonly isSafe: boolean }>

const repertoires = new Map<string, Repertoire>()

/** TextEncoder supports only UTF-8, so the table is built by decoding every possible byte sequence. */
export function repertoireOf(encoding: string, label: string): Repertoire {
  const key = label.toLowerCase().replace(/[-_\s]/g, '')
  const found = repertoires.get(key)
  if (found) return found
  const sequences = sequencesOf(encoding)
  // Two newlines separate the sequences, because an incomplete sequence may consume one.
  const texts = decodeWhole(Uint8Array.from(sequences.flatMap((bytes) => [...bytes, 10, 10])), encoding).split(/\n+/)
  const isSafe = safetyIn(encoding, label)
  const repertoire = new Map<string, { units: string; isSafe: boolean }>()
  for (const [index, bytes] of sequences.entries()) {
    const character = texts[index]
    if (!/^[^\0-\x7F\uFFFD\p{Co}]$/u.test(character) || repertoire.get(character)?.isSafe) continue
    const entry = { units: String.fromCharCode(...bytes), isSafe: isSafe(bytes, character) }
    if (entry.isSafe || !repertoire.has(character)) repertoire.set(character, entry)
  }
  repertoires.set(key, repertoire)
  return repertoire
}
