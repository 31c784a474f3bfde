// `xmlsift/xml2js`: the parser of xml2js, with the same results. It has no `Builder`.
import type { ParserOptions } from './compat/xml2js/options.js'
import { Parser, parseString, parseStringPromise } from './compat/xml2js/parser.js'
import { processors } from './compat/xml2js/processors.js'

export type { ParserOptions, ParserOptions as Options }
export { Parser, parseString, parseStringPromise, processors }

type AnyParser = Parser
type AnyOptions = ParserOptions

const xml2js = { parseString, parseStringPromise, Parser, processors }
// Programs write `xml2js.ParserOptions` after a default import.
declare namespace xml2js {
  type Parser = AnyParser
  type ParserOptions = AnyOptions
  type Options = AnyOptions
}
export default xml2js
