// The u flag keeps surrogate pairs whole, but rejects common patterns such as \- and [\w-.], so those are rewritten.
import { BoundedCache } from '../../base/bounded-cache.js'
import { describe } from '../../base/errors.js'

const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`
const BRACED = String.raw`\\[pPu]\{[^}]*\}`
const QUANTIFIER = String.raw`\{\d+(?:,\d*)?\}`
const TOKEN = new RegExp(String.raw`(${CLASS})(\]?)|${BRACED}|\\\d+|\\.|${QUANTIFIER}|[{}\]]`, 'gsu')
const SET = String.raw`\\[dDsSwW]|\\[pP]\{[^}]*\}`
const CLASS_TOKEN = new RegExp(String.raw`(-?)(${SET})(-?)|\\\d+|\\.`, 'gsu')

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`

/** `groups` is the number of capture groups that a back reference can name. */
function fixEscape(written: string, groups: number): string {
  const rest = written.slice(1)
  if (/^[a-zA-Z]/.test(rest)) return written
  if (!/^\d/.test(rest)) return literal(rest)
  if (rest[0] !== '0' && Number(rest) <= groups) return written
  const octal = /^([0-3][0-7]{0,2}|[4-7][0-7]?)/.exec(rest)?.[0]
  return octal ? literal(String.fromCharCode(Number.parseInt(octal, 8))) + rest.slice(octal.length) : rest
}

function fixClass(source: string, next: string): string {
  if (next && /-\[[^\]]/.test(source.replace(/\\./gsu, 'x')))
    throw new SyntaxError('class subtraction is not supported; use a lookahead, as in (?![aeiou])[a-z]')
  const fixed = source.replace(CLASS_TOKEN, (token, before, set, after) =>
    set ? `${before && '\\-'}${set}${after && '\\-'}` : fixEscape(token, 0),
  )
  return fixed + (next && literal(next))
}

export function forUnicodeMode(source: string): string {
  const groups = source.replace(TOKEN, 'x').match(/\((?!\?)|\(\?<(?![=!])/g)?.length ?? 0
  return source.replace(TOKEN, (token, characterClass, next) => {
    if (characterClass) return fixClass(characterClass, next)
    if (token[0] === '\\') return fixEscape(token, groups)
    return token.length === 1 ? literal(token) : token
  })
}

// The rest of the file implements XPath 2.0's matches(), tokenize() and replace() with JavaScript's regular expressions.

export class PatternError extends Error {}

interface Pattern {
  readonly expression: RegExp
  readonly matchesEmpty: boolean
}

const patterns = /* @__PURE__ */ new BoundedCache<Pattern>()

/** Implements the x flag, which ignores white space outside a character class. */
const withoutWhitespace = (source: string): string =>
  source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|([ \t\r\n])/gs, (token, space) => (space ? '' : token))

function compile(source: string, flags: string): Pattern {
  const key = `${flags}\0${source}`
  const known = patterns.get(key)
  if (known) return known
  if (/[^imsx]/.test(flags)) throw new PatternError(`the flags ${describe(flags)} may hold only i, m, s and x`)
  let expression: RegExp
  try {
    const native = `gu${[...'ims'].filter((flag) => flags.includes(flag)).join('')}`
    expression = new RegExp(forUnicodeMode(flags.includes('x') ? withoutWhitespace(source) : source), native)
  } catch (error) {
    throw new PatternError(`bad pattern ${describe(source)} (${(error as Error).message.split(': ').pop()})`)
  }
  return patterns.add(key, { expression, matchesEmpty: ''.search(expression) === 0 })
}

export function matches(text: string, source: string, flags: string): boolean {
  return text.search(compile(source, flags).expression) >= 0
}

/** Returns the parts between the matches. Unlike `split`, it leaves out what the pattern's groups capture. */
export function tokenize(text: string, source: string, flags: string): string[] {
  const { expression, matchesEmpty } = compile(source, flags)
  if (matchesEmpty) throw new PatternError(`tokenize() cannot use ${describe(source)}, which matches the empty string`)
  return text === '' ? [] : text.replace(expression, '\0').split('\0')
}

/** `$12` is group 12 if there is one, and otherwise group 1 and a "2". */
function group(groups: readonly (string | undefined)[], digits: string): string {
  if (digits.length === 1 || Number(digits) < groups.length) return groups[Number(digits)] ?? ''
  return group(groups, digits.slice(0, -1)) + digits.slice(-1)
}

export function replace(text: string, source: string, flags: string, replacement: string): string {
  const { expression, matchesEmpty } = compile(source, flags)
  if (matchesEmpty) throw new PatternError(`replace() cannot use ${describe(source)}, which matches the empty string`)
  if (!/[\\$]/.test(replacement)) return text.replace(expression, replacement)

  const tokens = /\\([\\$])|\$(\d+)/g
  if (/[\\$]/.test(replacement.replace(tokens, '')))
    throw new PatternError(
      `bad replacement ${describe(replacement)} (write \\$ for a dollar sign and \\\\ for a backslash)`,
    )
  let result = ''
  let done = 0
  for (const match of text.matchAll(expression)) {
    result +=
      text.slice(done, match.index) +
      replacement.replace(tokens, (_, escaped, digits) => escaped ?? group(match, digits))
    done = match.index + match[0].length
  }
  return result + text.slice(done)
}
