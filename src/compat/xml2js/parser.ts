import { XmlError } from '../../base/errors.js'
import { defaults, type OptionsV2 } from './defaults.js'
import type { Emitter } from './emitter.js'
import { emitterPrototype } from './emitter.node.js'
import { type ParserOptions, type Rules, readRules, type Validator } from './options.js'
import { processors } from './processors.js'
import { type ConvertibleToString, readAsync, readSync } from './read.js'

// biome-ignore lint/suspicious/noExplicitAny: only the caller knows the document, as with JSON.parse
type Result = any

export type Callback = (error: Error | null, result: Result) => void

/** As in xml2js, an option that is given as `undefined` does not get its default, and a number or such is no options. */
function withDefaults(given: unknown): Parser['options'] {
  const options: Parser['options'] = { ...defaults['0.2'], ...(typeof given === 'object' ? given : undefined) }
  if (options.xmlns) options.xmlnskey = `${options.attrkey}ns`
  const names = options.tagNameProcessors || []
  if (options.normalizeTags && Array.isArray(names)) options.tagNameProcessors = [processors.normalize, ...names]
  return options
}

/** An exception from `succeed` propagates to the caller. It is never passed to `fail` as a parse error. */
function parse(xml: unknown, rules: Rules, succeed: (result: unknown) => void, fail: (error: Error) => void): void {
  if (rules.async) {
    return void readAsync(xml, rules).then(
      (result) => queueMicrotask(() => succeed(result)),
      (error) => queueMicrotask(() => fail(error)),
    )
  }
  let result: unknown
  try {
    result = readSync(xml, rules)
  } catch (error) {
    return void fail(error as Error)
  }
  succeed(result)
}

/** Converts a document, and calls back before it returns unless `async` is set. Input with no element gives `null`. */
export function parseString(xml: ConvertibleToString, callback: Callback): void
export function parseString(xml: ConvertibleToString, options: ParserOptions, callback: Callback): void
export function parseString(xml: ConvertibleToString, second: ParserOptions | Callback, third?: Callback): void {
  const callback: unknown = third ?? second
  if (typeof callback !== 'function') return void new Parser(second as ParserOptions).parseString(xml)
  parse(
    xml,
    readRules(withDefaults(second)),
    (result) => callback(null, result),
    (error) => callback(error),
  )
}

/** Converts a document as `parseString` does, and returns a promise of the result. */
export async function parseStringPromise(xml: ConvertibleToString, options?: ParserOptions): Promise<Result> {
  const rules = readRules(withDefaults(options))
  return rules.async ? readAsync(xml, rules) : readSync(xml, rules)
}

/** A parser for any number of documents. It emits `end` with each result, or `error`. Its methods are bound to it. */
export interface Parser extends Emitter {
  /** The options, with defaults filled in. A change applies to the next document. */
  options: OptionsV2 & { xmlnskey?: string }
  /** Some packages set handlers on this internal object of xml2js. They are never called. */
  saxParser: Record<string, unknown>
  /** With a callback, the parser is reset after the event and before the callback. */
  parseString(xml: ConvertibleToString, callback?: Callback): void
  parseStringPromise(xml: ConvertibleToString): Promise<Result>
  /** Removes all listeners. */
  reset(): void
}

/** Emits each exception of `validator` as an `error`, and goes on with the value unchanged. */
const reporting =
  (parser: Parser, validator: Validator): Validator =>
  (path, current, value) => {
    try {
      return validator(path, current, value)
    } catch (error) {
      parser.emit('error', error)
      return value
    }
  }

function parseWithEvents(parser: Parser, xml: unknown, rules: Rules): void {
  if (rules.validator) rules.validator = reporting(parser, rules.validator)
  parse(
    xml,
    rules,
    (result) => {
      try {
        parser.emit('end', result)
      } catch (error) {
        // xml2js turns a listener's exception into an event, but only for blank input.
        if (result !== null || String(xml).trim() !== '') throw error
        parser.emit('error', error)
      }
    },
    (error) => {
      // xml2js does not throw for malformed XML that nobody listens for, so a program may have no `catch` for it.
      if (!(error instanceof XmlError) || parser.listenerCount('error') > 0) parser.emit('error', error)
    },
  )
}

function parseWithCallback(parser: Parser, xml: unknown, rules: Rules, callback: (...args: unknown[]) => void): void {
  parse(
    xml,
    rules,
    (result) => {
      parser.emit('end', result)
      parser.reset()
      callback(null, result)
    },
    (error) => {
      if (parser.listenerCount('error') > 0) parser.emit('error', error)
      parser.reset()
      callback(error)
    },
  )
}

/** As in xml2js, the methods are on the prototype and one calls the other, so a subclass or mock can replace them. */
const METHODS: Pick<Parser, 'parseString' | 'parseStringPromise' | 'reset'> & ThisType<Parser> = {
  parseString(xml, callback) {
    const rules = readRules(this.options)
    if (typeof callback === 'function') parseWithCallback(this, xml, rules, callback as (...args: unknown[]) => void)
    else parseWithEvents(this, xml, rules)
  },
  parseStringPromise(xml) {
    return new Promise((resolve, reject) =>
      this.parseString(xml, (error, result) => (error ? reject(error) : resolve(result))),
    )
  },
  reset() {
    this.removeAllListeners()
  },
}

/** Creates a parser. As in xml2js, it can be called with or without `new`. */
export const Parser = function Parser(this: unknown, options?: ParserOptions): Parser {
  const parser: Parser = this instanceof Parser ? this : Object.create(Parser.prototype)
  parser.options = withDefaults(options)
  parser.saxParser = {}
  // An option that is not supported fails here, and not at the first document.
  readRules(parser.options)
  parser.parseString = parser.parseString.bind(parser)
  parser.parseStringPromise = parser.parseStringPromise.bind(parser)
  parser.reset = parser.reset.bind(parser)
  parser.reset()
  return parser
} as { new (options?: ParserOptions): Parser; (options?: ParserOptions): Parser }

Object.assign(Object.setPrototypeOf(Parser.prototype, emitterPrototype), METHODS)
