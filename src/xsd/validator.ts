// Gathers a schema's documents for libxml2, and reports what it finds by the user's files and lines.
import { XmlError } from '../base/errors.js'
import type { XmlDocument } from '../documents/document.js'
import type { Chunk } from '../encodings/chunk.js'
import { readSettings, type Settings } from '../options/settings.js'
import { CapacityError, CompileError, Libxml2Validator, startLibxml2 } from './libxml2.js'
import { type SchemaFile, type SchemaFiles, XS_NAMESPACE } from './schema-files.js'
import { SourceDocument } from './source-document.js'

const REFERENCES = '/xs:schema/*[self::xs:include or self::xs:import or self::xs:redefine][@schemaLocation]'
const NAMESPACES = { xs: XS_NAMESPACE }
const NEW_IN_1_1 = /[/:](assert|assertion|alternative|openContent|defaultOpenContent|override)(\[\d+\])?$/

/** libxml2 knows a file by its index, so that it resolves no path itself. */
const urlOf = (index: number): string => `xmlsift-schema:${index}`
const URLS = /xmlsift-schema:(\d+)|in_memory_buffer/g

interface SchemaDocument {
  readonly name: string
  readonly source: SourceDocument
}

function readDocuments(files: SchemaFiles, main: SchemaFile): SchemaDocument[] {
  const indexes = new Map([[main, 0]])
  function redirect(document: XmlDocument, from: SchemaFile): void {
    for (const reference of document.selectAll(REFERENCES, { namespaces: NAMESPACES })) {
      const file = files.referenced(reference.attr('schemaLocation') as string, from)
      if (!indexes.has(file)) indexes.set(file, indexes.size)
      reference.setAttr('schemaLocation', urlOf(indexes.get(file) as number))
    }
  }
  // The iterator also reaches the files that are added on the way.
  return Array.from(indexes.keys(), (file) => {
    const { name, content } = file
    try {
      return { name, source: new SourceDocument(content, readSettings(undefined), (each) => redirect(each, file)) }
    } catch (error) {
      throw error instanceof XmlError
        ? Object.assign(error, { message: `${name}: ${error.message}`, file: name })
        : error
    }
  })
}

function schemaError(error: unknown, documents: readonly SchemaDocument[]): Error {
  if (!(error instanceof CompileError))
    return new Error(`${documents[0].name}: the schema cannot be compiled: ${Object(error).message}`, { cause: error })
  const found = documents.find((_, index) => urlOf(index) === error.url)
  const line = found && error.element ? `:${found.source.linesOf([error.element.ordinal])[0]}` : ''
  const message = error.message.replace(URLS, (url, index = 0) => documents[index]?.name ?? url)
  const hint = NEW_IN_1_1.test(error.element?.path ?? '') ? ' It is XSD 1.1, and only 1.0 is supported.' : ''
  return new Error(`${(found ?? documents[0]).name}${line}: the schema is invalid: ${message}${hint}`)
}

export const tooLarge = (reason: string): XmlError =>
  new XmlError(`the document is too large to validate: ${reason}`, 'XML_LIMIT', 1, 1)

export class Validator {
  readonly #documents: readonly SchemaDocument[]
  #compiled: Libxml2Validator | undefined
  #compiling: Promise<void> | undefined

  constructor(files: SchemaFiles, name: string) {
    this.#documents = readDocuments(files, files.main(name))
  }

  /** Concurrent calls share one compilation. */
  compile(): Promise<void> {
    this.#compiling ??= this.#instantiate().finally(() => {
      this.#compiling = undefined
    })
    return this.#compiling
  }

  async validate(content: Chunk, settings: Settings): Promise<{ message: string; line: number; path: string }[]> {
    const source = new SourceDocument(content, settings)
    while (!this.#compiled) await this.compile()
    const compiled = this.#compiled
    try {
      const violations = compiled.validate(source.utf8)
      const lines = source.linesOf(violations.map(({ ordinal }) => ordinal))
      return violations.map(({ message, path }, index) => ({ message, line: lines[index], path }))
    } catch (error) {
      throw error instanceof CapacityError ? tooLarge(error.message) : error
    } finally {
      if (!compiled.isReusable) this.#compiled = undefined
    }
  }

  async #instantiate(): Promise<void> {
    const module = await startLibxml2()
    const byUrl = new Map(this.#documents.map(({ source }, index) => [urlOf(index), source.utf8]))
    try {
      this.#compiled = new Libxml2Validator(module, byUrl)
    } catch (error) {
      throw schemaError(error, this.#documents)
    }
  }
}
