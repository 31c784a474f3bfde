import { environmentVariable } from '../base/environment.js'
import { wrongType, XmlError } from '../base/errors.js'
import { isPlainObject } from '../base/values.js'
import { asChunk, toChunk } from '../encodings/chunk.js'
import type { JsonObject } from '../json/types.js'
import { prettyPrint as format } from '../operations/pretty-print.js'
import { jsonJob } from '../operations/to-json.js'
import { transform as extract } from '../operations/transform.js'
import type { ReadOptions, XmlInput } from '../options/types.js'
import { configure } from '../pool/configure.js'
import { dispatch } from '../reading/dispatch.js'
import { type CamaroResult, translate } from './translate.js'

export { destroy } from '../pool/configure.js'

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

/** camaro reads no DTD, so a broken one does not stop it. Other malformed XML gives `fallback`. */
async function leniently<T>(
  read: (options: ReadOptions) => T | Promise<T>,
  fallback: T,
  options: ReadOptions = READING,
): Promise<T> {
  try {
    return await read(options)
  } catch (error) {
    if (!(error instanceof XmlError) || error.code !== 'XML_MALFORMED') throw error
    const blamesDtd = options === READING && error.message.includes('dtd: false')
    return blamesDtd ? leniently(read, fallback, { ...READING, dtd: false }) : fallback
  }
}

/** As camaro's: malformed XML gives `{}`, and bad XPath an empty value. */
export function transform<const T extends object>(xml: XmlInput, template: T): Promise<CamaroResult<T>>
export async function transform(xml: XmlInput, template: object): Promise<unknown> {
  prepare(xml)
  const translated = typeof template === 'string' ? undefined : translate(template)
  if (translated === undefined || (!Array.isArray(template) && Object.keys(template).length === 0))
    throw wrongType('template', 'an array or an object with keys', template)
  if (isPlainObject(translated) && Object.keys(translated).length === 0) return {}
  return leniently<unknown>((options) => extract(xml, translated, options), {})
}

/** As camaro's: malformed XML gives `{}`. */
export async function toJson(xml: XmlInput): Promise<JsonObject> {
  prepare(xml)
  return leniently((options) => {
    const [job, reader] = jsonJob(options, true)
    return dispatch(job, toChunk(xml), undefined, reader) as JsonObject
  }, {})
}

/** As camaro's: without the prolog, comments and instructions. Malformed XML gives `''`. */
export async function prettyPrint(xml: XmlInput, options?: { indentSize?: number }): Promise<string> {
  prepare(xml)
  return leniently((reading) => format(xml, { ...reading, omit: OMIT, indentSize: options?.indentSize }), '')
}
