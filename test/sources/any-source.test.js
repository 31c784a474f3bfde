import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { describe, expect, test, vi } from 'vitest'
import { explain, prettyPrint, prettyPrintSync, records, toCsv, toJson, toNdjson, transform } from '../../src/index.js'
import { collect, inChunks } from '../support/helpers.js'

const xml = '<r><i>é📦</i><i>2</i></r>'
const list = ['r/i']
const post = (body, headers) => new Request('http://localhost/', { method: 'POST', body, headers, duplex: 'half' })
const textOf = async (pieces) => (await collect(pieces)).join('')

/** Each function, and its result for `xml`. */
const CALLS = {
  transform: [(source, options) => transform(source, list, options), ['é📦', '2']],
  toJson: [toJson, { r: { i: ['é📦', '2'] } }],
  prettyPrint: [prettyPrint, prettyPrintSync(xml)],
  explain: [(source, options) => explain(source, { a: ['r/i'] }, options), []],
  records: [(source, options) => collect(records(source, list, options)), ['é📦', '2']],
  toCsv: [(source, options) => textOf(toCsv(source, list, options)), 'value\né📦\n2\n'],
  toNdjson: [(source, options) => textOf(toNdjson(source, list, options)), '"é📦"\n"2"\n'],
}

function* inOneBuffer(bytes) {
  const buffer = new Uint8Array(1)
  for (const byte of bytes) yield buffer.fill(byte)
}

const KINDS = {
  bytes: (bytes) => bytes,
  'an ArrayBuffer': (bytes) => new Uint8Array(bytes).buffer,
  'a Node stream': (bytes) => Readable.from([bytes]),
  'a web stream': (bytes) => new Response(bytes).body,
  'a reused buffer': inOneBuffer,
  'a Blob': (bytes) => new Blob([bytes]),
  'a Response': (bytes) => new Response(bytes),
  'a Request': (bytes) => post(bytes),
  'a response whose body is a Node stream': (bytes) => ({ bodyUsed: false, body: Readable.from([bytes]) }),
}

/** A body that gives `start` and then stalls. */
function stalled(start = '<r><i>1</i>') {
  const cancel = vi.fn()
  return [new Response(new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from(start)), cancel })), cancel]
}

describe.each(Object.entries(CALLS))('%s', (_, [call, expected]) => {
  test.each(Object.entries(KINDS))('reads %s, gzipped or not', async (_, make) => {
    expect(await call(make(Buffer.from(xml)))).toEqual(expected)
    expect(await call(make(gzipSync(xml)))).toEqual(expected)
  })

  test('reads chunks of text, alone or around bytes', async () => {
    expect(await call(xml.split(''))).toEqual(expected)
    expect(await call(['<r>', Buffer.from(xml.slice(3, -4)), '</r>'])).toEqual(expected)
  })

  test('takes the charset of a Content-Type', async () => {
    const latin1 = Buffer.from('<r><i>é&#x1F4E6;</i><i>2</i></r>', 'latin1')
    const type = 'text/xml; charset=ISO-8859-1'
    await expect(call(new Blob([latin1]))).rejects.toMatchObject({ code: 'XML_ENCODING' })
    for (const source of [(bytes) => new Blob([bytes], { type }), (bytes) => post(bytes, { 'content-type': type })])
      expect(await call(source(gzipSync(latin1)))).toEqual(await call(latin1, { encoding: 'latin1' }))
  })

  test('refuses a used body, and finds a null body empty', async () => {
    const used = new Response(xml)
    await used.text()
    await expect(call(used)).rejects.toThrow('the body of source has already been read')
    await expect(call(null)).rejects.toThrow(TypeError)
    await expect(call(new Response(null))).rejects.toMatchObject({
      code: 'XML_MALFORMED',
      message: expect.stringContaining('empty'),
    })
  })

  test.each([
    ['a bad option', () => ({ strict: 1 }), /strict must be/],
    ['an earlier abort', () => ({ signal: AbortSignal.abort(new Error('stop')) }), /stop/],
    ['an abort while it waits', () => ({ signal: AbortSignal.timeout(5) }), /timeout/],
    ['the limit', () => ({ limits: { maxTotalBytes: 5 } }), /larger than limits.maxTotalBytes \(5\)/],
  ])('cancels a stalled body after %s', async (_, options, message) => {
    const [response, cancel] = stalled()
    await expect(call(response, options())).rejects.toThrow(message)
    expect(cancel).toHaveBeenCalledTimes(1)
  })

  test('does not wait for the other copy of a cloned body', async () => {
    const [response] = stalled()
    await expect(call(response.clone(), { limits: { maxTotalBytes: 5 } })).rejects.toMatchObject({ code: 'XML_LIMIT' })
  })

  test("passes on the source's error, and names damaged gzip", async () => {
    const error = new Error('reset')
    async function* cutOff() {
      yield xml
      throw error
    }
    await expect(call(cutOff())).rejects.toBe(error)
    await expect(call(gzipSync(xml).subarray(0, -9))).rejects.toMatchObject({ name: 'XmlError', code: 'XML_ENCODING' })
  })
})

