import { type Exports, NodeKind, type Pointer, Purpose, Question } from '../base/abi.js'
import type { Chunk } from '../encodings/chunk.js'
import type { PrintLayout } from '../options/layout.js'
import type { Scope, Settings } from '../options/settings.js'
import { Engine } from './engine.js'
import { instruction } from './program.js'
import { loadDocuments, Reading, storeOptions, whitespaceOf } from './reading.js'
import type { Tape } from './tape.js'

/** A reference to a node of an open document. Only src/engine uses its pointers. */
export interface NodeRef {
  readonly type: keyof typeof NodeKind
  /** Two references to the same node have the same `id`. */
  readonly id: number
  readonly node: Pointer
  readonly attribute: Pointer
}

/** A position among the children of `parent`: before `next`, or at the end if `next` is undefined. */
export interface Slot {
  readonly parent: NodeRef
  readonly next: NodeRef | undefined
}

const NODE_TYPES = /* @__PURE__ */ Object.keys(NodeKind) as NodeRef['type'][]

const PROGRAM = /* @__PURE__ */ instruction(Purpose.document)

/** An engine that open documents share. Once they are all gone, it is garbage-collected with its registry. */
class DocumentEngine {
  readonly engine = new Engine()
  // Cloudflare Workers lack FinalizationRegistry under older compatibility dates.
  readonly registry =
    typeof FinalizationRegistry === 'undefined'
      ? undefined
      : new FinalizationRegistry<Pointer>((document) => {
          // A crashed engine could trap again, and nothing would catch that in a finalizer.
          if (!this.engine.hasCrashed) this.engine.exports.free_document(document)
        })
}

let current: DocumentEngine | undefined

function readRefs(tape: Tape): NodeRef[] {
  const refs: NodeRef[] = []
  while (tape.wordsLeft > 0) {
    const type = NODE_TYPES[tape.word()]
    const node = tape.word()
    const attribute = tape.word()
    refs.push({ type, id: attribute || node, node, attribute })
  }
  return refs
}

/** A DOM that stays in an engine until it is disposed of or collected. */
export class OpenDocument {
  readonly top: NodeRef
  /** The name of an undeclared entity whose reference was kept as text, or '' if there is none. */
  readonly undeclaredEntity: string
  readonly settings: Settings
  #owner: DocumentEngine | undefined
  readonly #pointer: Pointer
  #mayHaveEmbedded = false
  /** The encoding of the bytes that the document was read from. */
  readonly encoding: string | undefined

  constructor(input: Chunk, settings: Settings) {
    if (!current?.engine.isReusable) current = new DocumentEngine()
    const owner = current
    this.#owner = owner
    this.settings = settings
    this.#pointer = this.#call((exports) => exports.new_document())
    owner.registry?.register(this, this.#pointer, this)
    try {
      const tape = this.#ask((exports, engine) => {
        new Reading(engine, { program: PROGRAM, settings }, input, {
          document: this.#pointer,
          fragmentOf: 0,
          fragmentBefore: 0,
        }).feedWhole(input)
        exports.describe_document(this.#pointer)
      })
      this.encoding = owner.engine.decoder?.encoding
      this.undeclaredEntity = tape.string()
      this.top = readRefs(tape)[0]
    } catch (error) {
      this.dispose()
      throw error
    } finally {
      if (!owner.engine.isReusable) current = undefined
    }
  }

  dispose(): void {
    this.#owner?.registry?.unregister(this)
    this.#owner?.engine.exports.free_document(this.#pointer)
    this.#owner = undefined
  }

