// The XPath functions that need JavaScript's Unicode tables or regular expressions.
import { camelCase, snakeCase, titleCase } from './letter-case.js'
import { matches, PatternError, replace } from './patterns.js'

// In the order of `Request` in cpp/base/host.hpp.
const REQUESTS: readonly ((...texts: string[]) => string)[] = [
  (text) => text.toLowerCase(),
  (text) => text.toUpperCase(),
  titleCase,
  camelCase,
  snakeCase,
  (text, pattern, flags) => (matches(text, pattern, flags) ? 'true' : ''),
  replace,
]

export function answerTextRequest(request: number, texts: readonly string[]): string | { refusal: string } {
  try {
    return REQUESTS[request](...texts)
  } catch (error) {
    if (error instanceof PatternError) return { refusal: error.message }
    throw error
  }
}
