/** Converts a name to lower case. */
const normalize = (name: string): string => name.toLowerCase()

const firstCharLowerCase = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1)

/** `soap:Body` becomes `Body`. A namespace declaration keeps its name. */
const stripPrefix = (name: string): string => (name.startsWith('xmlns') ? name : name.slice(name.lastIndexOf(':') + 1))

/** Converts numeric text to a number. It keeps the quirks of xml2js: `0x1F` gives 0, and `1e3` gives 1. */
function parseNumbers(text: string): string | number {
  const number = Number(text)
  if (Number.isNaN(number)) return text
  return Number.isInteger(number) ? Number.parseInt(text, 10) : Number.parseFloat(text)
}

/** Converts `true` and `false`, in any letter case, to booleans. */
const parseBooleans = (text: string): string | boolean =>
  /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text

/** Ready-made functions for options such as `tagNameProcessors` and `valueProcessors`. */
export const processors = { normalize, firstCharLowerCase, stripPrefix, parseNumbers, parseBooleans }
