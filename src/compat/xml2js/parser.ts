import { wrongType } from '../../base/errors.js'
import { type ParserOptions, type Rules, readRules } from './options.js'
import { type ConvertibleToString, readAsync, readSync } from './read.js'

// biome-ignore lint/suspicious/noExplicitAny: only the caller knows the document, as with JSON.parse
type Result = any

export type Callback = (error: Error | null, result: Result) => void

/** An exception from `callback` propagates to the caller. It is never passed back to `callback` as a parse error. */
function callBack(xml: ConvertibleToString, rules: Rules, callback: unknown): void {
  if (typeof callback !== 'function') throw wrongType('callback', 'a function', callback)
  if (rules.async) {
    const later = (...args: unknown[]): void => queueMicrotask(() => callback(...args))
    return void readAsync(xml, rules).then((result) => later(null, result), later)
  }
  let result: unknown
  try {
    result = readSync(xml, rules)
  } catch (error) {
    return void callback(error)
  }
  callback(null, result)
}

/** Converts a document, and calls back before it returns unless `async` is set. Input with no element gives `null`. */
export function parseString(xml: ConvertibleToString, callback: Callback): void
export function parseString(xml: ConvertibleToString, options: ParserOptions, callback: Callback): void
export function parseString(xml: ConvertibleToString, second: ParserOptions | Callback, third?: Callback): void {
  if (typeof second === 'function') callBack(xml, readRules(undefined), second)
  else callBack(xml, readRules(second), third)
}

/** Converts a document as `parseString` does, and returns a promise of the result. */
export async function parseStringPromise(xml: ConvertibleToString, options?: ParserOptions): Promise<Result> {
  // In `texts.map(parseStringPromise)` the second argument is a number.
  const rules = readRules(typeof options === 'object' ? options : undefined)
  return rules.async ? readAsync(xml, rules) : readSync(xml, rules)
}

/** A parser that applies the same options to any number of documents. Its methods are bound to it. */
export interface Parser {
  parseString(xml: ConvertibleToString, callback: Callback): void
  parseStringPromise(xml: ConvertibleToString): Promise<Result>
}

const RULES = Symbol('rules')
type OwnParser = Parser & { [RULES]: Rules }

/** As in xml2js, the methods are on the prototype and one calls the other, so a subclass or mock can replace them. */
const METHODS: Parser & ThisType<OwnParser> = {
  parseString(xml, callback) {
    callBack(xml, this[RULES], callback)
  },
  parseStringPromise(xml) {
    return new Promise((resolve, reject) =>
      this.parseString(xml, (error, result) => (error ? reject(error) : resolve(result))),
    )
  },
}

/** Creates a parser. As in xml2js, it can be called with or without `new`. */
export const Parser = function Parser(this: unknown, options?: ParserOptions): Parser {
  const parser: OwnParser = this instanceof Parser ? this : Object.create(Parser.prototype)
  parser[RULES] = readRules(options)
  parser.parseString = parser.parseString.bind(parser)
  parser.parseStringPromise = parser.parseStringPromise.bind(parser)
  return parser
} as { new (options?: ParserOptions): Parser; (options?: ParserOptions): Parser }

Object.assign(Parser.prototype, METHODS)
