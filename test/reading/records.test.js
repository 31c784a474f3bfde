import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { field, records, transformSync, tree } from '../../src/index.js'
import { gunzip as nodeGunzip, gunzipOnWeb as portableGunzip } from '../../src/sources/gzip.js'
import { anyDocument, readOptions } from '../support/documents.js'
import { collect, inChunks, inOwnProcess, outcomeOf } from '../support/helpers.js'
import { recordTemplate } from '../support/templates.js'

async function upToError(iterable) {
  const items = []
  try {
    for await (const item of iterable) items.push(item)
  } catch (error) {
    return { items, error }
  }
  throw new Error('the stream had no error')
}

test('records yields the items of transform, however the input is cut', async () => {
  const forms = [(xml) => xml, (xml) => Buffer.from(xml), (xml) => Buffer.from(`\uFEFF${xml}`, 'utf16le')]
  const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1, maxLength: 4 })
  let items = 0
  await fc.assert(
    fc.asyncProperty(
      anyDocument,
      recordTemplate,
      readOptions,
      fc.constantFrom(...forms),
      sizes,
      async (xml, template, options, form, cuts) => {
        const input = form(xml)
        const streamed = await outcomeOf(() => collect(records(inChunks(input, ...cuts), template, options)))
        fc.pre(streamed.error?.code !== 'TEMPLATE_INVALID')
        const whole = outcomeOf(() => transformSync(input, template, options))
        // A stream can miss a required value before it comes to an error in the input.
        fc.pre(streamed.error?.code !== 'VALUE_REQUIRED' || whole.error?.name !== 'XmlError')
        expect(streamed).toEqual(whole)
        items += streamed.value?.length ?? 0
      },
    ),
    { numRuns: 3 * fc.readConfigureGlobal().numRuns },
  )
  expect(items).toBeGreaterThan(200)
})

test.each([
  [['r/i', '..']],
  [['r/i', '../i']],
  [['r/i', '../*']],
  [['r/*', '../t']],
  [['r/i', '..//t']],
  [['r/i', '//t']],
  [['r/i', '/r/i/@k']],
  [['r/i', 'count(../i)']],
  [['r/i', 'preceding-sibling::i']],
  [['r/i', 'a/following::b']],
  [['r/i', 'last()']],
  [['r/i', ['ancestor::*', 'raw()']]],
  [['r/i', tree('a', { n: '@n' }, '..')]],
  [['r/i[last()]', '.']],
  [['r[@k]/i', '.']],
  [['r/i/@k', '.']],
  [['r/descendant::i[1]', '.']],
  [['(//i)[1]', '.']],
  [{ i: 'r/i' }],
])('%j is refused before a byte is read', async (template) => {
  let read = false
  async function* source() {
    read = true
    yield '<r/>'
  }
  await expect(collect(records(source(), template))).rejects.toMatchObject({
    name: 'TemplateError',
    code: 'TEMPLATE_INVALID',
  })
  expect(read).toBe(false)
})

test('a path from the root is refused once a second root makes it look elsewhere', async () => {
  const { items, error } = await upToError(records('<r k="1"><i/></r><r k="2"><i/></r>', ['r/i', '/r/@k']))
  expect([items, error.name]).toEqual([['1'], 'TemplateError'])
})

test.each([
  ['<i>3</j>', ['r/i'], 'XML_MALFORMED'],
  ['<i>\xFF</i>', ['r/i'], 'XML_ENCODING'],
  [`<i>${'x'.repeat(100)}</i>`, ['r/i'], 'XML_LIMIT'],
  ['<i/>', ['r/i', field('.', { required: true })], 'VALUE_REQUIRED'],
])('the records before %j arrive', async (bad, template, code) => {
  const { items, error } = await upToError(
    records(Buffer.from(`<r><i>1</i><i>2</i>${bad}</r>`, 'latin1'), template, { limits: { maxBytes: 50 } }),
  )
  expect([items, error.code]).toEqual([['1', '2'], code])
})

test('a record of exactly maxBytes passes, though its long tag is scanned late', async () => {
  const record = `<i k="${'>'.repeat(50_000)}"/>`
  const source = inChunks(`<r>${record}${'<i/>'.repeat(9000)}</r>`, 100)
  expect(await collect(records(source, ['r/i'], { limits: { maxBytes: record.length } }))).toHaveLength(9001)
})

test('places count the long comments and CDATA that were let go', async () => {
  const skipped = `<r><!--${'é\r\n'.repeat(5000)}--><s><![CDATA[${'📦'.repeat(5000)}]]></s>`
  for (const size of [7, 1000]) {
    await expect(collect(records(inChunks(Buffer.from(`${skipped}</x>`), size), ['r/i']))).rejects.toMatchObject({
      line: 5001,
      column: 5023,
    })
    await expect(collect(records(inChunks(Buffer.from(skipped.slice(0, 9000)), size), ['r/i']))).rejects.toMatchObject({
      line: 1,
      column: 4,
    })
  }
})

