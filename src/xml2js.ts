// `xmlsift/xml2js`: the reading half of xml2js, with its results.
import { Parser, parseString, parseStringPromise } from './compat/xml2js/parser.js'
import { processors } from './compat/xml2js/processors.js'

export type { ParserOptions, ParserOptions as Options } from './compat/xml2js/options.js'
export { Parser, parseString, parseStringPromise, processors }
export default { parseString, parseStringPromise, Parser, processors }
