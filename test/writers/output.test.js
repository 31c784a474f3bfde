import { existsSync, linkSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { writeBack } from '../../src/writers/output/file.js'
import { ok, workspace } from '../support/workspace.js'

// The disk has no room for a file with two names to pass 40 bytes.
vi.mock('node:fs', async (original) => {
  const fs = await original()
  function writeSync(descriptor, bytes, offset, length, position) {
    const room = fs.fstatSync(descriptor).nlink === 2 ? 40 - (position ?? offset) : length
    if (room <= 0) throw new Error('ENOSPC: no space left on device, write')
    return fs.writeSync(descriptor, bytes, offset, Math.min(length, room), position)
  }
  return { ...fs, writeSync }
})

const xml = '<r><i>1</i><i>2</i><i>3</i></r>'

test('--write edits a file once, however many names lead to it', async () => {
  const { cwd, read, xmlsift } = workspace({ 'a.xml': xml, 'b.xml': xml, 'c.xml': xml })
  symlinkSync('a.xml', join(cwd, 'latest.xml'))
  linkSync(join(cwd, 'b.xml'), join(cwd, 'hard-link.xml'))
  expect(await xmlsift(['remove', '//i[1]', '.', 'c.xml', '--write'])).toEqual(ok(''))
  for (const name of ['a.xml', 'b.xml', 'c.xml']) expect(`${read(name)}`).toBe('<r><i>2</i><i>3</i></r>')
})

test('a full disk leaves a file as it was, also one that is written in place', async () => {
  const { cwd, read } = workspace({ 'a.xml': xml })
  linkSync(join(cwd, 'a.xml'), join(cwd, 'hard-link.xml'))
  await expect(writeBack(join(cwd, 'a.xml'), [Buffer.alloc(41, 'x')])).rejects.toThrow('ENOSPC')
  expect(`${read('a.xml')}`).toBe(xml)
  await writeBack(join(cwd, 'a.xml'), [Buffer.alloc(40, 'x')])
  expect(`${read('hard-link.xml')}`).toBe('x'.repeat(40))
})

test('-o writes the file that the system would', async () => {
  const { cwd, read, xmlsift } = workspace({ 'a.xml': xml, 'deep/er/b.xml': '', 'out.txt': 'mine' })
  symlinkSync('deep/er', join(cwd, 'short'))
  symlinkSync('short/../out.txt', join(cwd, 'link'))
  expect(await xmlsift(['get', '//i[1]', 'a.xml', '-o', 'link'])).toEqual(ok(''))
  for (const name of ['out.txt/', 'new/'])
    expect(await xmlsift(['get', '//i', 'a.xml', '-o', name])).toMatchObject({
      status: 1,
      stderr: `xmlsift: cannot write ${name}: give a file, not a folder\n`,
    })
  expect([`${read('deep/out.txt')}`, `${read('out.txt')}`, existsSync(join(cwd, 'new'))]).toEqual([
    '1\n',
    'mine',
    false,
  ])
})

test('what Finder and Explorer leave in a folder does not keep it from being replaced', async () => {
  const left = ['part-00007.xml', '._part-00007.xml', '.DS_Store', 'Thumbs.db'].map((name) => [`out/${name}`, ''])
  const { cwd, xmlsift } = workspace({ 'a.xml': xml, ...Object.fromEntries(left) })
  expect(await xmlsift(['extract', '//i', 'a.xml', '--chunk', '3', '-o', 'out'])).toEqual(ok(''))
  expect(readdirSync(join(cwd, 'out'))).toEqual(['part-00001.xml'])
})
