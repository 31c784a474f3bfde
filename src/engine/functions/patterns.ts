// XPath 2.0's matches() and replace(), on JavaScript's regular expressions.
import { BoundedCache } from '../../base/bounded-cache.js'
import { describe } from '../../base/errors.js'
import { forUnicodeMode } from './pattern-syntax.js'

export class PatternError extends Error {}

interface Pattern {
  readonly expression: RegExp
  readonly matchesEmpty: boolean
}

const patterns = /* @__PURE__ */ new BoundedCache<Pattern>()

/** The x flag: white space outside a character class is layout. */
const withoutLayout = (source: string): string =>
  source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|([ \t\r\n])/gs, (token, space) => (space ? '' : token))

function compile(source: string, flags: string): Pattern {
  const key = `${flags}\0${source}`
  const known = patterns.get(key)
  if (known) return known
  if (/[^imsx]/.test(flags)) throw new PatternError(`the flags ${describe(flags)} may hold only i, m, s and x`)
  let expression: RegExp
  try {
    const native = `gu${[...'ims'].filter((flag) => flags.includes(flag)).join('')}`
    expression = new RegExp(forUnicodeMode(flags.includes('x') ? withoutLayout(source) : source), native)
  } catch (error) {
    throw new PatternError(`bad pattern ${describe(source)} (${(error as Error).message.split(': ').pop()})`)
  }
  return patterns.add(key, { expression, matchesEmpty: ''.search(expression) === 0 })
}

export function matches(text: string, source: string, flags: string): boolean {
  return text.search(compile(source, flags).expression) >= 0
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
