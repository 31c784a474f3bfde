// `xmlsift/xml2js`: the parser and builder of xml2js, with the same results.
import { Builder } from './compat/xml2js/builder.js'
import type { BuilderOptions } from './compat/xml2js/builder-options.js'
import type { ParserOptions } from './compat/xml2js/options.js'
import { Parser, parseString, parseStringPromise } from './compat/xml2js/parser.js'
import { processors } from './compat/xml2js/processors.js'

export type { BuilderOptions, ParserOptions, ParserOptions as Options }
export { Builder, Parser, parseString, parseStringPromise, processors }

type AnyBuilder = Builder
type AnyBuilderOptions = BuilderOptions
type AnyParser = Parser
type AnyOptions = ParserOptions

const xml2js = { parseString, parseStringPromise, Parser, Builder, processors }
// Programs write `xml2js.ParserOptions` after a default import.
declare namespace xml2js {
  type Builder = AnyBuilder
  type BuilderOptions = AnyBuilderOptions
  type Parser = AnyParser
  type ParserOptions = AnyOptions
  type Options = AnyOptions
}
export default xml2js
