// Follows the manual's steps to replace xml2js in a project that has real packages installed.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, inject, test } from 'vitest'
import { outputOf, root, scratchFolder } from '../support/helpers.js'
import { toolPath } from './support/tools.js'

const USERS = ['rss-parser', '@node-saml/node-saml', 'parse-bmfont-xml']
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))

/** Copies an installed tool and all that it depends on, so that npm needs no registry. */
function copyPackage(path, modules) {
  if (existsSync(join(modules, path))) return
  cpSync(toolPath(path), join(modules, path), { recursive: true })
  const copyDependencies = (owner) => {
    for (const name of Object.keys(readJson(toolPath(owner), 'package.json').dependencies ?? {})) {
      const nested = [owner, path]
        .map((folder) => join(folder, 'node_modules', name))
        .find((at) => existsSync(toolPath(at)))
      if (nested) copyDependencies(nested)
      else copyPackage(name, modules)
    }
  }
  copyDependencies(path)
}

test("the manual's shim replaces xml2js under real packages, and their results stay", async () => {
  const cwd = scratchFolder()
  const modules = join(cwd, 'node_modules')
  cpSync(join(inject('app'), 'node_modules'), modules, { recursive: true, verbatimSymlinks: true })
  cpSync(join(root, 'test/e2e/app/xml2js-users.mjs'), join(cwd, 'main.mjs'))
  for (const name of USERS) copyPackage(name, modules)
  const dependencies = Object.fromEntries(
    ['xmlsift', ...USERS].map((name) => [name, readJson(modules, name, 'package.json').version]),
  )
  async function installAndRun(manifest) {
    writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest))
    await outputOf('npm', ['install', '--offline', '--no-audit', '--cache', scratchFolder()], { cwd })
    return JSON.parse(await outputOf(process.execPath, ['main.mjs'], { cwd }))
  }
  const before = await installAndRun({ dependencies })
  expect(before.feed.items[0].content).toContain('<b>cup</b>')
  expect(before.login.xmlStatus).toContain('<StatusMessage>No &lt;user&gt;</StatusMessage>')
  expect(before.font.pages).toEqual(['sans.png'])

  const manual = readFileSync(join(root, 'docs/xml2js.md'), 'utf8')
  for (const [, path, text] of manual.matchAll(/^Create `(.+?)`:\n\n```\w+\n(.*?)^```/gms)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true })
    writeFileSync(join(cwd, path), text)
  }
  const fields = JSON.parse(/`package\.json`:\n\n```json\n(.*?)^```/ms.exec(manual)[1])
  expect(await installAndRun({ ...fields, dependencies: { ...dependencies, ...fields.dependencies } })).toEqual(before)

  const script = `console.log(${JSON.stringify(USERS)}.map((name) =>
    require('node:module').createRequire(require.resolve(name))('xml2js') === require('xmlsift/xml2js')).join())`
  expect(await outputOf(process.execPath, ['-e', script], { cwd })).toBe('true,true,true\n')
  expect(await outputOf('npm', ['ls', 'xml2js'], { cwd })).toContain('xml2js-shim')
})
