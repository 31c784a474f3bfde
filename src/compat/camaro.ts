// Rewrites a camaro template as an xmlsift template that gives what camaro's users expect.
import { BoundedCache } from '../base/bounded-cache.js'
import { environmentVariable } from '../base/environment.js'
import { TemplateError, wrongType, XmlError } from '../base/errors.js'
import { isPlainObject, setOwn } from '../base/values.js'
import { asChunk, type Chunk, toChunk } from '../encodings/chunk.js'
import type { JsonObject } from '../json/types.js'
import { configure } from '../operations/configure.js'
import { prettyPrintJob } from '../operations/pretty-print.js'
import { jsonJob } from '../operations/to-json.js'
import { transformJob } from '../operations/transform.js'
import { readSettings } from '../options/settings.js'
import type { ReadOptions, XmlInput } from '../options/types.js'
import { dispatch, type PreparedJob } from '../reading/whole/dispatch.js'
import { compileTemplate } from '../template/compile.js'
import type { Template } from '../template/types.js'
import { loadSourceEdits } from './load-source-edits.js'

type NumberFunction = 'number' | 'count' | 'sum' | 'floor' | 'ceiling' | 'round'

/** The result type of a camaro template. As in camaro, the function that starts an expression sets its type. */
export type CamaroResult<T> = T extends `boolean(${string}`
  ? boolean
  : T extends `${NumberFunction}(${string}`
    ? number
    : T extends string
      ? string
      : T extends readonly []
        ? []
        : T extends readonly [string]
          ? string[]
          : T extends readonly [string, infer Item]
            ? CamaroResult<Item>[]
            : T extends readonly (infer Entry)[]
              ? CamaroResult<[Exclude<Entry, string>] extends [never] ? string : Exclude<Entry, string>>[]
              : { -readonly [Key in keyof T as T[Key] extends string | object ? Key : never]: CamaroResult<T[Key]> }

const expressions = /* @__PURE__ */ new BoundedCache<string>()
const paths = /* @__PURE__ */ new BoundedCache<boolean>()

function isValid(template: Template): boolean {
  try {
    compileTemplate(template, readSettings(undefined))
    return true
  } catch (error) {
    if (error instanceof TemplateError) return false
    throw error
  }
}

function typed(source: string): string {
  const valid = isValid(source)
  if (source.startsWith('boolean(')) return valid ? `boolean(${source})` : 'false()'
  if (/^(number|count|sum|floor|ceiling|round)\(/.test(source)) return valid ? `number(${source})` : '0 div 0'
  return valid ? `string(${source})` : ''
}

function translateList(list: readonly unknown[], open: unknown[]): Template {
  const [path] = list
  const item = translate(list.length > 1 ? list[1] : '.', open)
  if (typeof path !== 'string' || item === undefined) return []
  return (paths.get(path) ?? paths.add(path, isValid([path]))) ? [path, item] : []
}

function translateObject(template: Record<string, unknown>, open: unknown[]): Template {
  const object = {}
  for (const key of Object.keys(template)) {
    const value = translate(template[key], open)
    if (value !== undefined) setOwn(object, key, value)
  }
  return object
}

/** Returns `undefined` for a value that is not a template. The caller then drops its key, as camaro does. */
function translate(template: unknown, open: unknown[] = []): Template | undefined {
  if (typeof template === 'string' && (template === '' || template[0] === '#')) return template
  if (typeof template === 'string') return expressions.get(template) ?? expressions.add(template, typed(template))
  if (!Array.isArray(template) && !isPlainObject(template)) return undefined
  if (open.includes(template)) throw new TypeError('the template contains itself')
  open.push(template)
  const translated = Array.isArray(template) ? translateList(template, open) : translateObject(template, open)
  open.pop()
  return translated
}

export { destroy } from '../operations/configure.js'

const READING = { whitespace: 'drop' } as const
const OMIT = ['declaration', 'doctype', 'comments', 'instructions'] as const

let hasReadEnvironment = false

function prepare(xml: unknown): void {
  if (!asChunk(xml)?.length) throw wrongType('xml', 'a non-empty string, Uint8Array or ArrayBuffer', xml)
  if (hasReadEnvironment) return
  hasReadEnvironment = true
  const size = Math.floor(Number(environmentVariable('CAMARO_POOL_SIZE')))
  if (environmentVariable('CAMARO_FORCE_SINGLE_THREAD') === 'true') configure({ threads: 0 })
  else if (size > 0) configure({ threads: size })
}

type Prepare<T> = (options: ReadOptions) => PreparedJob<T>

/**
 * Returns `fallback` for malformed XML. camaro reads no DTD and no text outside the root, so an error causes a retry
 * without them.
 */
async function leniently<T>(
  input: Chunk,
  jobFor: Prepare<T>,
  fallback: T,
  options: ReadOptions = READING,
  isCleaned = false,
): Promise<T> {
  try {
    const [job, builder] = jobFor(options)
    return await dispatch(job, input, {}, builder)
  } catch (error) {
    if (!(error instanceof XmlError) || error.code === 'XML_LIMIT') throw error
    const isMalformed = error.code === 'XML_MALFORMED'
    if (isMalformed && error.isInDoctype && options === READING)
      return leniently(input, jobFor, fallback, { ...READING, dtd: false }, isCleaned)
    const cleaned = isCleaned ? undefined : loadSourceEdits().withoutOuterText(input)
    if (cleaned !== undefined) return leniently(cleaned, jobFor, fallback, options, true)
    if (isMalformed) return fallback
    throw error
  }
}

/** Extracts values as camaro does. Malformed XML gives `{}`, and invalid XPath gives an empty value. */
export function transform<const T extends object>(xml: XmlInput, template: T): Promise<CamaroResult<T>>
export async function transform(xml: XmlInput, template: object): Promise<unknown> {
  prepare(xml)
  const translated = typeof template === 'string' ? undefined : translate(template)
  if (translated === undefined || (!Array.isArray(template) && Object.keys(template).length === 0))
    throw wrongType('template', 'an array or an object with keys', template)
  if (isPlainObject(translated) && Object.keys(translated).length === 0) return {}
  return leniently<unknown>(toChunk(xml), (options) => transformJob(translated, options), {})
}

/** Converts a document to an object as camaro does. Malformed XML gives `{}`. */
export async function toJson(xml: XmlInput): Promise<JsonObject> {
  prepare(xml)
  return leniently(toChunk(xml), (options) => jsonJob(options, true) as PreparedJob<JsonObject>, {})
}

/** Indents a document as camaro does, dropping the prolog, comments and instructions. Malformed XML gives `''`. */
export async function prettyPrint(xml: XmlInput, options?: { indentSize?: number }): Promise<string> {
  prepare(xml)
  return leniently(
    toChunk(xml),
    (reading) => prettyPrintJob({ ...reading, omit: OMIT, indentSize: options?.indentSize }),
    '',
  )
}
