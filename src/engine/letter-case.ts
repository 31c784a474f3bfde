// cpp/xpath/strings.cpp does the same for ASCII. A combining mark belongs to its letter.

function capitalize(word: string): string {
  const [first] = word
  return first.toUpperCase() + word.toLowerCase().slice(first.toLowerCase().length)
}

const lowerCaseWords = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []

export const titleCase = (text: string): string => text.replace(/[\p{L}\p{M}\p{N}'’]+/gu, capitalize)

export const snakeCase = (text: string): string => lowerCaseWords(text).join('_')

export const camelCase = (text: string): string =>
  lowerCaseWords(text)
    .map((word, index) => (index === 0 ? word : capitalize(word)))
    .join('')
