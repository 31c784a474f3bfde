// Where Node's TextDecoder departs from the Encoding Standard without an error.

/** Bytes that may be misread, each with the character that they stand for. */
function doubtfulIn(encoding: string): [bytes: number[], code: number][] {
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
