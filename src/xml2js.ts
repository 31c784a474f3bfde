// `xmlsift/xml2js`: the parser and builder of xml2js, with the same results.
import { Builder } from './compat/xml2js/builder.js'
import type { BuilderOptions, RenderOptions, XmlDeclarationAttributes } from './compat/xml2js/builder-options.js'
import { defaults, type OptionsV2 } from './compat/xml2js/defaults.js'
import type { ParserOptions } from './compat/xml2js/options.js'
import { Parser, parseString, parseStringPromise } from './compat/xml2js/parser.js'
import { processors } from './compat/xml2js/processors.js'
import type { ConvertibleToString } from './compat/xml2js/read.js'
import { ValidationError } from './compat/xml2js/validation-error.js'

export type {
  BuilderOptions,
  ConvertibleToString as convertableToString,
  OptionsV2,
  ParserOptions,
  ParserOptions as Options,
  RenderOptions,
  XmlDeclarationAttributes,
}
export { Builder, defaults, Parser, parseString, parseStringPromise, processors, ValidationError }

// Inside the namespace below, each of these names means its own member.
interface Types {
  Builder: Builder
  BuilderOptions: BuilderOptions
  OptionsV2: OptionsV2
  Parser: Parser
  ParserOptions: ParserOptions
  RenderOptions: RenderOptions
  ValidationError: ValidationError
  XmlDeclarationAttributes: XmlDeclarationAttributes
}

const xml2js = { defaults, processors, ValidationError, Builder, Parser, parseString, parseStringPromise }
// Programs write `xml2js.ParserOptions` after a default import.
declare namespace xml2js {
  type Builder = Types['Builder']
  type BuilderOptions = Types['BuilderOptions']
  type convertableToString = ConvertibleToString
  type Options = Types['ParserOptions']
  type OptionsV2 = Types['OptionsV2']
  type Parser = Types['Parser']
  type ParserOptions = Types['ParserOptions']
  type RenderOptions = Types['RenderOptions']
  type ValidationError = Types['ValidationError']
  type XmlDeclarationAttributes = Types['XmlDeclarationAttributes']
}
export default xml2js
