// What the engine asks of JavaScript (cpp/base/host.hpp): Unicode, regular expressions, the rare numbers.
import type { Imports } from './abi.js'
import { camelCase, snakeCase, titleCase } from './letter-case.js'
import type { Memory } from './memory.js'
import { matches, PatternError, replace } from './patterns.js'

// In the order of `Request`.
const REQUESTS: readonly ((...texts: string[]) => string)[] = [
  (text) => text.toLowerCase(),
  (text) => text.toUpperCase(),
  titleCase,
  camelCase,
  snakeCase,
  (text, pattern, flags) => (matches(text, pattern, flags) ? 'true' : ''),
  replace,
]

/** XPath writes no exponent. */
function formatNumber(value: number): string {
  const parts = /^(-?)(\d)\.?(\d*)e(.+)/.exec(String(value))
  if (!parts) return String(value)
  const [, sign, first, rest] = parts
  const exponent = Number(parts[4])
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'))
}

export function hostImports(getMemory: () => Memory): Imports {
  return {
    ask(request, views, count) {
      const memory = getMemory()
      memory.refresh()
      const texts: string[] = []
      for (let at = views >>> 2; texts.length < count; at += 2) {
        const start = memory.words[at] >>> 0
        texts.push(memory.readUtf8(start, start + memory.words[at + 1]))
      }
      try {
        return memory.writeArgument(REQUESTS[request](...texts))
      } catch (error) {
        if (error instanceof PatternError) return ~memory.writeArgument(error.message)
        throw error
      }
    },
    parse_number(text, size) {
      const memory = getMemory()
      memory.refresh()
      return Number(memory.readAscii(text >>> 0, (text >>> 0) + size))
    },
    format_number: (value) => getMemory().writeArgument(formatNumber(value)),
    out_of_memory() {
      throw new RangeError('out of memory')
    },
  }
}
