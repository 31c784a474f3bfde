import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'
import { zipOf } from '../support/zips.js'

const SKIP = ['--skip-bad-files', '-o', 'out']
const order = (n) => `<o n="${n}"><l>${n}a</l><l>${n}b</l></o>`
const good = { 'in/a.xml': `<r>${order(1)}</r>`, 'in/z.xml': `<r>${order(9)}</r>` }
const orders = (count) => Array.from({ length: count }, (_, n) => order(n + 10)).join('\n')
const contents = ({ cwd, read }) =>
  Object.fromEntries(readdirSync(join(cwd, 'out')).map((name) => [name, `${read(`out/${name}`)}`]))

test.each([
  ['inferred', ['--each', '//o']],
  ['with a child table', ['["//o", {"n": "@n", "l": ["l"]}]']],
  ['written by the engine', ['["//o", {"n": "number(@n)"}]']],
  ['with key columns', ['["//o", {"k": ["#keyed", "l", ".", "."]}]', '--lists', 'columns']],
])('the tables are those of the good files alone: %s', async (_, template) => {
  const packed = gzipSync(`<r>${orders(5000)}</r>`)
  const mixed = workspace({
    ...good,
    'in/b.xml': `<r><o n="not a number" extra="1"><m/><m/></o>${orders(150_000)}<o></r>`,
    'in/c.xml.gz': packed.subarray(0, -20),
    'in/d.xml': '',
    'e.zip': zipOf([['e.xml', `<r>${order(5)}</r>`, { checksum: 1 }]]),
  })
  const { status, stderr } = await mixed.xmlsift(['tables', ...template, 'in', 'e.zip', 'f.xml', ...SKIP])
  expect(stderr.replaceAll('\\', '/').trimEnd().split('\n')).toEqual([
    expect.stringMatching(/^warning: skipped in\/b.xml:150000:\d+: expected <\/o>/),
    expect.stringMatching(/^warning: skipped in\/c.xml.gz.*the gzip data is damaged/),
    expect.stringMatching(/^warning: skipped in\/d.xml/),
    expect.stringMatching(/^warning: skipped e.zip.e.xml: this member of the zip is damaged/),
    expect.stringMatching(/^warning: skipped f.xml: .*no such file/),
  ])
  expect(status).toBe(0)
  const clean = workspace(good)
  expect(await clean.xmlsift(['tables', ...template, 'in', ...SKIP, '--fail-on-warning'])).toEqual(ok(''))
  expect(contents(mixed)).toEqual(contents(clean))
})

test('a bad value makes its file bad, unless --skip-invalid skips its record', async () => {
  const space = workspace({
    ...good,
    'in/b.xml': '<r><o n="2" extra="1"/><o/></r>',
    'required.json': '["//o", {"n": ["#field", "@n", {"required": true}]}]',
    'map.mjs': `export default ['//o', { n: ['#field', '@n', { map: (n) => n || JSON.parse(n) }] }]`,
  })
  for (const template of [['required.json'], ['map.mjs'], ['--each', '//o', '--key', 'n']]) {
    const { status, stderr } = await space.xmlsift(['tables', ...template, 'in', ...SKIP])
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: skipped in.b.xml: \[1].n: .*\n$/)])
    expect(contents(space)['o.csv']).toMatch(/^(n\n1\n9|o_position,n\n1,1\n2,9)\n$/)
  }
  const { stderr } = await space.xmlsift(['tables', 'required.json', 'in', '--skip-invalid', ...SKIP])
  expect(stderr).toMatch(/^in.b.xml: .*\nxmlsift: skipped 1 invalid record\n$/)
  expect(contents(space)['o.csv']).toBe('o_position,n\n1,1\n2,2\n3,9\n')
})

test.each([[[]], [['--each', '//o']]])('infer sees no part of a bad file: %j', async (each) => {
  const { xmlsift } = workspace({ ...good, 'in/b.xml': `<r><o n="x" extra="1"/>${orders(30_000)}<o` })
  const { stdout } = await xmlsift(['infer', ...each, ...Object.keys(good)])
  const stderr = expect.stringMatching(/^warning: skipped in.b.xml.*\n$/)
  const command = ['infer', ...each, 'in', '--skip-bad-files']
  expect(await xmlsift(command)).toEqual({ status: 0, stdout, stderr })
  expect(await xmlsift([...command, '--quiet'])).toEqual(ok(stdout))
  expect(await xmlsift([...command, '--fail-on-warning'])).toEqual({ status: 1, stdout: '', stderr })
})

test('standard input can be one of the files', async () => {
  const space = workspace({ 'b.xml': '<r>' })
  await space.xmlsift(['tables', '--each', '//o', 'b.xml', '-', ...SKIP], '<r><o n="4"/></r>')
  expect(contents(space)['o.csv']).toBe('o_position,n\n1,4\n')
})

test.each([
  [['--each', '//o', 'in', '--fail-on-warning'], /^warning: skipped in.b.xml/],
  [['--each', '//o', 'in/b.xml'], /every file is bad, so nothing is written\n$/],
  [['["//o", {"n": "matches(@n, concat(@n, \'(\'))"}]', 'in'], /^in.a.xml: \[].n: .*\n$/],
])('nothing is written for %j', async (args, message) => {
  const { cwd, xmlsift } = workspace({ ...good, 'in/b.xml': '<r>' })
  const { status, stderr } = await xmlsift(['tables', ...args, ...SKIP])
  expect([status, stderr, existsSync(join(cwd, 'out'))]).toEqual([1, expect.stringMatching(message), false])
})
