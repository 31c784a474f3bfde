// The XPath functions that JavaScript answers. They are loaded when a template first uses one.
import { Request } from '../../base/abi.js'
// cpp/xpath/strings.cpp does the same for ASCII.
import { isoDate } from './dates.js'
import { matches, replace } from './patterns.js'

/** A combining mark belongs to its letter. */
const WORD_CHARACTERS = '\\p{L}\\p{M}\\p{N}'

// Not literals: V8 loads Unicode's tables when it parses one, which would slow every import.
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

/** The nearest multiple of ten to the power of minus `digits`, by the exact value. A half goes up. */
function roundExactly(value: number, digits: number): number {
  let numerator = value
  let denominator = 1n
  // Doubling is exact.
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
    default:
      return replace(text, pattern, flags, replacement)
  }
}

export { PatternError } from './patterns.js'
