import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { expect, inject, test } from 'vitest'
import { folderOf, outputOf, root, run } from '../support/helpers.js'
import { requireTool, toolPath } from './support/tools.js'

const PATH = "loadSchema('a.xsd').then((schema) => schema.validate('<r>x</r>')).then(([{ path }]) => path)"
const PRINT = `${PATH}.then(console.log, (error) => console.log(error.message))`
const CANNOT_START = 'libxml2-wasm cannot start in this bundle; mark xmlsift/xsd as external\n'
const FILES = {
  'package.json': '{ "private": true }',
  'a.xsd': '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="r" type="int"/></schema>',
  'main.cjs': `const { loadSchema } = require('xmlsift/xsd'); ${PRINT}`,
  'main.mjs': `import { loadSchema } from 'xmlsift/xsd'; ${PRINT}`,
  'xsd.test.js': `const { loadSchema } = require('xmlsift/xsd'); test('it', () => expect(${PATH}).resolves.toBe('/r'))`,
}

/** Makes a project that has the installed package, and these optional peers. */
function projectWith(...peers) {
  const cwd = folderOf(FILES)
  cpSync(join(inject('app'), 'node_modules'), join(cwd, 'node_modules'), { recursive: true })
  for (const peer of peers)
    cpSync(join(root, 'node_modules', peer), join(cwd, 'node_modules', peer), { recursive: true })
  return cwd
}

const node = (cwd, file) => outputOf(process.execPath, [file], { cwd })

test.each(['main.cjs', 'main.mjs'])('%s validates, or says how to install libxml2-wasm', async (main) => {
  expect(await node(projectWith('libxml2-wasm'), main)).toBe('/r\n')
  expect(await node(projectWith(), main)).toContain('one more package: npm install libxml2-wasm@0.7\n')
})

test('without libxml2-wasm, a schema still gives types', async () => {
  const xmlsift = (command) =>
    run(process.execPath, ['node_modules/xmlsift/dist/node/cli.js', command, '--xsd', 'a.xsd'], {
      cwd: projectWith(),
      input: '<r>1</r>',
    })
  expect(JSON.parse((await xmlsift('infer')).stdout)).toEqual({ r: 'xs:integer(r)' })
  expect(await xmlsift('check')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('npm install libxml2-wasm'),
  })
})

test('it validates under Jest', async () => {
  const { status, stderr } = await run(toolPath('.bin/jest'), [], { cwd: projectWith('libxml2-wasm') })
  expect(status, stderr).toBe(0)
})

test.each([
  ['out.mjs', { format: 'esm' }, '/r\n'],
  ['out.cjs', { external: ['xmlsift/xsd'] }, '/r\n'],
  ['out.cjs', {}, CANNOT_START],
])('esbuild makes %s with %j', async (outfile, options, output) => {
  const cwd = projectWith('libxml2-wasm')
  await build({ absWorkingDir: cwd, entryPoints: ['main.mjs'], bundle: true, platform: 'node', outfile, ...options })
  expect(await node(cwd, outfile)).toBe(output)
})

test.each([
  [{ 'xmlsift/xsd': 'commonjs xmlsift/xsd' }, '/r\n'],
  [{}, CANNOT_START],
])('webpack bundles it with the externals %j', async (externals, printed) => {
  const context = projectWith('libxml2-wasm')
  const settings = { mode: 'production', target: 'node', context, entry: './main.cjs', externals }
  const output = { path: join(context, 'out') }
  expect((await promisify(requireTool('webpack'))({ ...settings, output })).toJson().errors).toEqual([])
  expect(await node(context, 'out/main.js')).toBe(printed)
})
