// cpp/xpath/strings.cpp does the same for ASCII.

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

export function titleCase(text: string): string {
  wordWithApostrophes ??= new RegExp(`[${WORD_CHARACTERS}'\\u2019]+`, 'gu')
  return text.replace(wordWithApostrophes, capitalize)
}

export const snakeCase = (text: string): string => lowerCaseWords(text).join('_')

export const camelCase = (text: string): string =>
  lowerCaseWords(text)
    .map((each, index) => (index === 0 ? each : capitalize(each)))
    .join('')
