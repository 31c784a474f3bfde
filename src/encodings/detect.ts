import { describe } from '../base/errors.js'
import type { Problem } from './chunk.js'

/** Labels that real files use but the Encoding Standard does not list. Each is matched without punctuation. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^(utf8|cp65001)$/, 'utf-8'],
  [/^(utf16|ucs2)(le|be)?$/, 'utf-16$2'],
  [/^(cp|ms|win|windows)(125\d|874)$/, 'windows-$2'],
  [/^((cp|ms|windows)932|shiftjis)$/, 'shift_jis'],
  [/^(cp|ms|windows)936$/, 'gbk'],
  [/^((cp|ms|windows)949|uhc)$/, 'euc-kr'],
  [/^(cp|ms|windows)950$/, 'big5'],
  [/^euc(jp|kr)$/, 'euc-$1'],
  [/^iso8859(\d+)$/, 'iso-8859-$1'],
  [/^latin(\d)$/, 'l$1'],
  [/^koi8([ru])$/, 'koi8-$1'],
  [/^macroman$/, 'macintosh'],
]

const normalizeLabel = (label: string): string => label.toLowerCase().replace(/[-_ ]/g, '')

export const isAsciiLabel = (label: string): boolean => /^((us)?ascii|ansix3\.41968)$/.test(normalizeLabel(label))

function standardName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding
  } catch {
    return undefined
  }
}

/** The Encoding Standard's name for `label`, if this runtime can decode it. */
export function findEncoding(label: string): string | undefined {
  if (label === 'UTF-8' || label === 'utf-8') return 'utf-8'
  const bare = normalizeLabel(label)
  // The engine decodes these encodings itself, so they work even where TextDecoder lacks them.
  if (isAsciiLabel(label) || /^(iso88591|latin1|l1|(cp|windows)1252)$/.test(bare)) return 'windows-1252'
  const alias = ALIASES.find(([pattern]) => pattern.test(bare))
  return standardName(label) ?? (alias && standardName(bare.replace(...alias)))
}

export type Detected =
  | { readonly encoding: string; readonly bomSize: number }
  /** `before` is the text that precedes the problem, which gives the error its position. */
  | { readonly problem: Problem; readonly before: string }

export const UTF8: Detected = { encoding: 'utf-8', bomSize: 0 }
const MAX_DECLARATION_LENGTH = 4096
const LESS_THAN = 0x3c
const GREATER_THAN = 0x3e
const QUESTION_MARK = 0x3f
const LETTER_U = 0x75

const failure = (cause: string, hint: string, before = ''): Detected => ({
  problem: { cause, hint, isAboutWholeInput: before === '' },
  before,
})

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b

/** Each row has a format's magic bytes as Latin-1, its name, and a command that unpacks it to a pipe. */
const ARCHIVES = [
  [/^BZh[1-9]/, 'bzip2 data', 'bzip2 -dc FILE'],
  [/^PK[\cC\cE\cG]/, 'a zip archive', 'unzip -p FILE MEMBER'],
  [/^\xFD7zX/, 'xz data', 'xz -dc FILE'],
  [/^\(\xB5\/\xFD/, 'zstd data', 'zstd -dc FILE'],
  [/^7z\xBC\xAF/, 'a 7z archive', '7z e -so FILE'],
  [/^Rar!/, 'a rar archive', 'unrar p -inul FILE'],
  [/^\cD"M\cX/, 'lz4 data', 'lz4 -dc FILE'],
  [/^[^<]{100}.{157}ustar[ \0]/s, 'a tar archive', 'tar -xOf FILE MEMBER'],
] as const

function asArchive(bytes: Uint8Array): Detected | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, bytes[257] === LETTER_U ? 263 : 4))
  if (start.startsWith('\xD0\xCF\x11\xE0'))
    return failure('the input is an encrypted or binary Office file', 'save it as .xlsx or .docx, without a password')
  const found = ARCHIVES.find(([magic]) => magic.test(start))
  return found && failure(`the input is ${found[1]}`, `unpack it into a pipe: ${found[2]} | ...`)
}

/** A document starts with a byte order mark, white space or a tag. */
const startsDocument = (code: number): boolean =>
  code === 0xfeff || code === LESS_THAN || /[ \t\r\n]/.test(String.fromCharCode(code))

function bySignature(bytes: Uint8Array): Detected | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]]
  // Zero bytes alone do not prove UTF-32, because a tar archive has them too after a short file name.
  if ((a === 0 && b === 0 && startsDocument((c << 8) | d)) || (c === 0 && d === 0 && startsDocument((b << 8) | a)))
    return failure('the input looks like UTF-32, which is not supported', 'convert it to UTF-8')
  if (a === 0xef && b === 0xbb && c === 0xbf) return { encoding: 'utf-8', bomSize: 3 }
  if (a === 0xff && b === 0xfe) return { encoding: 'utf-16le', bomSize: 2 }
  if (a === 0xfe && b === 0xff) return { encoding: 'utf-16be', bomSize: 2 }
  if (isGzip(bytes))
    return failure('the input is gzipped', 'unzip it first; the asynchronous functions unzip one layer themselves')
  return a === LESS_THAN ? undefined : asArchive(bytes)
}

function byZeroByte(bytes: Uint8Array): Detected | undefined {
  if (bytes[0] === 0 && bytes[1]) return { encoding: 'utf-16be', bomSize: 0 }
  return bytes[0] && bytes[1] === 0 ? { encoding: 'utf-16le', bomSize: 0 } : undefined
}

/** The last result is cached, since documents often share a declaration and parsing it takes 10% of a short call. */
let cached: { head: string; detected: Detected } = { head: '', detected: UTF8 }

function byDeclaration(bytes: Uint8Array, complete: boolean): Detected | undefined {
  if (bytes[0] === LESS_THAN && bytes[1] !== QUESTION_MARK) return UTF8
  let same = 0
  while (same < cached.head.length && bytes[same] === cached.head.charCodeAt(same)) same++
  if (same === cached.head.length && bytes[same] === GREATER_THAN) return cached.detected
  let head = ''
  for (let at = 0; bytes[at] !== GREATER_THAN && at < MAX_DECLARATION_LENGTH; at++) {
    if (at === bytes.length) return complete ? UTF8 : undefined
    head += String.fromCharCode(bytes[at])
  }
  cached = { head, detected: declaredIn(head) }
  return cached.detected
}

export function declaredIn(head: string): Detected {
  const declared = /^(\s*<\?xml\s.*?encoding\s*=\s*["'])([^"']*)/is.exec(head)
  if (!declared) return UTF8
  const [, before, label] = declared
  const encoding = findEncoding(label)
  if (!encoding) {
    const cause = `the declared encoding ${describe(label)} is not supported`
    return failure(cause, 'name the real one in the encoding option', before)
  }
  // A declaration that is readable as ASCII proves that the input is not UTF-16, whatever it declares.
  return encoding.startsWith('utf-') ? UTF8 : { encoding, bomSize: 0 }
}

/** The encoding of input that starts with `bytes`, or `undefined` if more of them are needed to tell. */
export function detectEncoding(bytes: Uint8Array, complete: boolean, given: string | undefined): Detected | undefined {
  if (bytes.length < 4 && !complete) return undefined
  const certain =
    bySignature(bytes) ?? (given === undefined || given.startsWith('utf-16') ? byZeroByte(bytes) : undefined)
  return certain ?? (given === undefined ? byDeclaration(bytes, complete) : { encoding: given, bomSize: 0 })
}
