import { Ending, type Pointer, Whitespace } from '../base/abi.js'
import { inputTooLarge } from '../base/errors.js'
import { type Chunk, type Decoded, type Problem, sliceChunk, utf8Length } from '../encodings/chunk.js'
import { Decoder } from '../encodings/decoder.js'
import type { PrintLayout } from '../options/layout.js'
import type { Scope, Settings } from '../options/settings.js'
import type { Engine } from './engine.js'

/** Input is fed in pieces of this size, so that it stays in the CPU cache and is never held whole in the engine. */
export const FEED_SIZE = 2 ** 19

/** Describes what the engine should do with an input. It is plain data, so it can be sent to a worker. */
export interface Job {
  readonly program: string
  readonly settings: Settings
  readonly layout?: PrintLayout
  /** The minimum size of an input that comes in pieces. The default limit on entity expansion scales with it. */
  readonly expectedBytes?: number
  /** The value of the XPath function `file-name()`. */
  readonly fileName?: string
  /** `mask` has a "1" for each probe of the program that is enabled. The job's owner may change it mid-stream. */
  readonly activeProbes?: { readonly mask: string } | undefined
}

/** The open document to parse into. Without a destination, the engine uses a tree that the next job reuses. */
export interface Destination {
  readonly document: Pointer
  readonly fragmentOf: Pointer
  readonly fragmentBefore: Pointer
}

export const whitespaceOf = ({ whitespace }: Settings): number =>
  whitespace === 'auto' ? Whitespace.automatic : Whitespace[whitespace]

export function storeOptions(
  engine: Engine,
  plan: Pointer,
  { settings, layout, expectedBytes }: Job,
  whole?: Chunk,
  destination?: Destination,
): void {
  // `maxBytes` applies to the bytes as given, even if they grow when transcoded to UTF-8.
  const fits = typeof whole === 'object' && whole.length <= settings.maxBytes
  engine.storeReadOptions({
    plan,
    document: destination?.document ?? 0,
    fragmentOf: destination?.fragmentOf ?? 0,
    fragmentBefore: destination?.fragmentBefore ?? 0,
    entities: engine.entities(settings.entities),
    dtd: settings.dtd && !destination?.fragmentOf ? engine.dtd(settings.dtd) : 0,
    skipsDtd: Number(settings.dtd === false),
    replacesInvalid: Number(settings.replaceInvalid),
    isEmbedded: 0,
    strict: Number(settings.strict),
    recovers: Number(settings.recover),
    whitespace: whitespaceOf(settings),
    maxDepth: Math.min(settings.maxDepth, 2 ** 30),
    maxBytes: fits ? Infinity : settings.maxBytes,
    maxEntityBytes: settings.maxEntityBytes,
    expectedBytes: expectedBytes ?? whole?.length ?? 0,
    print: layout ? engine.storeLayout(layout) : 0,
  })
}

let givenModule: typeof import('./given-documents.js') | undefined

/** Loads the documents that `program` may read with doc(). This resets the engine's parser and its current plan. */
export function loadDocuments(engine: Engine, program: string, { documents }: Scope, settings: Settings): void {
  engine.documentBytes = 0
  if (!documents || !/doc\s*\(/.test(program)) return
  givenModule ??= require('./given-documents.js') as typeof import('./given-documents.js')
  givenModule.loadDocuments(engine, documents, settings, (job, text, document) =>
    new Reading(engine, job, text, { document, fragmentOf: 0, fragmentBefore: 0 }).feedWhole(text),
  )
}

/** Decodes one input and feeds it to an engine. */
export class Reading {
  readonly #engine: Engine
  readonly decoder: Decoder
  readonly #suggestsRecover: boolean
  #problem: Problem | undefined

  /** `whole` is the complete input, and is undefined for a stream. */
  constructor(engine: Engine, job: Job, whole?: Chunk, destination?: Destination) {
    const { maxTotalBytes } = job.settings
    // A code unit is at most three bytes, so most inputs need not be counted.
    if (maxTotalBytes !== undefined && whole && 3 * whole.length > maxTotalBytes && utf8Length(whole) > maxTotalBytes)
      throw inputTooLarge('maxTotalBytes', maxTotalBytes)
    this.#engine = engine
    this.#suggestsRecover = !job.settings.refusesRecover
    this.decoder = new Decoder(job.settings)
    this.begin(job, whole, destination)
  }

  /** Resets the engine's parser for `job`. The decoder keeps its state. */
  begin(job: Job, whole?: Chunk, destination?: Destination): void {
    const engine = this.#engine
    loadDocuments(engine, job.program, job.settings, job.settings)
    engine.decoder = this.decoder
    engine.fileName = job.fileName ?? ''
    const plan = engine.plan(job.program, job.settings.variables).pointer
    if (job.activeProbes) engine.setActiveProbes(plan, job.activeProbes.mask)
    storeOptions(engine, plan, job, whole, destination)
    engine.exports.begin_reading()
  }

  /** Parses at most `FEED_SIZE` characters or bytes. Returns false if the input has an error. */
  feed(chunk: Chunk, last: boolean): boolean {
    const size = this.#write(this.decoder.decode(chunk, last))
    return this.#engine.exports.feed(size, this.#problem ? Ending.broken : last ? Ending.last : Ending.more) !== 0
  }

  /** Copies decoded input into the engine, and returns its size in UTF-8 bytes. */
  #write({ data, problem, isWindows1252, utf16 }: Decoded): number {
    const { exports, memory } = this.#engine
    this.#problem = problem
    if (!utf16) return isWindows1252 ? exports.widen_input(memory.writeInput(data), 0) : memory.writeInput(data)
    memory.writeBytes(data as Uint8Array, exports.reserve_argument(data.length))
    const size = exports.write_utf16_input(data.length, Number(utf16.isBigEndian), Number(!utf16.ifInvalid))
    if (size < 0) this.#problem = utf16.ifInvalid
    return size < 0 ? ~size : size
  }

  /** Ends the input with an error at its current position. */
  abandon(problem: Problem): void {
    this.#problem = problem
    this.#engine.exports.feed(0, Ending.broken)
  }

  feedWhole(input: Chunk): void {
    let at = 0
    do {
      if (!this.feed(sliceChunk(input, at, FEED_SIZE), at + FEED_SIZE >= input.length)) throw this.lastError()
      at += FEED_SIZE
    } while (at < input.length)
  }

  lastError(): Error {
    return this.#engine.lastError(this.#problem, this.#suggestsRecover)
  }
}
