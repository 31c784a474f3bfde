import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import * as camaro from '../../src/camaro.js'
import { files } from '../../src/files.js'
import * as x from '../../src/index.js'
import { load } from '../../src/postgres.js'
import { readShard, split } from '../../src/shards.js'
import { parseStringPromise } from '../../src/xml2js.js'
import { collect, inOwnProcess, root, run } from '../support/helpers.js'

const xml = '<a>1</a>'
let told
beforeEach(() => {
  told = []
  vi.spyOn(process, 'emitWarning').mockImplementation((message, { code }) => told.push(`${code}: ${message}`))
})
afterEach(() => {
  vi.unstubAllGlobals()
  vi.restoreAllMocks()
})

const warning = (rest) => `XMLSIFT_UNKNOWN_OPTION: xmlsift ignores the unknown option ${rest}`

test.each([
  [{ strcit: true }, '"strcit"; did you mean "strict"?'],
  [{ replace_invalid: true }, '"replace_invalid"; did you mean "replaceInvalid"?'],
  [{ indent: 4 }, '"indent"; did you mean "indentSize"?'],
  [{ maxDepth: 1 }, '"maxDepth"; it belongs in limits'],
  [{ maxbytes: 1 }, '"maxbytes"; did you mean "maxBytes" in limits?'],
  [{ limits: { maxDept: 1 } }, '"limits.maxDept"; did you mean "maxDepth"?'],
  [{ limits: { strict: true } }, '"limits.strict"; it belongs outside limits'],
  [{ timeout: 5 }, '"timeout"'],
  [{ constructor: 1 }, '"constructor"'],
])('%j is told once, and the call goes on', (options, rest) => {
  expect([x.transformSync(xml, 'a', options), x.transformSync(xml, 'a', options)]).toEqual(['1', '1'])
  expect(told).toEqual([warning(rest)])
})

const file = new Blob([xml])
const CALLS = {
  transform: (options) => x.transform(xml, 'a', options),
  toJson: (options) => x.toJson(xml, options),
  toJsonSync: (options) => x.toJsonSync(xml, options),
  prettyPrint: (options) => x.prettyPrint(xml, options),
  prettyPrintSync: (options) => x.prettyPrintSync(xml, options),
  records: (options) => collect(x.records(xml, ['a'], options)),
  toCsv: (options) => collect(x.toCsv(xml, ['a'], options)),
  toNdjson: (options) => collect(x.toNdjson(xml, ['a'], options)),
  explain: (options) => x.explain(xml, 'a', options),
  parse: (options) => x.parse(xml, options),
  select: (options) => x.parse(xml).select('a', options),
  selectAll: (options) => x.parse(xml).root.selectAll('.', options),
  'node.transform': (options) => x.parse(xml).root.transform('.', options),
  'node.toString': (options) => x.parse(xml).toString(options),
  toXml: (options) => x.toXml({ a: 1 }, options),
  configure: (options) => x.configure(options),
  files: (options) => files('a.xml', options),
  split: (options) => split(file, ['a'], options),
  readShard: async (options) => collect(readShard(file, (await split(file, ['a']))[0], ['a'], options)),
  async load(options) {
    const client = { query: () => Promise.reject(new Error('no database')), on() {}, off() {} }
    await expect(load(client, xml, ['a'], options)).rejects.toThrow('no database')
  },
}

test.each(Object.entries(CALLS))("%s warns of an unknown option, and not of another function's", async (name, call) => {
  await call({ delimiter: ';', shardBytes: 99, onError() {}, schema: 'app', [`given to ${name}`]: 1 })
  expect(told).toEqual([warning(`"given to ${name}"`)])
})

test('an AbortController as the options is no mistake', async () => {
  expect([await x.transform(xml, 'a', new AbortController()), told]).toEqual(['1', []])
})

test('the camaro and xml2js entries are silent', async () => {
  expect(await camaro.prettyPrint(xml, { indentSize: 1, other: 1 })).toBe('<a>1</a>\n')
  expect(await parseStringPromise(xml, { explicitArray: false, another: 1 })).toEqual({ a: '1' })
  expect(told).toEqual([])
})

test('the commands pass no unknown option', async () => {
  for (const args of [['format', '--indent', '1'], ['json'], ['check'], ['get', 'a'], ['set', 'a', '2']]) {
    const { status, stderr } = await run(process.execPath, [join(root, 'dist/node/cli.js'), ...args], { input: xml })
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  }
})

test('without a process, it goes to the console', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  vi.stubGlobal('process', undefined)
  x.toXml({ a: 1 }, { inBrowser: true })
  vi.unstubAllGlobals()
  expect(warn.mock.calls).toEqual([['[XMLSIFT_UNKNOWN_OPTION] xmlsift ignores the unknown option "inBrowser"']])
})

test('ever new names do not flood the log', async () => {
  const count = await inOwnProcess(async (built) => {
    let warnings = 0
    process.emitWarning = () => warnings++
    for (let id = 0; id < 1000; id++) built.transformSync('<a/>', 'a', { [`id${id}`]: 1 })
    return warnings
  })
  expect(count).toBe(100)
})
