import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, inject, test } from 'vitest'
import { outputOf, root, run, scratchFolder } from '../support/helpers.js'
import { requireTool, toolPath } from './support/tools.js'

const XML = '<html><head></head><body><p>1</p></body></html>'

/** Makes a project that has the installed package, parse5 and one file. */
function projectWith(name, code) {
  const cwd = scratchFolder()
  cpSync(join(inject('app'), 'node_modules'), join(cwd, 'node_modules'), { recursive: true })
  for (const peer of ['node_modules/parse5', 'node_modules/entities'])
    cpSync(join(root, peer), join(cwd, peer), { recursive: true })
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }')
  writeFileSync(join(cwd, name), code)
  return cwd
}

test('fromHtml works under Jest', async () => {
  const code = `test('it', async () => expect(await require('xmlsift/html').fromHtml('<p>1')).toBe('${XML}'))`
  const { status, stderr } = await run(toolPath('.bin/jest'), [], { cwd: projectWith('html.test.js', code) })
  expect(status, stderr).toBe(0)
})

test('webpack bundles fromHtml with parse5', async () => {
  const context = projectWith('main.cjs', "require('xmlsift/html').fromHtml('<p>1').then(console.log)")
  const path = scratchFolder()
  const settings = { mode: 'production', target: 'node', context, entry: './main.cjs', output: { path } }
  const { errors, warnings } = (await promisify(requireTool('webpack'))(settings)).toJson()
  expect([...errors, ...warnings]).toEqual([])
  expect(await outputOf(process.execPath, ['main.js'], { cwd: path })).toBe(`${XML}\n`)
})
