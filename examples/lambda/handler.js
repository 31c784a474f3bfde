import { transform, XmlError } from 'xmlsift'

const template = ['orders/order', { id: '@id', customer: 'customer', total: 'sum(line/@price)' }]

/** Lambda refuses a larger reply, counted as the JSON of the whole of it. */
const MAX_REPLY_BYTES = 6 * 2 ** 20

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

function charsetOf({ headers }) {
  const [, type] = Object.entries(headers ?? {}).find(([name]) => name.toLowerCase() === 'content-type') ?? []
  return /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(type)?.[1]
}

/** API Gateway decodes a body that it takes for text as UTF-8, whatever the body says. */
function wasMisdecoded(text, charset) {
  const meant = charset ?? /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(text)?.[1] ?? 'utf-8'
  return (/^utf-?(8|16)$/i.test(meant) ? /\uFFFD/ : /[^\0-\x7F]/).test(text)
}

/** Takes an API Gateway event, REST or HTTP, whose body is XML. */
export async function handler(event) {
  const body = event.body ?? ''
  const encoding = charsetOf(event)
  if (!event.isBase64Encoded && wasMisdecoded(body, encoding))
    return reply(415, {
      code: 'XML_ENCODING',
      message: 'the body was damaged by being decoded as UTF-8; send it as UTF-8, or as application/octet-stream',
    })
  try {
    // The charset of Content-Type outranks the declaration.
    return reply(
      200,
      await transform(event.isBase64Encoded ? Buffer.from(body, 'base64') : body, template, { encoding }),
    )
  } catch (error) {
    const { code, message, line, column } = error
    if (error instanceof XmlError) return reply(400, { code, message, line, column })
    if (error instanceof RangeError && encoding) return reply(415, { code: 'XML_ENCODING', message })
    throw error
  }
}
