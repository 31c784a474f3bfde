import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { folderOf, root, run } from '../support/helpers.js'
import { ORDERS } from '../support/schemas.js'
import { ok, workspace } from '../support/workspace.js'
import { zipOf } from '../support/zips.js'

const order = (sum, name = 'Zoë') => `<r xmlns="urn:o">\n<o><name>${name}</name>\n<sum>${sum}</sum></o></r>`
const CHECK = ['check', '--xsd', 'main.xsd']

test('it prints each problem of each file on one line, and goes on after a malformed file', async () => {
  const { xmlsift } = workspace({
    ...ORDERS,
    'in/a.xml': order('1'),
    'in/b.xml': '<r>',
    'in/c.xml.gz': gzipSync(order('1\n2', 'Bob')),
    'd.zip': zipOf([
      ['e.xml', order('-1')],
      ['f.xml', order('2')],
    ]),
  })
  expect(await xmlsift([...CHECK, 'in/a.xml'])).toEqual(ok(''))
  const { status, stdout, stderr } = await xmlsift([...CHECK, '--quiet', 'in', 'd.zip'])
  expect([status, stdout]).toEqual([1, ''])
  expect(stderr.split('\n').map((line) => line.split(' ')[0])).toEqual([
    'in/b.xml:1:4:',
    'in/c.xml.gz:2:',
    'in/c.xml.gz:3:',
    'd.zip/e.xml:3:',
    '',
  ])
})

test.each([
  [['--encoding', 'latin1'], Buffer.from(order('x'), 'latin1')],
  [['--entities', 'html'], order('x', 'Zo&euml;')],
  [['--entity', 'n=Zoë'], order('x', '&n;')],
  [['--dtd', 'a.dtd'], order('x', '&n;')],
  [['--no-dtd'], `<!DOCTYPE r [<!BROKEN>]>${order('x')}`],
  [['--whitespace', 'drop', '--ignore-ns', '--strict'], order('x')],
])('it takes %j', async (flags, input) =>
  expect(await workspace({ ...ORDERS, 'a.dtd': '<!ENTITY n "Zoë">' }).xmlsift([...CHECK, ...flags], input)).toEqual({
    status: 1,
    stdout: '',
    stderr: "<stdin>:3: Element '{urn:o}sum': 'x' is not a valid value of the atomic type '{urn:o}Money'.\n",
  }),
)

test('it compiles the schema once for a folder and a zip', async () => {
  const files = { 'in/a.xml': order('1'), 'in/b.xml': order('x'), 'c.zip': zipOf([['d.xml', order('2')]]) }
  const counter = `const { instantiate } = WebAssembly
    WebAssembly.instantiate = (...args) => (console.log('started'), instantiate(...args))`
  const cwd = folderOf({ ...ORDERS, ...files, 'count.cjs': counter })
  const args = ['-r', './count.cjs', join(root, 'dist/node/cli.js'), ...CHECK, 'in', 'c.zip']
  expect(await run(process.execPath, args, { cwd })).toMatchObject({ status: 1, stdout: 'started\n' })
})

test('it applies the limits', async () => {
  const { status, stderr } = await workspace(ORDERS).xmlsift([...CHECK, '--max-bytes', '9'], order('1'))
  expect([status, stderr]).toEqual([1, '<stdin>:1:1: the input is larger than --max-bytes (9)\n'])
})

test('a bad schema is bad usage', async () =>
  expect(await workspace({ 'main.xsd': ORDERS['main.xsd'] }).xmlsift(CHECK, order('1'))).toEqual({
    status: 2,
    stdout: '',
    stderr: 'xmlsift: main.xsd needs the schema sub/types.xsd, which does not exist\n',
  }))
