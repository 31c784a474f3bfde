/// <reference lib="esnext.disposable" preserve="true" />

import { checkSignal, XmlError } from '../base/errors.js'
import { textOption } from '../options/checks.js'
import { checkOptions } from '../options/names.js'
import { readSettings, readSignal, withCharset, withoutRecover } from '../options/settings.js'
import type { AsyncOptions, SchemaOptions, Source } from '../options/types.js'
import { readSource } from '../sources/read-source.js'
import { wholeLimit } from '../sources/size-limit.js'
import { SchemaFiles } from './schema-files.js'
import { tooLarge, Validator } from './validator.js'

/** libxml2's tree of usual data takes up to 14 times the document's size, and its memory ends at 2 GiB. */
const MAX_DOCUMENT_BYTES = 2 ** 27

/** One way in which a document breaks its schema. */
export interface Problem {
  message: string
  /** The line on which the element's start tag ends, counted from 1. */
  line: number
  /** The XPath of the element, such as `/orders/order[2]/total`, with the document's own prefixes. */
  path: string
}

/** Options for `validate`, which always reads strictly. */
export type ValidateOptions = Pick<
  AsyncOptions,
  'encoding' | 'entities' | 'dtd' | 'replaceInvalid' | 'limits' | 'signal'
>

/** A compiled XML Schema. */
export class Schema {
  #validator: Validator | undefined

  /** @internal */
  constructor(validator: Validator) {
    this.#validator = validator
  }

  /** Returns the problems of `xml` in document order, or `[]` if it is valid. Malformed XML is an `XmlError`. */
  async validate(xml: Source, options?: ValidateOptions): Promise<Problem[]> {
    let hasOwnLimit = true
    const { content, charset, settings, signal, validator } = await readSource(xml, () => {
      const validator = this.#validator
      if (!validator) throw new TypeError('the schema has been disposed of')
      const [settings, signal] = [readSettings(options), readSignal(options)]
      hasOwnLimit = wholeLimit(settings).bytes < MAX_DOCUMENT_BYTES
      const maxBytes = Math.min(settings.maxBytes, MAX_DOCUMENT_BYTES)
      return { validator, signal, settings: { ...withoutRecover(settings, 'validate'), maxBytes } }
    }).catch((error) => {
      if (hasOwnLimit || !(error instanceof XmlError) || error.code !== 'XML_LIMIT') throw error
      throw tooLarge(`the limit is ${MAX_DOCUMENT_BYTES / 2 ** 20} MiB, since libxml2 holds it whole`)
    })
    checkSignal(signal)
    return validator.validate(content, withCharset(settings, charset))
  }

  /** Lets go of the schema's memory. Calls that have begun still finish. */
  dispose(): void {
    this.#validator = undefined
  }

  [Symbol.dispose](): void {
    this.dispose()
  }
}

/**
 * Compiles the XSD 1.0 schema in the file `path`, with the files that it includes and imports. Nothing is fetched. It
 * needs the package libxml2-wasm.
 */
export async function loadSchema(path: string, options?: SchemaOptions): Promise<Schema> {
  if (/^\s*</.test(textOption('path', path)))
    throw new TypeError(
      "path must name a file; for a schema's text, write loadSchema('a.xsd', { files: { 'a.xsd': text } })",
    )
  if (options !== undefined) checkOptions(options)
  const validator = new Validator(new SchemaFiles(options?.files), path)
  await validator.compile()
  return new Schema(validator)
}
