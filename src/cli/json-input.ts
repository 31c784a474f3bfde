// Reads JSON without the losses of `JSON.parse`, which rounds numbers and keeps only the last of two equal keys.

import { describe } from '../base/errors.js'
import { setOwn } from '../base/values.js'
import { jsonDecoderFor } from './json-decoder.js'
import { jsonError, jsonTokens } from './json-syntax.js'

/** This is beyond the range of a double, and keeps a few bytes of input from becoming gigabytes of zeros. */
const MAX_EXPONENT = 1000

/** Decodes a JSON file, and gives the place of the first invalid byte in its error. */
export function decodeJson(bytes: Uint8Array): string {
  const decode = (length: number, stream: boolean): string | undefined => {
    try {
      return jsonDecoderFor(bytes).decode(bytes.subarray(0, length), { stream })
    } catch (error) {
      if (error instanceof TypeError) return undefined
      throw error
    }
  }
  const text = decode(bytes.length, false)
  if (text !== undefined) return text
  // The decoder gives no position, so the longest valid start is found by bisection.
  let [valid, invalid] = [0, bytes.length]
  while (invalid - valid > 1) {
    const middle = Math.floor((valid + invalid) / 2)
    if (decode(middle, true) === undefined) invalid = middle
    else valid = middle
  }
  const start = decode(valid, true) as string
  const { encoding } = jsonDecoderFor(bytes)
  throw jsonError(start, start.length, `the bytes are not valid ${encoding.toUpperCase()}; save the JSON as UTF-8`)
}

/** Moves the decimal point of a JSON number by its exponent. Returns `undefined` if the exponent is too large. */
function withoutExponent(number: string): string | undefined {
  const [, sign, whole, fraction = '', exponent] = /^(-?)(\d+)(?:\.(\d+))?e(.+)/i.exec(number) ?? []
  if (exponent === undefined) return number
  if (Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, '0')
  const [before, after] = [digits.slice(0, Math.max(point, 1)), digits.slice(Math.max(point, 1))]
  return sign + before.replace(/^0+(?=\d)/, '') + (after && `.${after}`)
}

const stringOf = (token: string): string => (token.includes('\\') ? JSON.parse(token) : token.slice(1, -1))

function scalarOf(token: string, text: string, at: number): unknown {
  if (token[0] === '"') return stringOf(token)
  if (token[0] > '9') return JSON.parse(token)
  const digits = withoutExponent(token)
  if (digits === undefined) throw jsonError(text, at, `${describe(token)} is too long to write without an exponent`)
  return digits
}

/** Yields each top-level object or array with its offset. A number becomes a string with all its digits. */
export function* jsonValues(text: string): Generator<{ value: object; at: number }> {
  const open: object[] = []
  let [key, start] = ['', 0]
  for (const { kind, token, at } of jsonTokens(text, true)) {
    const parent = open.at(-1)
    if (kind === 'close') {
      open.pop()
      if (open.length === 0) yield { value: parent as object, at: start }
    } else if (kind === 'key') {
      key = stringOf(token)
      if (Object.hasOwn(parent as object, key))
        throw jsonError(text, at, `the key ${describe(key)} is repeated; give it once, with an array of the values`)
    } else {
      const value = kind === 'scalar' ? scalarOf(token, text, at) : token === '[' ? [] : {}
      if (Array.isArray(parent)) parent.push(value)
      else if (parent) setOwn(parent as Record<string, unknown>, key, value)
      else if (kind === 'open') start = at
      else throw jsonError(text, at, 'expected an object or an array, which can name an element')
      if (kind === 'open') open.push(value as object)
    }
  }
}
