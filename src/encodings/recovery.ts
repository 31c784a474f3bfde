// Decoding under `recover`, where the declaration may follow other text, and invalid bytes count as repairs.
import type { Decoded } from './chunk.js'
import { fromCodes } from './codes.js'
import { type Detected, declaredIn, detectEncoding, UTF8 } from './detect.js'

/** A declaration counts if it starts within this many bytes. */
const MAX_DECLARATION_OFFSET = 4096
const HEAD_SIZE = MAX_DECLARATION_OFFSET + 256

/** Matches what may hide or be a declaration. Every terminator is optional, since the head may end anywhere. */
const MARKUP =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?[a-z_:\x80-\xFF].*?(?:\?>|$)|<!DOCTYPE(?:[^[>]*\[.*?(?:\]\s*>|$)|[^>]*>?)|<\/?[a-z_:\x80-\xFF](?:=\s*"[^"]*"?|=\s*'[^']*'?|[^<>])*>?/gis

/** Whether the zero bytes at the start of `head` are those of UTF-16 or UTF-32, where each ">" has one too. */
const isWide = (head: string): boolean =>
  !head.includes('>') || (head[0] === '\0' ? head.includes('\0>') : /^[<\s]\0.*>\0/s.test(head))

/** Returns the first declaration of `head`, unless the input could be read without `recover`, and differently. */
function lateDeclaration(head: string, hasBom: boolean): string | undefined {
  let [depth, end, isBroken] = [0, 0, false]
  for (const { 0: token, index } of head.matchAll(MARKUP)) {
    if (index >= MAX_DECLARATION_OFFSET) break
    isBroken ||= depth <= 0 && /[\0!-\xFF]/.test(head.slice(end, index))
    end = index + token.length
    // Elements before the declaration may be a document in UTF-8, which ASCII ones can be in any encoding.
    if (/^<\?xml\s/i.test(token))
      return isBroken || !(hasBom || /[\x80-\xFF]/.test(head.slice(0, index))) ? token : undefined
    if (token[1] === '/') depth = Math.max(depth - 1, 0)
    else if (!/^<[!?]|\/>$/.test(token)) depth++
  }
  return undefined
}

/** Works like `detectEncoding`, but passes over text and NULs before the declaration. */
export function detectBehindText(
  bytes: Uint8Array,
  complete: boolean,
  given: string | undefined,
): Detected | undefined {
  const usual = detectEncoding(bytes, complete, given)
  if (!usual) return undefined
  const hasNul = bytes.subarray(0, 4).includes(0)
  const hasBom = 'bomSize' in usual && usual.bomSize > 0
  const isCertain = hasBom
    ? usual.bomSize === 2 || given !== undefined
    : !hasNul && (given !== undefined || 'problem' in usual || /^<\?xml\s/.test(fromCodes(bytes.subarray(0, 6))))
  if (isCertain) return usual
  if (bytes.length < HEAD_SIZE && !complete) return undefined

  const head = fromCodes(bytes.subarray(hasBom ? 3 : 0, HEAD_SIZE))
  if (hasNul && !hasBom && isWide(head)) return usual
  if ('problem' in usual && !/^[\0\s<]{4}/.test(head)) return usual
  if (given !== undefined) return given.startsWith('utf-16') ? usual : { encoding: given, bomSize: 0 }
  const declaration = /<\?xml\s/i.test(head) ? lateDeclaration(head, hasBom) : undefined
  const declared = declaration === undefined ? UTF8 : declaredIn(declaration)
  return { encoding: 'encoding' in declared ? declared.encoding : 'utf-8', bomSize: hasBom ? 3 : 0 }
}

/** Turns each U+FFFD that a decoder has substituted into an invalid byte, which the engine then repairs and counts. */
export function withInvalidBytes(decoded: Decoded): Decoded {
  if (typeof decoded.data !== 'string' || !decoded.data.includes('\uFFFD')) return decoded
  const bytes = new TextEncoder().encode(decoded.data)
  let size = 0
  for (let at = 0; at < bytes.length; size++) {
    const isReplacement = bytes[at] === 0xef && bytes[at + 1] === 0xbf && bytes[at + 2] === 0xbd
    bytes[size] = isReplacement ? 0xff : bytes[at]
    at += isReplacement ? 3 : 1
  }
  return { data: bytes.subarray(0, size) }
}
