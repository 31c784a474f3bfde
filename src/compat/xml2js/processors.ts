/** A name in lower case. */
const normalize = (name: string): string => name.toLowerCase()

const firstCharLowerCase = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1)

/** `soap:Body` becomes `Body`. A namespace declaration keeps its name. */
const stripPrefix = (name: string): string => (name.startsWith('xmlns') ? name : name.slice(name.lastIndexOf(':') + 1))

/** Text that JavaScript takes for a number becomes one, with xml2js's faults: `0x1F` is 0, and `1e3` is 1. */
function parseNumbers(text: string): string | number {
  const number = Number(text)
  if (Number.isNaN(number)) return text
  return Number.isInteger(number) ? Number.parseInt(text, 10) : Number.parseFloat(text)
}

/** `true` and `false`, in any letter case. */
const parseBooleans = (text: string): string | boolean =>
  /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text

/** Functions for the four lists of processors. */
export const processors = { normalize, firstCharLowerCase, stripPrefix, parseNumbers, parseBooleans }
