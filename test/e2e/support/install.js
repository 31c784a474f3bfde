// Packs the library and installs it outside the checkout, where every test then uses it as a user would.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export default function setup(project) {
  const app = mkdtempSync(join(tmpdir(), 'xmlsift-app-'))
  const npm = (args, cwd) => execFileSync('npm', [...args, '--silent'], { cwd, encoding: 'utf8' })
  const tarball = join(app, npm(['pack', '--pack-destination', app]).trim().split('\n').at(-1))
  writeFileSync(join(app, 'package.json'), '{ "private": true }')
  npm(['install', tarball], app)
  cpSync(new URL('../app', import.meta.url), app, { recursive: true })
  project.provide('app', app)
  project.provide('tarball', tarball)
  return () => rmSync(app, { recursive: true, force: true })
}