test.each([
  ['text/xml;CHARSET="iso-8859-1"', 'Ã©'],
  ["text/xml; charset='latin1'", 'Ã©'],
  ['text/xml; action="a;charset=latin1"', 'é'],
  ['text/xml; action="a;charset=utf-8"; charset=latin1', 'Ã©'],
  ['text/xml; charset=utf8mb4', 'é'],
  ['text/xml; charset=', 'é'],
])('the Content-Type %s', async (type, expected) =>
  expect(await transform(post(Buffer.from('<a>é</a>'), { 'content-type': type }), 'a')).toBe(expected),
)

test('a byte order mark and the option outrank the charset, which outranks the declaration', async () => {
  const read = (text, options) =>
    transform(post(Buffer.from(text), { 'content-type': 'text/xml; charset=latin1' }), 'a', options)
  expect(await read('\uFEFF<a>é</a>')).toBe('é')
  expect(await read('<a>é</a>', { encoding: 'utf-8' })).toBe('é')
  expect(await read('<?xml version="1.0" encoding="UTF-8"?><a>é</a>')).toBe('Ã©')
})

test('a bad template closes the source', async () => {
  const [response, cancel] = stalled()
  await expect(transform(response, 'a[')).rejects.toMatchObject({ code: 'TEMPLATE_INVALID' })
  expect(cancel).toHaveBeenCalledTimes(1)
})

test('the template, the options and gzipped bytes are read when the call is made', async () => {
  const [bytes, template, options] = [gzipSync(xml), { a: 'concat(r/i, $v)' }, { variables: { v: '!' }, limits: {} }]
  const result = transform(bytes, template, options)
  bytes.fill(0)
  template.a = 'r'
  options.variables.v = '?'
  options.limits.maxBytes = 1
  options.signal = AbortSignal.abort()
  expect(await result).toEqual({ a: 'é📦!' })
})

test('a signal stops a source that never waits', async () => {
  function* endless() {
    for (;;) yield ''
  }
  await expect(toJson(endless(), { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({ name: 'TimeoutError' })
})

test('maxBytes counts unpacked bytes, exactly', async () => {
  const size = Buffer.byteLength(xml)
  for (const source of [() => gzipSync(xml), () => inChunks(Buffer.from(xml), 3), () => xml.split('')]) {
    expect(await transform(source(), list, { limits: { maxBytes: size } })).toEqual(['é📦', '2'])
    await expect(transform(source(), list, { limits: { maxBytes: size - 1 } })).rejects.toThrow(
      `the input is larger than limits.maxBytes (${size - 1})`,
    )
  }
})

test('endless gzip that unpacks to nothing meets the limit too', async () => {
  function* padded() {
    yield gzipSync(xml)
    for (;;) yield new Uint8Array(2 ** 16)
  }
  await expect(toJson(padded(), { limits: { maxBytes: 100 } })).rejects.toMatchObject({ code: 'XML_LIMIT' })
})

test("lists: 'columns' reads a Blob twice", async () => {
  const blob = new Blob(['<r><i><t k="a">1</t></i><i><t k="b">2</t></i></r>'])
  const csv = toCsv(blob, ['r/i', { t: ['#keyed', 't', '@k', '.'] }], { lists: 'columns' })
  expect(await textOf(csv)).toBe('t.a,t.b\n1,\n,2\n')
})
