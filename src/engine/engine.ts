import {
  type Exports,
  loadReport,
  type Pointer,
  type ReadOptions,
  type Report,
  storePrintOptions,
  storeReadOptions,
  ValueType as Types,
} from '../base/abi.js'
import { BoundedCache } from '../base/bounded-cache.js'
import { TemplateError, XmlError } from '../base/errors.js'
import type { Problem } from '../encodings/chunk.js'
import type { Decoder } from '../encodings/decoder.js'
import type { PrintLayout } from '../options/layout.js'
import type { Scope } from '../options/settings.js'
import { loadHtmlEntities } from '../options/settings.js'
import { onCall } from './host.js'
import { Memory } from './memory.js'
import { loadModule } from './module.node.js'
import { describeCrash, readError } from './read-error.js'
import { Tape } from './tape.js'

export type ValueType = keyof typeof Types

export interface Plan {
  readonly pointer: Pointer
  /** The XPath types of the template's expressions, in template order. */
  readonly types: readonly ValueType[]
}

const TYPES = /* @__PURE__ */ Object.keys(Types) as ValueType[]

/** WebAssembly memory never shrinks, so an instance that has grown past this size is discarded. */
const MAX_KEPT_BYTES = 48 * 2 ** 20

let compiled: WebAssembly.Module | undefined

/** Returns the compiled module that all engines share. A worker passes its parent thread's module as `given`. */
export function engineModule(given?: WebAssembly.Module): WebAssembly.Module {
  compiled ??= given ?? loadModule()
  return compiled
}

/** This thread cannot reserve the memory for an engine, regardless of the input. */
export class AddressSpaceError extends RangeError {}

function instantiate(imports: WebAssembly.Imports): Exports {
  try {
    return new WebAssembly.Instance(engineModule(), imports).exports as unknown as Exports
  } catch (cause) {
    if ((cause as Error).name !== 'RangeError') throw cause
    const hint = 'under a limit on virtual memory (ulimit -v), run node with --disable-wasm-trap-handler'
    throw new AddressSpaceError(`xmlsift's engine cannot reserve its address space; ${hint}`, { cause })
  }
}

/** One instance of the WebAssembly module. It reads one input at a time. */
export class Engine {
  readonly exports: Exports
  readonly memory: Memory
  readonly #report: Pointer
  readonly #readOptions: Pointer
  readonly #stackTop: Pointer
  readonly #plans = new BoundedCache<Plan>((plan) => this.exports.free_plan(plan.pointer))
  #entities = { table: '', pointer: 0 }
  #dtd = { text: '', pointer: 0 }
  #textProgram = ''
  /** The decoder of the input that is being read. */
  decoder: Decoder | undefined
  fileName = ''
  hasCrashed = false
  /** Memory that does not count against keeping the engine, while its calls use the documents of doc(). */
  documentBytes = 0

  constructor() {
    const call_host = (request: number, data: Pointer, count: number): number => onCall(this, request, data, count)
    this.exports = instantiate({ env: { call_host } })
    this.memory = new Memory(this.exports)
    this.exports._initialize()
    this.#report = this.exports.report()
    this.#readOptions = this.exports.read_options()
    this.#stackTop = this.exports.stackSave()
  }

  /** Whether the engine should get new work. Documents that are open in it stay usable either way. */
  get isReusable(): boolean {
    this.memory.refresh()
    return !this.hasCrashed && this.memory.bytes.length <= MAX_KEPT_BYTES + this.documentBytes
  }

  /** Runs calls into the engine, and turns a crash, such as a WebAssembly trap, into a clear error. */
  guard<T>(calls: (engine: Engine) => T): T {
    try {
      return calls(this)
    } catch (thrown) {
      if (thrown instanceof XmlError || thrown instanceof TemplateError) throw thrown
      this.hasCrashed = true
      this.exports.stackRestore(this.#stackTop)
      throw describeCrash(thrown)
    }
  }

  /** Returns the result of the last call into the engine. */
  tape(): Tape {
    return Tape.inMemory(this.memory, this.report())
  }

  report(): Report {
    this.memory.refresh()
    return loadReport(this.memory, this.#report)
  }

  /** Returns the error of the last call into the engine, which must have failed. */
  lastError(problem?: Problem, suggestsRecover?: boolean): XmlError | TemplateError {
    return readError(this.exports.describe_error(), this.tape(), problem, suggestsRecover)
  }

  /** Returns the compiled plan for `program`, with its variables set. It is valid until the next call of `plan`. */
  plan(program: string, variables: Scope['variables']): Plan {
    const plan = this.#plans.get(program) ?? this.#compile(program)
    for (const [name, value] of variables) {
      this.memory.writeArgument(`${name}\0${value}\0`)
      this.exports.set_variable(plan.pointer, Number(value))
    }
    return plan
  }

  /** Loads a table of entities into the engine. The pointer is valid until a different table is loaded. */
  entities(table: string): Pointer {
    // A call without entities leaves the table in place for the next call that has them.
    if (!table) return 0
    if (table !== this.#entities.table) {
      const text = table === 'html' ? loadHtmlEntities().htmlTable() : table
      this.#entities = { table, pointer: this.exports.set_entities(this.memory.writeArgument(text)) }
    }
    return this.#entities.pointer
  }

  /** Loads an external DTD subset into the engine. The pointer is valid until a different one is loaded. */
  dtd(text: string): Pointer {
    if (text !== this.#dtd.text)
      this.#dtd = { text, pointer: this.exports.set_dtd(this.memory.writeArgument(`${text}\0`)) }
    return this.#dtd.pointer
  }

  beginText(program: string): void {
    if (program !== this.#textProgram) this.exports.begin_text(this.memory.writeArgument(program))
    this.#textProgram = program
  }

  setActiveProbes(plan: Pointer, mask: string): void {
    this.memory.writeArgument(mask)
    this.exports.enable_probes(plan)
  }

  storeReadOptions(options: ReadOptions): void {
    this.memory.refresh()
    storeReadOptions(this.memory, this.#readOptions, options)
  }

  storeLayout(layout: PrintLayout): Pointer {
    const names = layout.preservedNames
    const stored = names
      ? { ...layout, preserved: this.exports.set_preserved(this.memory.writeArgument(names)) }
      : layout
    const pointer = this.exports.print_options()
    this.memory.refresh()
    storePrintOptions(this.memory, pointer, stored)
    return pointer
  }

  #compile(program: string): Plan {
    const pointer = this.exports.compile_plan(this.memory.writeArgument(program))
    if (!pointer) throw this.lastError()
    const tape = this.tape()
    return this.#plans.add(program, {
      pointer,
      types: Array.from({ length: tape.wordsLeft }, () => TYPES[tape.word()]),
    })
  }
}
