// Validates options and copies them into settings.

import { describe, wrongType } from '../base/errors.js'
import { isXmlName } from '../base/xml-name.js'
import { loadTranscoder } from '../encodings/decoder.js'
import { findEncoding } from '../encodings/detect.js'
import { booleanOption, choiceOption, entriesOption, integerOption, isSignal, textOption } from './checks.js'
import { checkOptions } from './names.js'
import type { AsyncOptions, QueryOptions, ReadOptions, StreamOptions, Variable } from './types.js'

/** Checked and copied `QueryOptions`. */
export interface Scope {
  readonly namespaces: readonly (readonly [prefix: string, uri: string])[] | 'ignore'
  readonly variables: readonly (readonly [name: string, value: Variable])[]
  /** It is absent if there are none, which keeps it out of the hash in a shard's receipt. */
  readonly documents?: readonly (readonly [name: string, text: string])[] | undefined
  /** Disables the fast paths. Only tests set it, to compare them with the reference implementation. */
  readonly plain?: boolean
  /** Makes `serialize()` include the whitespace that parsing dropped. */
  readonly printsSpaces?: boolean
}

/** Checked and copied `ReadOptions`, in a form that can be sent to a worker. */
export interface Settings extends Scope {
  readonly encoding: string | undefined
  readonly replaceInvalid: boolean
  readonly strict: boolean
  readonly recover: boolean
  /** This is set by a function that does not take `recover`, so that its errors do not suggest it. */
  readonly refusesRecover?: true
  /** The external subset, which may be empty, or `false` to skip the DOCTYPE. */
  readonly dtd: string | false
  /** Alternating entity names and texts, each terminated by a NUL. Or `'html'`, which is cheaper to send. */
  readonly entities: string
  readonly whitespace: (typeof WHITESPACE)[number]
  readonly maxBytes: number
  /** It is absent by default, which keeps it out of the hash in a shard's receipt. */
  readonly maxTotalBytes?: number | undefined
  readonly maxDepth: number
  /** A negative value selects the default, which depends on the size of the input. */
  readonly maxEntityBytes: number
}

const WHITESPACE = ['auto', 'preserve', 'drop'] as const

const DEFAULTS: Settings = {
  namespaces: [],
  variables: [],
  documents: undefined,
  encoding: undefined,
  replaceInvalid: false,
  strict: false,
  recover: false,
  dtd: '',
  entities: '',
  whitespace: 'auto',
  maxBytes: 2 ** 29,
  maxTotalBytes: undefined,
  maxDepth: 1024,
  maxEntityBytes: -1,
}

function checkKey(option: string, key: string): string {
  if (!isXmlName(key)) throw new RangeError(`${option} has the key ${describe(key)}, which is not an XML name`)
  return key
}

function readNamespaces(namespaces: unknown): Scope['namespaces'] {
  if (namespaces === 'ignore') return namespaces
  if (typeof namespaces === 'string') throw wrongType('namespaces', '"ignore" or { prefix: uri }', namespaces)
  return entriesOption('namespaces', namespaces).map(([prefix, uri]) => {
    if (prefix.includes(':')) throw new RangeError(`namespaces has the prefix ${describe(prefix)}: leave out the colon`)
    return [prefix && checkKey('namespaces', prefix), textOption(`namespaces.${prefix}`, uri)]
  })
}

function readVariables(variables: unknown): Scope['variables'] {
  return entriesOption('variables', variables).map(([name, value]) => {
    checkKey('variables', name)
    if (typeof value === 'number' || typeof value === 'boolean') return [name, value]
    if (typeof value !== 'string') throw wrongType(`variables.${name}`, 'a string, number or boolean', value)
    return [name, textOption(`variables.${name}`, value)]
  })
}

function readDocuments(documents: unknown): Scope['documents'] {
  const entries = documents === undefined ? [] : entriesOption('documents', documents)
  if (entries.length === 0) return undefined
  return entries.map(([name, xml]) => [
    textOption('a name in documents', name),
    loadTranscoder().documentText(name, xml),
  ])
}

const frozenTables = /* @__PURE__ */ new WeakMap<object, string>()

let htmlModule: typeof import('./html-entities.js') | undefined
export const loadHtmlEntities = (): typeof import('./html-entities.js') =>
  (htmlModule ??= require('./html-entities.js'))

