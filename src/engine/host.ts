// Implements `call_host`, the only function that the engine imports from JavaScript (cpp/base/host.hpp).
import { type Pointer, Request } from '../base/abi.js'
import type { Decoder } from '../encodings/decoder.js'
import type { Memory } from './memory.js'

function readTexts(memory: Memory, views: Pointer, count: number): string[] {
  const texts: string[] = []
  for (let at = views >>> 2; texts.length < count; at += 2) {
    const start = memory.words[at] >>> 0
    texts.push(memory.readUtf8(start, start + memory.words[at + 1]))
  }
  return texts
}

let functions: typeof import('./functions/host-functions.js') | undefined

interface Caller {
  readonly memory: Memory
  readonly decoder: Decoder | undefined
  readonly fileName: string
}

export function onCall({ memory, decoder, fileName }: Caller, request: number, data: Pointer, count: number): number {
  if (request === Request.outOfMemory) throw new RangeError('out of memory')
  if (request === Request.resultTooLong) throw new RangeError('the result is longer than a string can be')
  memory.refresh()
  if (request === Request.formatNumber) return memory.writeArgument(formatNumber(memory.numbers[data >>> 3]))
  if (request === Request.printNumber) return memory.writeArgument(String(memory.numbers[data >>> 3]))
  if (request === Request.fileName) return memory.writeArgument(fileName)
  if (request === Request.hasBom) return Number(decoder?.hasBom ?? false)
  const texts = readTexts(memory, data, count)
  if (request === Request.matchEncoding) return (decoder as Decoder).checkDeclaration(texts[0])
  if (request === Request.losesDigits) return Number(losesDigits(texts[0]))
  if (request === Request.parseNumber) {
    memory.numbers[data >>> 3] = Number(texts[0])
    return 0
  }
  if (request === Request.lowerCase) return memory.writeArgument(texts[0].toLowerCase())
  if (request === Request.upperCase) return memory.writeArgument(texts[0].toUpperCase())
  functions ??= require('./functions/host-functions.js') as typeof import('./functions/host-functions.js')
  try {
    return memory.writeArgument(functions.callHostFunction(request, texts))
  } catch (error) {
    if (error instanceof functions.PatternError) return ~memory.writeArgument(error.message)
    throw error
  }
}

/** Formats a number as XPath does, with no exponent. */
export function formatNumber(value: number): string {
  const parts = /^(-?)(\d)\.?(\d*)e(.+)/.exec(String(value))
  if (!parts) return String(value)
  const [, sign, first, rest] = parts
  const exponent = Number(parts[4])
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'))
}

/** Whether converting `decimal` to a double changes any of its significant digits. */
export function losesDigits(decimal: string): boolean {
  const significant = (text: string): string => text.replace(/e.*|\./gi, '').replace(/^0+|0+$/g, '')
  const [digits, value] = [significant(decimal), Number(decimal)]
  if (Number.isNaN(value) || digits === '' || digits === significant(String(value))) return false
  return digits.length > 100 || digits !== significant(value.toPrecision(digits.length))
}
