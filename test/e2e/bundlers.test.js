import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { expect, inject, test } from 'vitest'
import { outputOf, scratchFolder } from '../support/helpers.js'
import { requireTool, SMOKE_RESULT } from './support/tools.js'

const app = inject('app')

const runIn = async (cwd, file) => JSON.parse(await outputOf(process.execPath, [file], { cwd }))

const esbuild = (main, file, options) => async (folder) => {
  const settings = {
    entryPoints: [join(app, main)],
    bundle: true,
    minify: true,
    platform: 'node',
    outfile: join(folder, file),
  }
  return (await build({ ...settings, ...options })).warnings
}

const webpack = (main) => async (folder) => {
  const settings = { mode: 'production', target: 'node', context: app, entry: `./${main}`, output: { path: folder } }
  const { errors, warnings } = (await promisify(requireTool('webpack'))(settings)).toJson()
  return [...errors, ...warnings]
}

const vite = (settings) => async (folder) => {
  const { build: bundle, createLogger } = requireTool('vite')
  const warnings = []
  const note = (message) => warnings.push(message)
  const customLogger = { ...createLogger('silent'), warn: note, warnOnce: note, error: note }
  await bundle({
    root: app,
    configFile: false,
    customLogger,
    ...settings,
    build: { ...settings.build, outDir: folder, emptyOutDir: false },
  })
  return warnings
}

test.each([
  ['esbuild, CommonJS', esbuild('main.cjs', 'out.cjs')],
  ['esbuild, ES module', esbuild('main.mjs', 'out.mjs', { format: 'esm' })],
  [
    'esbuild, with conditions that pick the Node build',
    esbuild('main.mjs', 'out.mjs', { format: 'esm', conditions: [] }),
  ],
  ['esbuild, the Node build as CommonJS', esbuild('main.cjs', 'out.cjs', { conditions: [] })],
  ['webpack, CommonJS', webpack('main.cjs')],
  ['webpack, ES module', webpack('main.mjs')],
  ['Vite, for a server', vite({ ssr: { noExternal: true }, build: { ssr: 'main.mjs' } })],
  ['Vite, as a library', vite({ build: { lib: { entry: 'main.mjs', formats: ['es'], fileName: 'out' } } })],
])('%s gives one file that runs alone', async (_, bundleInto) => {
  const folder = scratchFolder()
  expect(await bundleInto(folder)).toEqual([])
  const files = readdirSync(folder)
  expect(files).toHaveLength(1)
  expect(await runIn(folder, files[0])).toEqual({ result: SMOKE_RESULT, pooled: false })
})

test('marked external, the package keeps its pool', async () => {
  await esbuild('main.mjs', 'external.mjs', { format: 'esm', external: ['xmlsift'] })(app)
  expect(await runIn(app, 'external.mjs')).toEqual({ result: SMOKE_RESULT, pooled: true })
})

test('a bundle holds only what it uses', async () => {
  const stdin = { contents: "export { transform } from 'xmlsift'", resolveDir: app }
  const { metafile } = await build({
    stdin,
    bundle: true,
    platform: 'node',
    format: 'esm',
    write: false,
    metafile: true,
  })
  const included = Object.keys(Object.values(metafile.outputs)[0].inputs)
  expect(included.some((path) => path.endsWith('operations/transform.js'))).toBe(true)
  expect(
    included.filter((path) =>
      /portable\/(writers|cli|documents|json)\/|sources\/(inputs|file|zip|cursor)|record-stream|open-document|piscina/.test(
        path,
      ),
    ),
  ).toEqual([])
})

test.each(['main.mjs', 'main.cjs'])(
  'a deployment that @vercel/nft traces from %s runs, pool included',
  async (main) => {
    const { fileList } = await requireTool('@vercel/nft').nodeFileTrace([join(app, main)], { base: app })
    const folder = scratchFolder()
    for (const file of fileList) cpSync(join(app, file), join(folder, file))
    expect(await runIn(folder, main)).toEqual({ result: SMOKE_RESULT, pooled: true })
  },
)

test('a bundle that uses only transform is small, and has nothing else', async () => {
  const stdin = { contents: "export { transform } from 'xmlsift'", resolveDir: app }
  const [{ text }] = (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles
  expect(text.length).toBeLessThan(350_000)
  expect(
    text.match(/class (Piece|ObjectLayout|ParallelReader)\b|(Piece|ObjectLayout|ParallelReader) = class/),
  ).toBeNull()
})

test('xmlsift/shards bundles with no Node module', async () => {
  const stdin = { contents: "export * from 'xmlsift/shards'", resolveDir: app }
  const { metafile } = await build({ stdin, bundle: true, platform: 'browser', write: false, metafile: true })
  expect(Object.values(metafile.outputs).flatMap(({ imports }) => imports)).toEqual([])
})
