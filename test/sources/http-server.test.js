import { once } from 'node:events'
import { Agent, createServer, get, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { records, transform } from '../../src/index.js'
import { collect } from '../support/helpers.js'

async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1')
  const sockets = []
  server.on('connection', (socket) => sockets.push(socket))
  const agent = new Agent({ keepAlive: true, maxSockets: 1 })
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  const open = (headers) => request(url, { method: 'POST', agent, headers })
  return { url, sockets, open }
}

async function answerTo(sent) {
  const [response] = await once(sent, 'response')
  return [response.statusCode, await text(response)]
}

const answering = (read) => (incoming, response) =>
  read(incoming).then(
    (result) => response.end(JSON.stringify(result)),
    (error) => response.writeHead(error.code === 'XML_LIMIT' ? 413 : 400).end(error.name),
  )

describe.each([
  ['a whole document', (source, options) => transform(source, ['r/i'], { limits: { maxBytes: 1e5 }, ...options })],
  ['a stream', (source, options) => collect(records(source, ['r/i'], { limits: { maxTotalBytes: 1e5 }, ...options }))],
])('a request read as %s', (_, read) => {
  const padding = ' '.repeat(5e6)

  test('is answered after every error, on one connection', async () => {
    const { open, sockets } = await listen(answering((source) => read(source, source.headers.bad && { strict: 1 })))
    const post = (body, headers) => answerTo(open(headers).end(body))
    expect(await post(padding)).toEqual([413, 'XmlError'])
    expect(await post(gzipSync(padding))).toEqual([413, 'XmlError'])
    expect(await post(`<r></i>${padding.slice(0, 9e4)}`)).toEqual([400, 'XmlError'])
    expect(await post('')).toEqual([400, 'XmlError'])
    expect(await post(padding, { bad: 'option' })).toEqual([400, 'TypeError'])
    const latin1 = Buffer.from('<r><i>é</i></r>', 'latin1')
    expect(await post(latin1, { 'content-type': 'text/xml; charset=latin1' })).toEqual([200, '["é"]'])
    expect(sockets).toHaveLength(1)
  })

  test('is answered when it stalls', async () => {
    const { open } = await listen(answering((source) => read(source, { signal: AbortSignal.timeout(20) })))
    const sent = open().on('error', () => {})
    sent.write('<r>')
    expect(await answerTo(sent)).toEqual([400, 'TimeoutError'])
  })

  test('fails if it is cut off, even behind a complete root', async () => {
    const onError = vi.fn()
    const { open } = await listen((source) => {
      read(source).catch(onError)
      sent.destroy()
    })
    const sent = open({ 'content-length': 99 }).on('error', () => {})
    sent.write('<r/>')
    await vi.waitFor(() => expect(onError).toHaveBeenCalledWith(expect.objectContaining({ code: 'ECONNRESET' })), 5000)
  })

  test('is refused if something else has read it', async () => {
    const { open } = await listen(answering((source) => text(source).then(() => read(source))))
    expect(await answerTo(open().end('<r/>'))).toEqual([400, 'TypeError'])
  })
})

test("a client's connection is closed at the limit", async () => {
  const { url, sockets } = await listen((_, response) => response.write(' '.repeat(1000)))
  const [response] = await once(get(url), 'response')
  await expect(transform(response, 'r', { limits: { maxBytes: 10 } })).rejects.toMatchObject({ code: 'XML_LIMIT' })
  await vi.waitFor(() => expect(sockets[0].destroyed).toBe(true), 5000)
})
