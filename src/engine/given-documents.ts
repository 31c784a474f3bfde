// Loads the `documents` option into an engine. This file is loaded only for calls that have that option.
import { type Pointer, Purpose } from '../base/abi.js'
import { XmlError } from '../base/errors.js'
import type { Scope, Settings } from '../options/settings.js'
import type { Engine } from './engine.js'
import { instruction } from './program.js'

type Documents = NonNullable<Scope['documents']>

/** Parses `text` into the tree `document`. */
export type Parse = (job: { program: string; settings: Settings }, text: string, document: Pointer) => void

/** For each engine, the names, texts and settings of the documents that it holds. */
const loaded = new WeakMap<Engine, readonly unknown[]>()

/** A generous bound on the size of a tree and its indexes, for each character of its XML. */
const BYTES_PER_CHARACTER = 40

/** A repair or an external DTD is meant for the input, so neither applies to these documents. */
const settingsFor = (settings: Settings): Settings => ({
  ...settings,
  documents: undefined,
  variables: [],
  encoding: undefined,
  recover: false,
  refusesRecover: true,
  dtd: '',
  maxTotalBytes: undefined,
})

/** Makes the engine hold `documents`. They are parsed only if they differ from those that it has. */
export function loadDocuments(engine: Engine, documents: Documents, inputSettings: Settings, parse: Parse): void {
  const settings = settingsFor(inputSettings)
  const key = [...documents.flat(), ...Object.values(settings).filter((value) => typeof value !== 'object')]
  const held = loaded.get(engine)
  if (held?.length !== key.length || held.some((part, index) => part !== key[index])) {
    loaded.delete(engine)
    parseDocuments(engine, documents, settings, parse)
    loaded.set(engine, key)
  }
  engine.documentBytes = documents.reduce((sum, [, text]) => sum + BYTES_PER_CHARACTER * text.length, 0)
}

function parseDocuments(engine: Engine, documents: Documents, settings: Settings, parse: Parse): void {
  engine.exports.clear_given_documents()
  for (const [name, text] of documents) {
    const document = engine.exports.new_document()
    try {
      parse({ program: instruction(Purpose.document), settings }, text, document)
    } catch (error) {
      if (!(error instanceof XmlError)) throw error
      engine.exports.free_document(document)
      throw new XmlError(`doc("${name}") cannot be read: ${error.message}`, error.code, error.line, error.column)
    }
    engine.memory.writeArgument(`${name}\0`)
    engine.exports.add_given_document(document)
  }
}
