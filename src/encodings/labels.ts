// Names that real files use and the Encoding Standard does not list, without their punctuation.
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

const bareOf = (label: string): string => label.toLowerCase().replace(/[-_ ]/g, '')

export const isAsciiLabel = (label: string): boolean => /^((us)?ascii|ansix3\.41968)$/.test(bareOf(label))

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
  const bare = bareOf(label)
  // The engine reads these itself, also where TextDecoder cannot.
  if (isAsciiLabel(label) || /^(iso88591|latin1|l1|(cp|windows)1252)$/.test(bare)) return 'windows-1252'
  const alias = ALIASES.find(([pattern]) => pattern.test(bare))
  return standardName(label) ?? (alias && standardName(bare.replace(...alias)))
}
