import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { transformSync } from '../../src/index.js'
import { root, run, scratchFolder } from '../support/helpers.js'
import { standardXPath } from '../support/templates.js'

const FLAGS = ['--noEmit', '--strict', '--target', 'es2022', '--module', 'nodenext', '--types', 'node']
const typeCheck = (file) =>
  run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...FLAGS, '--skipLibCheck', file])
const CLEAN = { status: 0, stdout: '', stderr: '' }

test('result types are exact, and wrong templates do not compile', async () =>
  expect(await typeCheck('test/template/result-types.ts')).toEqual(CLEAN))

test('the types of a template of 400 random fields are those of its values', async () => {
  const expressions = fc.sample(standardXPath.expression, 400)
  const fields = (valueFor) => expressions.map((expression, index) => `f${index}: ${valueFor(expression)}`).join(',\n')
  const file = join(scratchFolder(), 'large.mts')
  writeFileSync(
    file,
    `import { transformSync } from ${JSON.stringify(join(root, 'dist/node/index.mjs'))}
    const result = transformSync('', { ${fields(JSON.stringify)} })
    const expected: { ${fields((expression) => typeof transformSync('<a/>', expression))} } = result
    export const back: typeof result = expected`,
  )
  expect(await typeCheck(file)).toEqual(CLEAN)
})