test('input is read only as records are taken, and leaving closes it', async () => {
  const log = []
  async function* source() {
    try {
      for (const chunk of ['<r><i>1</i>', '<i>2</i>', '<i>3</i>']) {
        log.push('read')
        yield chunk
      }
    } finally {
      log.push('closed')
    }
  }
  for await (const value of records(source(), ['r/i'])) if (log.push(value) > 2) break
  expect(log).toEqual(['read', '1', 'read', '2', 'closed'])
})

test('calls of next that overlap are answered in order, and none follows the end', async () => {
  const iterator = records(inChunks(`<r>${'<i/>'.repeat(12)}</r>`, 17), ['r/i', 'position()'])
  const take = async (count) =>
    (await Promise.all(Array.from({ length: count }, () => iterator.next()))).map(({ value }) => value)
  expect([await take(1), await take(7), await take(1)]).toEqual([[1], [2, 3, 4, 5, 6, 7, 8], [9]])
  iterator.return()
  expect([await take(1), await take(1)]).toEqual([[undefined], [undefined]])
})

test('a source may reuse its buffer', async () => {
  async function* source(bytes) {
    const buffer = Buffer.alloc(1)
    for (const byte of bytes) yield buffer.fill(byte)
  }
  const xml = Buffer.from('<?xml version="1.0"?><r><i>é</i></r>')
  for (const bytes of [xml, gzipSync(xml)]) expect(await collect(records(source(bytes), ['r/i']))).toEqual(['é'])
})

test('a signal ends the wait for a silent source', async () => {
  const source = new Readable({ read() {} })
  source.push('<r><i>1</i>')
  const controller = new AbortController()
  const iterator = records(source, ['r/i'], { signal: controller.signal })
  expect((await iterator.next()).value).toBe('1')
  setImmediate(() => controller.abort())
  expect(await iterator.next().catch((error) => error)).toBe(controller.signal.reason)
  expect(source.destroyed).toBe(true)
})

test("a source's own error comes through", async () => {
  const source = new Readable({ read: () => source.destroy(new Error('unplugged')) })
  await expect(collect(records(source, ['r/i']))).rejects.toThrow('unplugged')
  await expect(collect(records(5, ['r/i']))).rejects.toThrow('source must be')
})

describe('gzip', () => {
  const xml = `<r>${Array.from({ length: 50_000 }, (_, index) => `<i>${index}</i>\n`).join('')}</r>`
  const zipped = gzipSync(xml)

  test.each([
    ['Node', nodeGunzip],
    ['portable', portableGunzip],
  ])('the %s build unzips, and notices damage', async (_, gunzip) => {
    expect(Buffer.concat(await collect(gunzip(inChunks(zipped, 1, 50_000)))).toString()).toBe(xml)
    await expect(collect(gunzip(inChunks(zipped.subarray(0, -20), 9000)))).rejects.toThrow('gzip data is damaged')
    await expect(collect(gunzip(inChunks(Buffer.from(zipped).fill(7, 3000, 3100), 9000)))).rejects.toThrow(
      'gzip data is damaged',
    )
  })

  test('several members, and padding behind them', async () =>
    expect(
      await collect(
        records(Buffer.concat([gzipSync('<r><i>1</i>'), gzipSync('<i>2</i></r>'), Buffer.alloc(40_000)]), ['r/i']),
      ),
    ).toEqual(['1', '2']))

  test('a truncated file gives its records, then the place', async () => {
    const { items, error } = await upToError(records(zipped.subarray(0, zipped.length >> 1), ['r/i']))
    expect(items.length).toBeGreaterThan(20_000)
    expect(error).toMatchObject({
      code: 'XML_ENCODING',
      line: expect.closeTo(items.length, -1),
      message: expect.stringContaining('gzip'),
    })
  })
})

test('the engine holds nothing of what lies between records', async () => {
  const largest = await inOwnProcess(async (x) => {
    const instances = []
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct: (Real, args) => instances[instances.push(new Real(...args)) - 1],
    })
    function* source() {
      yield '<r>'
      for (const [start, end] of [
        ['<!--', '-->'],
        ['<s><![CDATA[', ']]></s>'],
        ['<s>', '</s>'],
      ]) {
        yield start
        for (let turn = 0; turn < 500; turn++) yield 'x'.repeat(60_000)
        yield end
      }
      for (let turn = 0; turn < 300_000; turn++)
        yield `<g xmlns:p${turn}="u"><p${turn}:i keep="no">text</p${turn}:i></g>`
      yield '</r>'
    }
    for await (const _ of x.records(source(), ['//*[@keep = "yes"]', 'namespace-uri()']));
    return Math.max(...instances.map(({ exports }) => exports.memory?.buffer.byteLength ?? 0))
  })
  expect(largest).toBeLessThan(8 * 2 ** 20)
})
