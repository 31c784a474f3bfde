import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import pg from 'pg'
import { afterAll, beforeAll, inject } from 'vitest'
import { root } from '../../support/helpers.js'
import { CLI } from '../../support/workspace.js'
import { requireTool, toolPath } from './tools.js'

/** The newest pg and the oldest that package.json allows, each with a command that uses it. */
export function usePgVersions() {
  const oldest = { name: 'the oldest pg', pg: requireTool('pg-oldest') }
  let app
  beforeAll(() => {
    app = mkdtempSync(join(tmpdir(), 'xmlsift-pg-oldest-'))
    const modules = join(app, 'node_modules')
    cpSync(join(inject('app'), 'node_modules'), modules, { recursive: true })
    symlinkSync(toolPath('pg-oldest'), join(modules, 'pg'))
    symlinkSync(join(root, 'node_modules/pg-copy-streams'), join(modules, 'pg-copy-streams'))
    oldest.cli = join(modules, 'xmlsift/dist/node/cli.js')
  })
  afterAll(() => rmSync(app, { recursive: true, force: true }))
  return [{ name: 'the newest pg', pg, cli: CLI }, oldest]
}
