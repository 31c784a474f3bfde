// Recognises blobs and HTTP messages by their shape, since they may come from a polyfill or another realm.
import { findEncoding } from '../encodings/detect.js'

interface Message {
  readonly headers?: { get?(name: string): unknown; readonly 'content-type'?: unknown }
  readonly body?: unknown
  readonly bodyUsed?: unknown
  readonly readableEnded?: unknown
  readonly method?: unknown
  readonly url?: unknown
  readonly resume?: unknown
}

const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;,]*))/g

export const isBlob = (source: unknown): source is Blob =>
  typeof Object(source).stream === 'function' && typeof Object(source).size === 'number'

/** Whether `source` is a `Response` or a `Request`. */
const isFetchMessage = (source: unknown): source is Message => typeof Object(source).bodyUsed === 'boolean'

/** Whether `source` is a request that a `node:http` or `node:http2` server has received. */
export function isServerRequest(source: unknown): boolean {
  const { method, url, resume }: Message = Object(source)
  return typeof resume === 'function' && typeof method === 'string' && Boolean(url)
}

/** Returns what holds the chunks of `source`. A message without a body has `null` there, which counts as empty. */
export function bodyOf(source: unknown): unknown {
  const { bodyUsed, headers, readableEnded }: Message = Object(source)
  if (bodyUsed === true || (headers && readableEnded === true))
    throw new TypeError('the body of source has already been read')
  const body = isFetchMessage(source) ? (source.body ?? '') : source
  return isBlob(body) ? body.stream() : body
}

/** Returns the encoding that the Content-Type of `source` names, if it has one that this runtime can decode. */
export function charsetOf(source: unknown): string | undefined {
  const { headers }: Message = Object(source)
  const header = typeof headers?.get === 'function' ? headers.get('content-type') : headers?.['content-type']
  const type = isBlob(source) ? source.type : header
  if (typeof type !== 'string') return undefined
  for (const [, name, quoted, bare] of type.matchAll(PARAMETER))
    if (name.toLowerCase() === 'charset') return findEncoding(quoted ?? bare.replaceAll("'", ''))
  return undefined
}
