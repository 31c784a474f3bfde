// The built package, as against the source.
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import * as source from '../src/index.js'
import { inOwnProcess, outputOf, root, scratchFolder } from './support/helpers.js'

test("the Node build's entry has the exports of index.ts", () =>
  expect(Object.keys(createRequire(import.meta.url)('xmlsift')).sort()).toEqual(Object.keys(source).sort()))

test('importing starts no thread, loads no dependency and installs no handler', async () => {
  const script = `const events = () => JSON.stringify(process.eventNames().map((name) => [String(name), process.listenerCount(name)]))
    const [before, globals] = [events(), Object.keys(globalThis).length]
    require('xmlsift'), require('xmlsift/camaro')
    const loaded = Object.keys(require.cache).filter((path) => /piscina|late-|portable/.test(path))
    console.log(JSON.stringify([events() === before, Object.keys(globalThis).length - globals, loaded, process.report.getReport().workers]))`
  expect(JSON.parse(await outputOf(process.execPath, ['-e', script]))).toEqual([true, 0, [], []])
})

test('without its .wasm file, the engine comes from the copy in JavaScript', async () => {
  const folder = scratchFolder()
  cpSync(join(root, 'dist'), folder, { recursive: true })
  rmSync(join(folder, 'xmlsift.wasm'))
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  const script = `console.log(require('./node/index.js').transformSync('<a>é</a>', 'upper-case(a)'))`
  expect(await outputOf(process.execPath, ['-e', script], { cwd: folder })).toBe('É\n')
})

test('a mock of fs.readFileSync is not read as the engine, or as code that is loaded late', async () => {
  const results = await inOwnProcess(async (x, workers) => {
    const fs = require('node:fs')
    let calls = 0
    fs.readFileSync = () => `<a>${++calls}</a>`
    const xml = fs.readFileSync('a.xml')
    return [
      x.transformSync(xml, 'upper-case(a)'),
      x.parse(xml).root.text,
      (await x.records(xml, ['a']).next()).value,
      await x.transform(`<!DOCTYPE a>${xml}`, 'a', { signal: new AbortController().signal }),
      workers(),
      fs.readFileSync('a.xml'),
    ]
  })
  expect(results).toEqual(['1', '1', '1', '1', 1, '<a>2</a>'])
})

test('the declarations show nothing internal', () => {
  const folder = join(root, 'dist/node')
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'))
  const text = files.map((name) => readFileSync(join(folder, name), 'utf8')).join('')
  expect(text).toContain('interface ReadOptions')
  expect(text.match(/\b(Settings|Scope|Pointer|Tape|HelperCall)\b|plain\??:/g)).toBeNull()
})

test.each(['node', 'portable', 'workerd'])(
  'of the entries in dist/%s, only html needs parse5, and only xsd libxml2',
  async (folder) => {
    const { exports } = createRequire(import.meta.url)('../package.json')
    const entries = Object.values(exports).flatMap((entry) => entry.require?.split('/').at(-1) ?? [])
    const { metafile } = await build({
      entryPoints: entries.map((name) => join(root, 'dist', folder, name)),
      bundle: true,
      platform: 'node',
      format: 'esm',
      packages: 'external',
      external: ['*.wasm'],
      outdir: 'out',
      write: false,
      metafile: true,
      logLevel: 'error',
    })
    const needing = (peer) =>
      Object.keys(metafile.outputs).filter((name) =>
        metafile.outputs[name].imports.some(({ path }) => path.startsWith(peer)),
      )
    expect([needing('parse5'), needing('libxml2-wasm')]).toEqual([['out/html.js'], ['out/xsd.js']])
  },
)

test('the first file that Node loads has no export getter and no Unicode property, which slow a cold start', () => {
  const core = readFileSync(join(root, 'dist/node/shared-core.js'), 'utf8')
  expect([core.includes('exports.XmlError = '), core.match(/defineProperty\(exports|\\p\{/g)]).toEqual([true, null])
})

// Every start parses this JavaScript and validates the whole wasm. Load new code late instead of raising the limits.
test('the first call loads two small files and a small engine', async () => {
  const script = `require('xmlsift').transform('<a>1</a>', { a: 'a' }).then(() => console.log(JSON.stringify(Object.keys(require.cache))))`
  const files = JSON.parse(await outputOf(process.execPath, ['-e', script]))
  expect(files.map((file) => basename(file))).toEqual(['index.js', 'shared-core.js'])
  const code = files.map((file) => readFileSync(file, 'utf8')).join('')
  expect(Buffer.byteLength(code)).toBe(code.length)
  expect(code.length).toBeLessThan(73_000)
  expect(statSync(join(root, 'dist/xmlsift.wasm')).size).toBeLessThan(372_000)
})
