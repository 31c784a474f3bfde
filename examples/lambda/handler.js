import { transform, XmlError } from 'xmlsift'

const template = ['orders/order', { id: '@id', customer: 'customer', total: 'sum(line/@price)' }]

/** Lambda refuses a larger reply, counted as the JSON of the whole of it. */
const MAX_REPLY_BYTES = 6 * 2 ** 20

/** A gzipped body may unpack to no more than a plain one can have. */
const limits = { maxBytes: 6 * 2 ** 20 }

function reply(statusCode, value) {
  const whole = { statusCode, headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) }
  // Escaping the body again can at most double it.
  if (
    Buffer.byteLength(whole.body) < MAX_REPLY_BYTES / 3 ||
    Buffer.byteLength(JSON.stringify(whole)) <= MAX_REPLY_BYTES
  )
    return whole
  return reply(413, {
    code: 'REPLY_TOO_LARGE',
    message: 'the result would pass the 6 MB of a reply; send fewer orders',
  })
}

const contentTypeOf = ({ headers }) =>
  Object.entries(headers ?? {}).find(([name]) => name.toLowerCase() === 'content-type')?.[1] ?? ''

/** API Gateway decodes a body that it takes for text as UTF-8, whatever the body says. */
function wasMisdecoded(text, type) {
  const named = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(type) ?? /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(text)
  return (/^utf-?(8|16)$/i.test(named?.[1] ?? 'utf-8') ? /\uFFFD/ : /[^\0-\x7F]/).test(text)
}

/** Takes an API Gateway event, REST or HTTP, whose body is XML. */
export async function handler(event) {
  const [body, type] = [event.body ?? '', contentTypeOf(event)]
  if (!event.isBase64Encoded && wasMisdecoded(body, type))
    return reply(415, {
      code: 'XML_ENCODING',
      message: 'the body was damaged by being decoded as UTF-8; send it as UTF-8, or as application/octet-stream',
    })
  // A Blob carries the charset of the Content-Type with the bytes, which may be gzipped.
  const source = event.isBase64Encoded ? new Blob([Buffer.from(body, 'base64')], { type }) : body
  try {
    return reply(200, await transform(source, template, { limits }))
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    const { code, message, line, column } = error
    return reply(code === 'XML_LIMIT' ? 413 : 400, { code, message, line, column })
  }
}
