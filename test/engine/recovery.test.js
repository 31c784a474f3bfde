import { expect, test } from 'vitest'
import { Engine } from '../../src/engine/engine.js'
import { runJob } from '../../src/engine/job.js'
import { loadModule } from '../../src/engine/module.portable.js'
import { parse, prettyPrintSync, transformSync } from '../../src/index.js'
import { inOwnProcess, outputOf, thrownBy } from '../support/helpers.js'

// Each level is indented further, so the output would be gigabytes.
const DEPTH = 3000
const deep = '<a>'.repeat(DEPTH) + '</a>'.repeat(DEPTH)
const limits = { maxDepth: DEPTH }

test('a result that no string can hold is a clear error, and the next call works', () => {
  const document = parse('<kept>1</kept>')
  const error = thrownBy(() => prettyPrintSync(deep, { limits, indentSize: 1024 }))
  expect(error).toMatchObject({
    name: 'XmlError',
    code: 'XML_LIMIT',
    message: expect.stringContaining('longer than a string'),
  })
  expect(transformSync('<a>2</a>', 'a')).toBe('2')
  expect(document.root.text).toBe('1')
})

test('documents that share an engine outlive a call that exhausts it', () => {
  const [neighbour, greedy] = [parse('<kept>1</kept>'), parse(deep, { limits })]
  expect(thrownBy(() => greedy.toString({ indentSize: 1024 })).code).toBe('XML_LIMIT')
  neighbour.root.append('more')
  expect(neighbour.toString()).toBe('<kept>1<more /></kept>\n')
  expect(greedy.transform('count(//a)')).toBe(DEPTH)
})

test('a trap is a clear error, and its engine gets no more work', () => {
  const engine = new Engine()
  const error = thrownBy(() => engine.guard(({ exports }) => exports.inspect(0, -64, 0, 0)))
  expect(error.message).toMatch(/engine failed.*out of bounds/)
  expect(engine.isReusable).toBe(false)
  expect(() => runJob({ program: '', settings: { variables: [], entities: '' } }, '<a/>')).toThrow(/no purpose/)
})

test('a small input takes little memory before it is refused, or to be searched', async () => {
  const peak = await inOwnProcess(async (x) => {
    const nested = (count) => `${'<a>'.repeat(1000)}${'<a/>'.repeat(count)}${'</a>'.repeat(1000)}`
    const refusal = await x.prettyPrint(nested(500_000)).catch(({ code }) => code)
    const counts = x.transformSync(nested(175_000), {
      all: 'count(//a//a)',
      up: 'count(//a[position() < 9000]/ancestor::a)',
    })
    return [refusal, counts, process.resourceUsage().maxRSS < 300_000]
  })
  expect(peak).toEqual(['XML_LIMIT', { all: 175_999, up: 1000 }, true])
})

test.skipIf(process.platform !== 'linux')(
  'under a limit on virtual memory, the error names the flag that helps',
  async () => {
    const script = `try { console.log(require('xmlsift').transformSync('<a>1</a>', 'a')) } catch (error) { console.log(error.message) }`
    const limited = (...flags) =>
      outputOf('sh', ['-c', 'ulimit -v 6000000; "$@"', 'sh', process.execPath, ...flags, '-e', script])
    expect(await limited()).toContain('--disable-wasm-trap-handler')
    expect(await limited('--disable-wasm-trap-handler')).toBe('1\n')
  },
)

// An engine reserves 10 GB. The first limit leaves room for one, and the second for two.
test.skipIf(process.platform !== 'linux').each([
  ['a call', 16, `x.transform(Buffer.from(xml), 'count(//i)').then(console.log)`],
  [
    'a stream',
    26,
    `(async () => {
      let lines = 0
      for await (const text of x.toNdjson(Buffer.from(xml), ['//i'])) lines += text.split('\\n').length - 1
      console.log(lines)
    })()`,
  ],
])('where workers get no address space, the calling thread does %s', async (_, gigabytes, work) => {
  const script = `const x = require('xmlsift'), xml = '<r>' + '<i>1</i>'.repeat(3e6) + '</r>'; ${work}`
  const args = ['-c', `ulimit -v ${gigabytes}000000; "$@"`, 'sh', process.execPath, '-e', script]
  expect(await outputOf('sh', args, { env: { XMLSIFT_THREADS: '1', NO_COLOR: '1' } })).toBe('3000000\n')
})

test('the module has one import', () =>
  expect(WebAssembly.Module.imports(loadModule())).toEqual([{ module: 'env', name: 'call_host', kind: 'function' }]))
