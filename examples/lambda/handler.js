import { transform, XmlError } from 'xmlsift'

const template = ['orders/order', { id: '@id', customer: 'customer', total: 'sum(line/@price)' }]

const reply = (statusCode, value) => ({
  statusCode,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(value),
})

/** Takes an API Gateway event, REST or HTTP, whose body is XML. */
export async function handler(event) {
  const body = event.body ?? ''
  // As bytes, so that the document's own encoding applies.
  const xml = event.isBase64Encoded ? Buffer.from(body, 'base64') : body
  try {
    return reply(200, await transform(xml, template))
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    const { code, message, line, column } = error
    return reply(400, { code, message, line, column })
  }
}
