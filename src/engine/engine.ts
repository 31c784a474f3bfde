import { BoundedCache } from '../bounded-cache.js'
import { TemplateError, XmlError } from '../errors.js'
import type { Scope } from '../input/options.js'
import type { Exports, Pointer } from './abi.js'
import { describeCrash, readFault } from './fault.js'
import { connectHost } from './host.js'
import { Memory } from './memory.js'
import { engineModule } from './module.js'
import { Tape } from './tape.js'

export type ValueType = 'string' | 'number' | 'boolean'

export interface Plan {
  readonly pointer: Pointer
  /** Of the template's expressions, in its order. */
  readonly types: readonly ValueType[]
}

// By pugixml's `xpath_value_type`. A node-set gives a string.
const TYPES: readonly ValueType[] = ['string', 'string', 'number', 'string', 'boolean']

/** WebAssembly memory never shrinks, so an instance that has grown past this is let go. */
const MOST_KEPT_BYTES = 48 * 2 ** 20

/** One instance of the WebAssembly module. It reads one input at a time. */
export class Engine {
  readonly exports: Exports
  readonly memory: Memory
  readonly #report: Pointer
  readonly #stackTop: Pointer
  readonly #plans = new BoundedCache<Plan>((plan) => this.exports.free_plan(plan.pointer))
  #entities = ''
  hasCrashed = false

  /** Without its host it starts sooner, but traps at the first thing that it has to ask of JavaScript. */
  constructor(readonly hasHost = true) {
    this.exports = new WebAssembly.Instance(engineModule()).exports as unknown as Exports
    this.memory = new Memory(this.exports)
    this.exports._initialize()
    if (hasHost) connectHost(this.exports, this.memory)
    this.#report = this.exports.report()
    this.#stackTop = this.exports.stackSave()
  }

  /** Whether it should be given new work. Documents that are open in it stay usable either way. */
  get isFit(): boolean {
    this.memory.refresh()
    return !this.hasCrashed && this.memory.bytes.length <= MOST_KEPT_BYTES
  }

  /** Runs calls into the engine, and turns an abrupt end into a clear error. */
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

  /** The result of the last call. */
  tape(): Tape {
    return Tape.inMemory(this.memory, this.#report)
  }

  /** The fault of the last call. */
  fault(problem?: string): XmlError | TemplateError {
    return readFault(this.exports.describe_fault(), this.tape(), problem)
  }

  /** The plan for `program`, with its variables set. It is valid until the next one is asked for. */
  plan(program: string, variables: Scope['variables']): Plan {
    const plan = this.#plans.get(program) ?? this.#compile(program)
    for (const [name, value] of variables) {
      this.memory.writeArgument(`${name}\0${value}\0`)
      this.exports.set_variable(plan.pointer, Number(value))
    }
    return plan
  }

  useEntities(table: string): void {
    if (table === this.#entities) return
    this.exports.set_entities(this.memory.writeArgument(table))
    this.#entities = table
  }

  #compile(program: string): Plan {
    const pointer = this.exports.compile_plan(this.memory.writeArgument(program))
    if (!pointer) throw this.fault()
    const tape = this.tape()
    return this.#plans.add(program, {
      pointer,
      types: Array.from({ length: tape.wordsLeft }, () => TYPES[tape.word()]),
    })
  }
}
