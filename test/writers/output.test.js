import { linkSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const xml = '<r><i>1</i><i>2</i><i>3</i></r>'

test('--write edits a file once, however many names lead to it', async () => {
  const { cwd, read, xmlsift } = workspace({ 'a.xml': xml, 'b.xml': xml, 'c.xml': xml })
  symlinkSync('a.xml', join(cwd, 'latest.xml'))
  linkSync(join(cwd, 'b.xml'), join(cwd, 'twin.xml'))
  expect(await xmlsift(['remove', '//i[1]', '.', 'c.xml', '--write'])).toEqual(ok(''))
  for (const name of ['a.xml', 'b.xml', 'c.xml']) expect(`${read(name)}`).toBe('<r><i>2</i><i>3</i></r>')
})
