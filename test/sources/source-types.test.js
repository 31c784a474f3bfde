import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folderOf, root, run } from '../support/helpers.js'

const COMMON = {
  noEmit: true,
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  typeRoots: [join(root, 'node_modules/@types')],
}

test.each([
  ["the DOM's types", { lib: ['es2022', 'dom'], types: [] }],
  ["Node's types", { lib: ['es2022'], types: ['node'], skipLibCheck: true }],
])('every source type-checks with %s alone', async (_, options) => {
  const config = { compilerOptions: { ...COMMON, ...options }, files: [join(root, 'test/sources/source-types.ts')] }
  const project = folderOf({ 'tsconfig.json': JSON.stringify(config) })
  const result = await run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--project', project])
  expect(result).toEqual({ status: 0, stdout: '', stderr: '' })
})
