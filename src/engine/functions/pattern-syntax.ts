// Unicode mode keeps a character whole, but refuses everyday patterns such as \- and [\w-.]. This rewrites those.

const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`
const BRACED = String.raw`\\[pPu]\{[^}]*\}`
const QUANTIFIER = String.raw`\{\d+(?:,\d*)?\}`
const TOKEN = new RegExp(String.raw`(${CLASS})(\]?)|${BRACED}|\\\d+|\\.|${QUANTIFIER}|[{}\]]`, 'gsu')
const SET = String.raw`\\[dDsSwW]|\\[pP]\{[^}]*\}`
const CLASS_TOKEN = new RegExp(String.raw`(-?)(${SET})(-?)|\\\d+|\\.`, 'gsu')

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`

/** `groups` is how many a back reference can name. */
function mendEscape(written: string, groups: number): string {
  const rest = written.slice(1)
  if (/^[a-zA-Z]/.test(rest)) return written
  if (!/^\d/.test(rest)) return literal(rest)
  if (rest[0] !== '0' && Number(rest) <= groups) return written
  const octal = /^([0-3][0-7]{0,2}|[4-7][0-7]?)/.exec(rest)?.[0]
  return octal ? literal(String.fromCharCode(Number.parseInt(octal, 8))) + rest.slice(octal.length) : rest
}

function mendClass(source: string, next: string): string {
  if (next && /-\[[^\]]/.test(source.replace(/\\./gsu, 'x')))
    throw new SyntaxError('class subtraction is not supported; use a lookahead, as in (?![aeiou])[a-z]')
  const mended = source.replace(CLASS_TOKEN, (token, before, set, after) =>
    set ? `${before && '\\-'}${set}${after && '\\-'}` : mendEscape(token, 0),
  )
  return mended + (next && literal(next))
}

export function forUnicodeMode(source: string): string {
  const groups = source.replace(TOKEN, 'x').match(/\((?!\?)|\(\?<(?![=!])/g)?.length ?? 0
  return source.replace(TOKEN, (token, characterClass, next) => {
    if (characterClass) return mendClass(characterClass, next)
    if (token[0] === '\\') return mendEscape(token, groups)
    return token.length === 1 ? literal(token) : token
  })
}
