import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, inject, onTestFinished, test } from 'vitest'
import { folderOf, outputOf, run, scratchFolder } from '../support/helpers.js'
import { zipOf } from '../support/zips.js'
import { nodePath, requireTool, SMOKE_RESULT, serve, toolPath } from './support/tools.js'

const cwd = inject('app')

test.each([
  ['Node 20.0', toolPath('node20/bin/node'), []],
  ['Node 22', nodePath(22), []],
  ['Node 24', nodePath(24), []],
  ['Node without code generation', process.execPath, ['--disallow-code-generation-from-strings']],
  ['Node where workers are forbidden', nodePath(24), ['--permission', '--allow-fs-read=*']],
  ['Bun', toolPath('.bin/bun'), []],
  ['Deno', toolPath('.bin/deno'), ['run', '--allow-all']],
  ['Deno with leave only to read', toolPath('.bin/deno'), ['run', '--allow-read', '--no-prompt']],
])('%s', async (_, command, flags) => {
  for (const main of ['main.mjs', 'main.cjs']) {
    const { status, stdout, stderr } = await run(command, [...flags, main], { cwd, env: { DENO_NO_UPDATE_CHECK: '1' } })
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
    expect(JSON.parse(stdout).result).toEqual(SMOKE_RESULT)
  }
})

const FILES_SCRIPT = `import { toCsv } from 'xmlsift'
  import { files } from 'xmlsift/files'
  async function main() {
    let csv = ''
    for await (const text of toCsv(files([process.env.FOLDER + '/**/*.{xml,zip}']), ['r/i', '@k'])) csv += text
    const lines = csv.trim().split('\\n')
    console.log(lines.length, lines[1], lines.at(-1))
  }
  main()`

test('folders, zips and ranges, on each runtime and in a bundle', async () => {
  const large = `<r>${`<i k="a">${'text '.repeat(40)}</i>`.repeat(400_000)}</r>`
  const env = {
    FOLDER: folderOf({
      'a.xml': large,
      'b/c.zip': zipOf([
        ['d.xml', large],
        ['e.xml', '<r><i k="z"/></r>'],
      ]),
    }),
  }
  const [main, bundle] = [join(cwd, 'files.mjs'), join(scratchFolder(), 'files.cjs')]
  writeFileSync(main, FILES_SCRIPT)
  await build({ entryPoints: [main], bundle: true, platform: 'node', outfile: bundle })
  for (const [command, ...args] of [
    [toolPath('node20/bin/node'), main],
    [nodePath(24), main],
    [toolPath('.bin/bun'), main],
    [toolPath('.bin/deno'), 'run', '--allow-all', main],
    [process.execPath, bundle],
  ])
    expect(await outputOf(command, args, { cwd, env: { ...env, NO_COLOR: '1' } }), command).toBe('800002 a z\n')
})

test.each(['cts', 'mts'])('tsx on Node 20, from a .%s entry', async (extension) => {
  const main = `tsx-main.${extension}`
  writeFileSync(join(cwd, main), readFileSync(join(cwd, 'main.mjs')))
  const printed = await outputOf(process.execPath, [toolPath('tsx/dist/cli.mjs'), main], { cwd })
  expect(JSON.parse(printed)).toEqual({ result: SMOKE_RESULT, pooled: true })
})

test.each([
  ['2024-01-01', []],
  ['2026-01-01', ['nodejs_compat']],
])('Cloudflare Workers, compatible with %s and %j', async (date, flags) => {
  // As Wrangler bundles.
  const folder = scratchFolder()
  await build({
    entryPoints: [join(cwd, 'worker.mjs')],
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    loader: { '.wasm': 'copy' },
    outfile: join(folder, 'worker.js'),
  })
  const wasm = readdirSync(folder).find((name) => name.endsWith('.wasm'))
  writeFileSync(
    join(folder, 'config.capnp'),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [(name = "worker.js", esModule = embed "worker.js"), (name = "${wasm}", wasm = embed "${wasm}")],
        compatibilityDate = "${date}", compatibilityFlags = ${JSON.stringify(flags)}))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
  )
  const server = spawn(requireTool('workerd').default, ['serve', 'config.capnp', '--control-fd=3'], {
    cwd: folder,
    stdio: ['ignore', 'inherit', 'inherit', 'pipe'],
  })
  onTestFinished(() => server.kill('SIGKILL'))
  const { port } = JSON.parse(await once(server.stdio[3], 'data'))
  expect(await (await fetch(`http://127.0.0.1:${port}/`)).json()).toEqual(SMOKE_RESULT)
})

test('a bundle on Node 24 reads gzip of several members', async () => {
  const contents = `import { gzipSync } from 'node:zlib'
    import { records } from 'xmlsift'
    for await (const item of records([gzipSync('<r><i>1</i>'), gzipSync('<i>2</i></r>')], ['r/i'])) console.log(item)`
  const outfile = join(scratchFolder(), 'out.mjs')
  await build({ stdin: { contents, resolveDir: cwd }, bundle: true, platform: 'node', format: 'esm', outfile })
  expect(await outputOf(nodePath(24), [outfile])).toBe('1\n2\n')
})

test('Jest finds no open handle', async () => {
  const args = ['--detectOpenHandles', '--testMatch', '**/jest.test.cjs']
  const { status, stderr, stdout } = await run(toolPath('.bin/jest'), args, {
    cwd,
    env: { SMOKE_RESULT: JSON.stringify(SMOKE_RESULT) },
  })
  expect(stdout + stderr).not.toMatch(/open handle|did not exit/)
  expect(status, stderr).toBe(0)
})

test('Chromium, from a build with no Node module', async () => {
  const outfile = join(cwd, 'browser.js')
  const { warnings, metafile } = await build({
    entryPoints: [join(cwd, 'main.mjs')],
    bundle: true,
    outfile,
    metafile: true,
  })
  expect(warnings).toEqual([])
  expect(
    Object.keys(metafile.inputs).filter((path) => /node_modules/.test(path) && !/xmlsift\/dist\/portable/.test(path)),
  ).toEqual([])

  const host = await serve((request, response) => {
    const isScript = request.url === '/browser.js'
    response.setHeader('content-type', isScript ? 'text/javascript; charset=utf-8' : 'text/html')
    response.end(
      isScript ? readFileSync(outfile) : '<link rel="icon" href="data:,"><script src="/browser.js"></script>',
    )
  })
  const browser = await requireTool('playwright-core').chromium.launch({
    executablePath: process.env.CHROMIUM ?? (await outputOf('sh', ['-c', 'command -v chromium'])).trim(),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  })
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const printed = new Promise((resolve, reject) =>
    page.on('console', (message) => resolve(message.text())).on('pageerror', reject),
  )
  await page.goto(`http://${host}/`)
  expect(JSON.parse(await printed).result).toEqual(SMOKE_RESULT)
})
