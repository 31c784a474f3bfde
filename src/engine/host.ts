// Answers the engine's one import (cpp/base/host.hpp).

import { type Pointer, Request } from '../base/abi.js'
import type { Decoder } from '../encodings/decoder.js'
import { loadFunctions } from '../on-demand.node.js'
import { formatNumber, losesDigits } from './functions/numbers.js'
import type { Memory } from './memory.js'

function readTexts(memory: Memory, views: Pointer, count: number): string[] {
  const texts: string[] = []
  for (let at = views >>> 2; texts.length < count; at += 2) {
    const start = memory.words[at] >>> 0
    texts.push(memory.readUtf8(start, start + memory.words[at + 1]))
  }
  return texts
}

function answerText(request: number, [text, pattern, flags, replacement]: readonly string[]): string {
  switch (request) {
    case Request.lowerCase:
      return text.toLowerCase()
    case Request.upperCase:
      return text.toUpperCase()
    case Request.titleCase:
      return loadFunctions().titleCase(text)
    case Request.camelCase:
      return loadFunctions().camelCase(text)
    case Request.snakeCase:
      return loadFunctions().snakeCase(text)
    case Request.isoDate:
      return loadFunctions().isoDate(text)
    case Request.round:
      return String(loadFunctions().roundExactly(Number(text), Number(pattern))).replace('Infinity', '1e999')
    case Request.matches:
      return loadFunctions().matches(text, pattern, flags) ? 'true' : ''
    default:
      return loadFunctions().replace(text, pattern, flags, replacement)
  }
}

interface Asker {
  readonly memory: Memory
  readonly decoder: Decoder | undefined
}

export function answer({ memory, decoder }: Asker, request: number, data: Pointer, count: number): number {
  if (request === Request.outOfMemory) throw new RangeError('out of memory')
  if (request === Request.resultTooLong) throw new RangeError('the result is longer than a string can be')
  memory.refresh()
  if (request === Request.formatNumber) return memory.writeArgument(formatNumber(memory.numbers[data >>> 3]))
  if (request === Request.printNumber) return memory.writeArgument(String(memory.numbers[data >>> 3]))
  const texts = readTexts(memory, data, count)
  if (request === Request.judgeEncoding) return (decoder as Decoder).judge(texts[0])
  if (request === Request.losesDigits) return Number(losesDigits(texts[0]))
  if (request === Request.parseNumber) {
    memory.numbers[data >>> 3] = Number(texts[0])
    return 0
  }
  try {
    return memory.writeArgument(answerText(request, texts))
  } catch (error) {
    if (error instanceof loadFunctions().PatternError) return ~memory.writeArgument(error.message)
    throw error
  }
}
