import { cpSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, inject, test } from 'vitest'
import { outputOf, root, run, scratchFolder } from '../support/helpers.js'
import { SMOKE_RESULT, toolPath } from './support/tools.js'

const [app, tarball] = [inject('app'), inject('tarball')]

async function expectWorking(cwd) {
  for (const main of ['main.mjs', 'main.cjs'])
    expect(JSON.parse(await outputOf(process.execPath, [main], { cwd }))).toEqual({
      result: SMOKE_RESULT,
      pooled: true,
    })
  expect(await outputOf('npx', ['--no', 'xmlsift', 'format'], { cwd, input: '<a/>' })).toBe('<a />\n')
}

test('installed from its tarball, it runs, pool included', () => expectWorking(app))

test('installed from git, it runs, pool included', async () => {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }')
  await outputOf('npm', ['install', `git+${pathToFileURL(root)}`], { cwd, timeout: 500_000 })
  cpSync(join(root, 'test/e2e/app'), cwd, { recursive: true })
  await expectWorking(cwd)
})

test('import and require share one copy', async () => {
  const script = `Promise.all([import('xmlsift'), import('xmlsift/camaro')]).then(([x, camaro]) =>
    console.log(x.XmlError === require('xmlsift').XmlError && camaro.default.destroy === x.destroy, Object.keys(x).join()))`
  expect(
    await outputOf(process.execPath, ['-e', script], { cwd: app, env: { NO_COLOR: '1', FORCE_COLOR: undefined } }),
  ).toBe(
    'true TemplateError,XmlError,configure,destroy,explain,field,first,keyed,parse,prettyPrint,prettyPrintSync,records,toCsv,toJson,toJsonSync,toNdjson,toXml,transform,transformSync,tree\n',
  )
})

test('the package is small and healthy', async () => {
  expect(statSync(tarball).size).toBeLessThan(880_000)
  const { scripts } = JSON.parse(readFileSync(join(app, 'node_modules/xmlsift/package.json')))
  expect(Object.keys(scripts).filter((name) => /install/.test(name))).toEqual([])
  expect(await outputOf(toolPath('.bin/publint'), [tarball, '--strict', '--level', 'warning'])).toContain('All good')
  expect(await outputOf(toolPath('.bin/attw'), [tarball])).toContain('No problems found')
})

test('the package has the notices of the code that it holds', () => {
  const installed = (path) => readFileSync(join(app, 'node_modules/xmlsift', path), 'utf8')
  const notices = installed('THIRD-PARTY-NOTICES.txt')
  for (const owner of [
    'Arseny Kapoulkine',
    'The Emscripten Authors',
    'Rich Felker',
    'Doug Lea',
    'the LLVM Project',
    'Titus Wormer',
  ])
    expect(notices).toContain(owner)
  expect(installed('dist/portable/vendor/fflate/LICENSE')).toContain('Arjun Barrett')
})

test("the types check in a project that has neither Node's types nor skipLibCheck", async () => {
  writeFileSync(
    join(app, 'typed.mts'),
    `import { first, parse, toJsonSync, transformSync, tree } from 'xmlsift'
    import type { AsyncOptions, CsvOptions, JsonOptions, LayoutOptions, Limits, PoolOptions, Source } from 'xmlsift'
    export type Wrapped = [AsyncOptions & CsvOptions, JsonOptions & LayoutOptions, Limits, PoolOptions, Source]
    export const n: number = transformSync('', 'count(a)')
    export const template = { a: first('a'), b: tree('b', { c: 'c' }, 'b') }
    export const inferred = [transformSync('', template), toJsonSync(''), toJsonSync('', { ordered: true }), parse('').root] as const`,
  )
  const args = [
    join(root, 'node_modules/typescript/bin/tsc'),
    '--declaration',
    '--strict',
    '--module',
    'nodenext',
    'typed.mts',
  ]
  expect(await run(process.execPath, args, { cwd: app })).toEqual({ status: 0, stdout: '', stderr: '' })
})

test('progress shares no line with output that is piped to the same terminal', async () => {
  const slowly = `(echo '<r><i>one</i>'; sleep 2; echo '<i>two</i></r>') | npx --no xmlsift records '["r/i"]' | stdbuf -o0 tr -d '\\n'`
  const screen = await outputOf('script', ['-qec', slowly, '/dev/null'], { cwd: app })
  expect(screen).toMatch(/"one"\r\n<stdin>: 0 MB, 1 records, 0 MB\/s\r\n"two"/)
})

test('long work shows progress on a terminal', async () => {
  const slowly = `(echo '<r>'; sleep 2; echo '</r>') | npx --no xmlsift check`
  expect(await outputOf('script', ['-qec', slowly, '/dev/null'], { cwd: app })).toMatch(/<stdin>: \d+ MB/)
})

test.each(['.', 'test/e2e/tools', 'examples/bullmq', 'examples/lambda', 'examples/step-functions'])(
  'the lock file of %s is up to date, and names no registry',
  async (folder) => {
    const cwd = join(root, folder)
    const { packages } = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8'))
    // Only a folder of this project may say where it is.
    expect(Object.values(packages).filter(({ resolved = '.' }) => !/^(\.|file:)/.test(resolved))).toEqual([])
    const { status, stderr } = await run('npm', ['ci', '--dry-run', '--ignore-scripts', '--offline'], { cwd })
    expect(status, stderr).toBe(0)
  },
)