function readEntities(entities: unknown): string {
  if (entities === 'html') return entities
  if (typeof entities === 'string') throw wrongType('entities', '"html" or { name: text }', entities)
  let table = frozenTables.get(entities as object) ?? ''
  if (table) return table
  for (const [name, text] of entriesOption('entities', entities))
    table += `${checkKey('entities', name)}\0${textOption(`entities.${name}`, text)}\0`
  if (table && Object.isFrozen(entities)) frozenTables.set(entities as object, table)
  return table
}

function readEncoding(label: unknown): string | undefined {
  if (label === undefined) return undefined
  const encoding = findEncoding(textOption('encoding', label))
  if (!encoding) throw new RangeError(`encoding must be one that TextDecoder knows, not ${describe(label)}`)
  return encoding
}

const readMaxTotalBytes = (limit: unknown): number | undefined =>
  limit === undefined ? undefined : integerOption('limits.maxTotalBytes', limit, Infinity, 1)

export function readSettings(options: ReadOptions | undefined): Settings {
  if (options === undefined) return DEFAULTS
  checkOptions(options)
  const { limits = {}, whitespace = 'auto' } = options
  checkOptions(limits, 'limits')
  const recover = booleanOption('recover', options.recover, false)
  if (recover && options.strict === true) throw new TypeError('recover cannot be used with strict')
  return {
    namespaces: readNamespaces(options.namespaces),
    variables: readVariables(options.variables),
    documents: readDocuments(options.documents),
    encoding: readEncoding(options.encoding),
    replaceInvalid: booleanOption('replaceInvalid', options.replaceInvalid, false),
    dtd: options.dtd === undefined ? '' : options.dtd === false ? false : loadTranscoder().dtdText(options.dtd),
    strict: booleanOption('strict', options.strict, false),
    recover,
    entities: readEntities(options.entities),
    whitespace: choiceOption('whitespace', whitespace, WHITESPACE),
    maxBytes: integerOption('limits.maxBytes', limits.maxBytes, DEFAULTS.maxBytes, 1),
    maxTotalBytes: readMaxTotalBytes(limits.maxTotalBytes),
    maxDepth: integerOption('limits.maxDepth', limits.maxDepth, DEFAULTS.maxDepth, 1),
    maxEntityBytes: integerOption('limits.maxEntityBytes', limits.maxEntityBytes, DEFAULTS.maxEntityBytes, 0),
  }
}

/** The charset of a source's Content-Type counts as the `encoding` option, unless that is given. */
export const withCharset = (settings: Settings, charset: string | undefined): Settings =>
  charset === undefined || settings.encoding !== undefined ? settings : { ...settings, encoding: charset }

/** Returns the settings for `feature`, which cannot repair its input. */
export function withoutRecover(settings: Settings, feature: string): Settings {
  if (settings.recover) throw new TypeError(`recover cannot be used with ${feature}`)
  return { ...settings, refusesRecover: true }
}

/** Returns `outer` with the namespaces, variables and documents that `options` adds or overrides. */
export function extendScope(outer: Scope, options: QueryOptions | undefined): Scope {
  if (options === undefined) return outer
  checkOptions(options)
  const own = options.namespaces === undefined ? outer.namespaces : readNamespaces(options.namespaces)
  const documents = readDocuments(options.documents)
  return {
    namespaces: own === 'ignore' || outer.namespaces === 'ignore' ? own : [...new Map([...outer.namespaces, ...own])],
    variables: [...new Map([...outer.variables, ...readVariables(options.variables)])],
    documents: documents ? [...new Map([...(outer.documents ?? []), ...documents])] : outer.documents,
  }
}

export function readSignal(options: AsyncOptions | undefined): AbortSignal | undefined {
  const signal = options?.signal
  if (signal !== undefined && !isSignal(signal)) throw wrongType('signal', 'an AbortSignal', signal)
  return signal
}

/** Checked `AsyncOptions`, as far as they say how a call runs. */
export type CallOptions = Pick<AsyncOptions, 'signal' | 'worker'>

export function readCallOptions(options: AsyncOptions | undefined): CallOptions {
  const worker = options?.worker === undefined ? undefined : booleanOption('worker', options.worker, false)
  return { signal: readSignal(options), worker }
}

export function readOnInvalid(options: StreamOptions | undefined): StreamOptions['onInvalid'] {
  const onInvalid = options?.onInvalid
  if (onInvalid !== undefined && typeof onInvalid !== 'function') throw wrongType('onInvalid', 'a function', onInvalid)
  return onInvalid
}
