// Edits a source so that the engine reads it as camaro or xml2js does. It is loaded only to read an input again.
import { codecFor } from '../documents/lossless/codec.js'
import { Markup, type Token } from '../documents/lossless/markup.js'
import type { Units } from '../documents/lossless/units.js'
import type { Chunk } from '../encodings/chunk.js'
import { detectEncoding } from '../encodings/detect.js'

/** Matches a DOCTYPE with its internal subset. Every terminator is optional, so that a broken one takes linear time. */
const DOCTYPE =
  /^(?:[^>"'[]+|"[^"]*"?|'[^']*'?)*(?:\[(?:[^\]"'<]+|"[^"]*"?|'[^']*'?|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<)*)?[^>]*>?/s

function markupOf(units: Units): Markup {
  const markup = new Markup(units)
  for (const { kind, start } of markup.childrenOf(-1))
    if (kind === 'doctype') return new Markup(units, DOCTYPE.exec(units.slice(start)) as string[])
  return markup
}

/** Gives the new source, or `undefined` if nothing changes. `start` is the offset after the byte order mark. */
type Edit = (units: Units, start: number) => string | undefined

/** Bytes stay bytes, so that the engine still reports an invalid one in what remains. */
function edited(input: Chunk, edit: Edit): Chunk | undefined {
  if (typeof input === 'string') return edit(input, Number(input[0] === '\uFEFF'))
  const detected = detectEncoding(input, true, undefined)
  if (!detected || 'problem' in detected) return undefined
  const { encoding, bomSize } = detected
  const codec = codecFor(input, encoding)
  const units = edit(codec.units, encoding === 'utf-8' ? bomSize : bomSize / 2)
  return units === undefined ? undefined : codec.bytesOf(units)
}

/** Cuts `input` at the end of its first element. Returns `undefined` if nothing follows that. */
export const untilRootEnd = (input: Chunk): Chunk | undefined =>
  edited(input, (units) => {
    for (const { kind, end } of markupOf(units).childrenOf(-1))
      if (kind === 'element') return end < units.length ? units.slice(0, end) : undefined
    return undefined
  })

/**
 * Cuts `input` at its first NUL, and turns text and CDATA outside all elements into spaces, which keeps the line of a
 * later error. Returns `undefined` if there is none of these.
 */
export const withoutOuterText = (input: Chunk): Chunk | undefined =>
  edited(input, (units, start) => {
    const whole = units.slice(0)
    const [source] = whole.split('\0', 1)
    const blanked = (from: number, to?: number): string => source.slice(from, to).replace(/[^\t\r\n]/g, ' ')
    let result = source.slice(0, start)
    for (const token of markupOf(source).childrenOf(-1))
      if (token.kind !== 'cdata') result += blanked(result.length, token.start) + source.slice(token.start, token.end)
    result += blanked(result.length)
    return result === whole ? undefined : result
  })

/** Replaces each comment, instruction, CDATA section and DOCTYPE with what `replace` gives for its text. */
const withSections = (input: Chunk, replace: (text: string) => string): Chunk | undefined =>
  edited(input, (units) => {
    const markup = markupOf(units)
    const changed: (Token & { text: string })[] = []
    for (let parent = -1; parent < markup.elementCount; parent++) {
      for (const token of markup.childrenOf(parent)) {
        if (token.kind === 'element') continue
        const written = units.slice(token.start, token.end)
        const text = replace(written)
        if (text !== written) changed.push({ ...token, text })
      }
    }
    if (changed.length === 0) return undefined
    changed.sort((a, b) => a.start - b.start)
    const parts = changed.map(({ text, end }, at) => text + units.slice(end, changed[at + 1]?.start))
    return units.slice(0, changed[0].start) + parts.join('')
  })

/** Returns `undefined` if `input` has no empty comment. */
export const withoutEmptyComments = (input: Chunk): Chunk | undefined =>
  withSections(input, (text) => (text === '<!---->' ? '' : text))

/** Writes `<!doctype` and `<![cdata[` in capitals. Returns `undefined` if all are in capitals already. */
export const withCapitalKeywords = (input: Chunk): Chunk | undefined =>
  withSections(input, (text) => text.replace(/^<!(?:doctype|\[cdata\[)/i, (keyword) => keyword.toUpperCase()))
