// Reads JSON text as tokens, and locates its errors. `JSON.parse` gives no line in Node 20, and for some errors no
// position in any version.

import { describe } from '../base/errors.js'
import { LocatedError } from '../base/located-error.js'
import { positionAfter } from '../base/text-position.js'

const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null/.source
const TOKEN = `(${SCALAR})|[\\uD800-\\uDBFF].|[^ \\t\\r\\n]|$`
/** A string is matched in parts, because millions of escapes in one match would overflow the stack. */
const STRING_PART = /(?:[ !#-[\]-\uFFFF]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){1,1000}/y

export interface JsonToken {
  readonly kind: 'open' | 'close' | 'key' | 'scalar'
  readonly token: string
  readonly at: number
}

/** Returns an error at the offset `at` of `text`. */
export function jsonError(text: string, at: number, cause: string): LocatedError {
  return new LocatedError(cause, ...positionAfter(text.slice(0, at)))
}

function nameOf(token: string): string {
  if (token === '') return 'the end'
  if (token === '"') return 'a string with a bad escape, a line break or no end'
  return token[0] === '"' ? 'a string' : describe(token)
}

/** Returns the valid string that starts at the quote at `start`, or else only that quote. */
function stringAt(text: string, start: number): string {
  let end = start + 1
  STRING_PART.lastIndex = end
  while (text[end] !== '"' && STRING_PART.test(text)) end = STRING_PART.lastIndex
  return text[end] === '"' ? text.slice(start, end + 1) : '"'
}

/** Yields all tokens but commas and colons, and throws at a syntax error. `allowsSeveral` accepts JSON Lines. */
export function* jsonTokens(text: string, allowsSeveral: boolean): Generator<JsonToken> {
  const closers: string[] = []
  let expected: 'value' | 'key' | 'colon' | 'comma' = 'value'
  let [previous, previousAt] = ['', 0]
  const pattern = new RegExp(TOKEN, 'g')
  do {
    pattern.lastIndex = previousAt + previous.length
    const { 0: found, 1: scalar, index: at } = pattern.exec(text) as RegExpExecArray
    const token = found === '"' ? stringAt(text, at) : found
    const isString = token !== found
    const closer = closers.at(-1) ?? ''
    const opens = token === '[' || token === '{'
    if (token === closer && previous === ',') throw jsonError(text, previousAt, 'JSON allows no trailing comma')
    if (token === closer && (expected === 'comma' || previous === '[' || previous === '{')) {
      if (closers.pop()) yield { kind: 'close', token, at }
      expected = 'comma'
    } else if (opens && (expected === 'value' || (allowsSeveral && !closer))) {
      closers.push(token === '[' ? ']' : '}')
      expected = token === '[' ? 'value' : 'key'
      yield { kind: 'open', token, at }
    } else if (expected === 'value' && (isString || scalar)) {
      expected = 'comma'
      yield { kind: 'scalar', token, at }
    } else if (expected === 'key' && isString) {
      expected = 'colon'
      yield { kind: 'key', token, at }
    } else if (expected === 'colon' && token === ':') expected = 'value'
    else if (expected === 'comma' && token === ',' && closer) expected = closer === ']' ? 'value' : 'key'
    else {
      const comma = closer ? `"," or "${closer}"` : 'the end'
      const wanted = { value: 'a value', key: 'a key in double quotes', colon: '":"', comma }[expected]
      throw jsonError(text, at, `expected ${wanted} but found ${nameOf(token)}`)
    }
    previous = token
    previousAt = at
  } while (previous !== '')
}

/** Describes the first syntax error in `text`, with its line and column. */
export function describeJsonError(text: string): string | undefined {
  try {
    Array.from(jsonTokens(text, false))
    return undefined
  } catch (error) {
    if (!(error instanceof LocatedError)) throw error
    return `${error.message} at line ${error.line}, column ${error.column}`
  }
}
