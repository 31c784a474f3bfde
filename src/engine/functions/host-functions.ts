// The XPath functions that are implemented in JavaScript. They are loaded when a template first uses one.
import { Request } from '../../base/abi.js'
import { isoDate } from './dates.js'
import { matches, replace, tokenize } from './patterns.js'

/** A combining mark counts as part of its letter. cpp/xpath/strings.cpp has the same rules for ASCII text. */
const WORD_CHARACTERS = '\\p{L}\\p{M}\\p{N}'

// These are built on first use. V8 loads Unicode tables to parse such a literal, which would slow every import.
let word: RegExp | undefined
let wordWithApostrophes: RegExp | undefined

function capitalize(text: string): string {
  const [first] = text
  return first.toUpperCase() + text.toLowerCase().slice(first.toLowerCase().length)
}

function lowerCaseWords(text: string): string[] {
  word ??= new RegExp(`[${WORD_CHARACTERS}]+`, 'gu')
  return text.toLowerCase().match(word) ?? []
}

function titleCase(text: string): string {
  wordWithApostrophes ??= new RegExp(`[${WORD_CHARACTERS}'\\u2019]+`, 'gu')
  return text.replace(wordWithApostrophes, capitalize)
}

const snakeCase = (text: string): string => lowerCaseWords(text).join('_')

const camelCase = (text: string): string =>
  lowerCaseWords(text)
    .map((each, index) => (index === 0 ? each : capitalize(each)))
    .join('')

/** Rounds the exact value of the double to `digits` decimal places. A half rounds up. */
function roundExactly(value: number, digits: number): number {
  let numerator = value
  let denominator = 1n
  // Doubling a double is exact, so this loop finds the value as a fraction.
  for (; !Number.isInteger(numerator); denominator *= 2n) numerator *= 2
  const power = 10n ** BigInt(Math.abs(digits))
  const [top, bottom] = digits < 0 ? [BigInt(numerator), denominator * power] : [BigInt(numerator) * power, denominator]
  const raised = 2n * top + bottom
  const floor = raised / (2n * bottom) - BigInt(raised < 0n && raised % (2n * bottom) !== 0n)
  return Number(`${floor}e${-digits}`)
}

export function callHostFunction(request: number, [text, pattern, flags, replacement]: readonly string[]): string {
  switch (request) {
    case Request.titleCase:
      return titleCase(text)
    case Request.camelCase:
      return camelCase(text)
    case Request.snakeCase:
      return snakeCase(text)
    case Request.isoDate:
      return isoDate(text)
    case Request.round:
      return String(roundExactly(Number(text), Number(pattern))).replace('Infinity', '1e999')
    case Request.matches:
      return matches(text, pattern, flags) ? 'true' : ''
    case Request.tokenize:
      return tokenize(text, pattern, flags)
        .map((part) => `${part}\0`)
        .join('')
    default:
      return replace(text, pattern, flags, replacement)
  }
}

export { PatternError } from './patterns.js'