  checkOpen(): DocumentEngine {
    if (!this.#owner) throw new TypeError('the document has been disposed of')
    return this.#owner
  }

  texts(ref: NodeRef, question: number, name?: string): string[] {
    const tape = this.#ask((exports) => exports.inspect(this.#pointer, ref.node, ref.attribute, question), name)
    const texts: string[] = []
    while (tape.wordsLeft > 0) texts.push(tape.string())
    return texts
  }

  nodes(ref: NodeRef, question: number): NodeRef[] {
    return readRefs(this.#ask((exports) => exports.inspect(this.#pointer, ref.node, ref.attribute, question)))
  }

  /** Runs a transform or select program with `ref` as the context node. */
  query(ref: NodeRef, program: string, scope: Scope, onlyFirst = false): Tape {
    return this.#ask((exports, engine) => {
      loadDocuments(engine, program, scope, this.settings)
      const plan = engine.plan(program, scope.variables).pointer
      if (program.includes('parse-xml')) storeOptions(engine, plan, { program, settings: this.settings })
      const keepsBlanks = this.settings.whitespace === 'preserve'
      if (!exports.query(this.#pointer, ref.node, ref.attribute, plan, Number(keepsBlanks), Number(onlyFirst)))
        throw engine.lastError()
    })
  }

  select(ref: NodeRef, program: string, scope: Scope, onlyFirst: boolean): NodeRef[] {
    this.#mayHaveEmbedded ||= /parse-xml|tokenize/.test(program)
    return readRefs(this.query(ref, program, scope, onlyFirst))
  }

  /** Whether the node is in a document that `parse-xml()` or `tokenize()` has made. */
  isEmbedded(ref: NodeRef): boolean {
    if (!this.#mayHaveEmbedded) return false
    let top = ref
    for (let above = ref; above; above = this.nodes(above, Question.parent)[0]) top = above
    return top.type === 'document' && top.id !== this.top.id
  }

  save(ref: NodeRef, layout: PrintLayout): string {
    return this.#ask((exports, engine) => {
      engine.storeLayout(layout)
      exports.save(this.#pointer, ref.node, ref.attribute, whitespaceOf(this.settings))
    }).string()
  }

  setText(ref: NodeRef, text: string): void {
    this.#call((exports) => exports.set_text(this.#pointer, ref.node, ref.attribute), text)
  }

  setAttribute(element: NodeRef, name: string, value: string): void {
    this.#call((exports) => exports.set_attribute(this.#pointer, element.node), `${name}\0${value}`)
  }

  removeAttribute(element: NodeRef, name: string): void {
    this.#call((exports) => exports.remove_attribute(this.#pointer, element.node), name)
  }

  rename(ref: NodeRef, name: string): void {
    this.#call((exports) => exports.rename(this.#pointer, ref.node, ref.attribute), name)
  }

  insertElement({ parent, next }: Slot, name: string): NodeRef {
    return readRefs(
      this.#ask((exports) => exports.insert_element(this.#pointer, parent.node, next?.node ?? 0), name),
    )[0]
  }

  /** Parses and inserts `markup`, and returns the new children that are not text. */
  insertMarkup({ parent, next }: Slot, markup: string): NodeRef[] {
    // Parsing is strict, so that the inserted markup can be saved and read back.
    const job = { program: PROGRAM, settings: { ...this.settings, strict: true } }
    const destination = { document: this.#pointer, fragmentOf: parent.node, fragmentBefore: next?.node ?? 0 }
    const tape = this.#call((exports, engine) => {
      new Reading(engine, job, markup, destination).feedWhole(markup)
      return exports.insert_fragment(this.#pointer, parent.node, destination.fragmentBefore) ? engine.tape() : undefined
    })
    if (!tape) throw new TypeError('only comments and instructions can stand beside the root element')
    return readRefs(tape)
  }

  /** Replaces the text at the slot; `text` may be empty. With `holdsText`, white space in the parent is significant. */
  setTextAt({ parent, next }: Slot, text: string, holdsText: boolean): void {
    this.#call(
      (exports) => exports.set_text_before(this.#pointer, parent.node, next?.node ?? 0, Number(holdsText)),
      text,
    )
  }

  /** Sets the white space between nodes at the slot, unless the tree has a text node there. */
  setDroppedAt({ parent, next }: Slot, space: string): void {
    this.#call((exports) => exports.set_space_before(this.#pointer, parent.node, next?.node ?? 0), space)
  }

  remove(ref: NodeRef): void {
    this.#call((exports) => exports.remove(this.#pointer, ref.node, ref.attribute))
  }

  #call<T>(body: (exports: Exports, engine: Engine) => T, argument?: string): T {
    const { engine } = this.checkOpen()
    return engine.guard(() => {
      if (argument !== undefined) engine.memory.writeArgument(`${argument}\0`)
      return body(engine.exports, engine)
    })
  }

  #ask(body: (exports: Exports, engine: Engine) => void, argument?: string): Tape {
    return this.#call((exports, engine) => {
      body(exports, engine)
      return engine.tape()
    }, argument)
  }
}
