import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { run } from '../support/helpers.js'
import { CLI, workspace } from '../support/workspace.js'

const shell = (line, { cwd }) => run('sh', ['-c', line, 'sh', process.execPath, CLI], { cwd })

// A limit on the size of files cuts a write short, as a full disk does.
test.each(['format a.xml', 'json a.xml', 'set //v x a.xml', 'get //v a.xml', 'extract //v a.xml', 'help records'])(
  '%s fails if its output is cut short',
  async (command) => {
    const space = workspace({ 'a.xml': `<r>${'<v>some text</v>'.repeat(500)}</r>` })
    expect(await shell(`ulimit -f 1; "$@" ${command} > out`, space)).toMatchObject({
      status: 1,
      stderr: 'xmlsift: cannot write standard output: EFBIG: file too large\n',
    })
  },
)

test('a warning that is cut short is a failure, and the work is still done', async () => {
  const space = workspace({ 'a.xml': '<r><i/></r>', log: 'x'.repeat(500) })
  const command = '"$@" records --each //i -c v=nothing a.xml'
  expect(await shell(`${command} 2> roomy`, space)).toMatchObject({ status: 0, stdout: '{"v":""}\n' })
  expect(await shell(`ulimit -f 1; ${command} 2>> log`, space)).toMatchObject({ status: 1, stdout: '{"v":""}\n' })
})

test('a closed standard error stops no work', async () => {
  const files = Array.from({ length: 20 }, (_, index) => [`${10 + index}.xml`, index < 10 ? '<a>' : '<a><b/></a>'])
  const space = workspace(Object.fromEntries(files))
  await shell('"$@" format --write . 2>&1 | true', space)
  expect(readdirSync(space.cwd)).toHaveLength(20)
  expect(space.read('29.xml').toString()).toBe('<a>\n  <b />\n</a>\n')
})
