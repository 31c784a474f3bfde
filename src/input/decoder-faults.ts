// Where Node's TextDecoder departs from the Encoding Standard without an error.

// 0x80 to 0x9F in windows-1252. Some Node releases decode them as control characters.
const WINDOWS_1252 = [
  0x20ac, 0x81, 0x201a, 0x192, 0x201e, 0x2026, 0x2020, 0x2021, 0x2c6, 0x2030, 0x160, 0x2039, 0x152, 0x8d, 0x17d, 0x8f,
  0x90, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014, 0x2dc, 0x2122, 0x161, 0x203a, 0x153, 0x9d, 0x17e, 0x178,
]

/** Bytes that may be misread, each with the character that they stand for. */
function doubtfulIn(encoding: string): [bytes: number[], code: number][] {
  if (encoding === 'windows-1252') return WINDOWS_1252.map((code, index) => [[0x80 + index], code])
  // IBM's tables rotate these three.
  if (encoding === 'shift_jis' || encoding === 'ibm866') return [0x1a, 0x1c, 0x7f].map((code) => [[code], code])
  if (encoding === 'koi8-u')
    return [
      [[0xae], 0x45e],
      [[0xbe], 0x40e],
    ]
  return encoding === 'big5' ? [[[0xf9, 0xfe], 0xffed]] : []
}

type Correction = (text: string) => string

const corrections = /* @__PURE__ */ new Map<string, Correction>()

function findCorrection(encoding: string): Correction {
  const right = new Map<string, string>()
  for (const [bytes, code] of doubtfulIn(encoding)) {
    const given = new TextDecoder(encoding).decode(Uint8Array.from(bytes), { stream: true })
    if (given.length === 1 && given.charCodeAt(0) !== code) right.set(given, String.fromCharCode(code))
  }
  const wrong = new RegExp(`[${[...right.keys()].join('')}]`, 'g')
  return right.size === 0
    ? (text) => text
    : (text) => text.replace(wrong, (character) => right.get(character) as string)
}

/** Mends what this runtime, on trial, gets wrong in `encoding`. */
export function correctionFor(encoding: string): Correction {
  const correction = corrections.get(encoding) ?? findCorrection(encoding)
  corrections.set(encoding, correction)
  return correction
}

// The standard decoders of these never give such characters. Node's give them for the extensions that they lack
// (Korean UHC, Hong Kong's HKSCS) and for unassigned bytes.
export const UNREADABLE: Readonly<Record<string, RegExp>> = {
  'euc-kr': /[\x80-\x9F\uE000-\uF8FF]/,
  'euc-jp': /[\x80-\x9F\uE000-\uF8FF]/,
  big5: /[\x80-\x9F\uE000-\uF8FF]/,
  'windows-874': /[\uE000-\uF8FF]/,
}
