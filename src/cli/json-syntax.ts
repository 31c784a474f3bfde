// Locates JSON syntax errors. `JSON.parse` gives no line in Node 20, and for some errors no position in any version.

import { describe } from '../base/errors.js'

const STRING = /"(?:[ !#-[\]-\u{10FFFF}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"/u.source
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null/.source
const TOKENS = new RegExp(`(${STRING})|(${SCALAR})|[^ \\t\\r\\n]|$`, 'gu')

interface SyntaxProblem {
  readonly at: number
  readonly cause: string
}

function nameOf(token: string): string {
  if (token === '') return 'the end'
  if (token === '"') return 'a string with a bad escape, a line break or no end'
  return token[0] === '"' ? 'a string' : describe(token)
}

function firstProblemIn(text: string): SyntaxProblem | undefined {
  const closers: string[] = []
  let expected: 'value' | 'key' | 'colon' | 'comma' = 'value'
  let previous = { token: '', at: 0 }
  for (const { 0: token, 1: string, 2: scalar, index: at } of text.matchAll(TOKENS)) {
    const closer = closers.at(-1) ?? ''
    if (token === closer && previous.token === ',') return { at: previous.at, cause: 'JSON allows no trailing comma' }
    if (token === closer && (expected === 'comma' || /^[[{]$/.test(previous.token))) {
      closers.pop()
      expected = 'comma'
    } else if (expected === 'value' && (token === '[' || token === '{')) {
      closers.push(token === '[' ? ']' : '}')
      expected = token === '[' ? 'value' : 'key'
    } else if (expected === 'value' && (string || scalar)) expected = 'comma'
    else if (expected === 'key' && string) expected = 'colon'
    else if (expected === 'colon' && token === ':') expected = 'value'
    else if (expected === 'comma' && token === ',' && closer) expected = closer === ']' ? 'value' : 'key'
    else {
      const comma = closer ? `"," or "${closer}"` : 'the end'
      const wanted = { value: 'a value', key: 'a key in double quotes', colon: '":"', comma }[expected]
      return { at, cause: `expected ${wanted} but found ${nameOf(token)}` }
    }
    previous = { token, at }
  }
  return undefined
}

/** Describes the first syntax error in `text`, with its line and column. */
export function describeJsonError(text: string): string | undefined {
  const problem = firstProblemIn(text)
  if (!problem) return undefined
  const lines = text.slice(0, problem.at).split(/\r\n?|\n/)
  return `${problem.cause} at line ${lines.length}, column ${[...lines[lines.length - 1]].length + 1}`
}
