import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'
import { outputOf, root } from '../../support/helpers.js'

/** Copies an example out of the checkout, and installs it with the packed library. Returns its folder. */
export async function installExample(name) {
  const cwd = join(inject('app'), 'examples', name)
  cpSync(join(root, 'examples', name), cwd, { recursive: true, filter: (path) => !path.endsWith('node_modules') })
  await outputOf('npm', ['install', inject('tarball')], { cwd, timeout: 500_000 })
  return cwd
}

/** What the command gives for the same job. */
export const csvOf = (template, file) =>
  outputOf('npx', ['--no', 'xmlsift', 'records', template, file, '--format', 'csv'], { cwd: inject('app') })
