import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, test, vi } from 'vitest'
import { root, run, scratchFolder } from '../support/helpers.js'

const CLI = join(root, 'dist/node/cli.js')

/** A folder with `files` in it, and the command to run there. */
function workspace(files = {}) {
  const cwd = scratchFolder()
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content)
  return {
    cwd,
    read: (name) => readFileSync(join(cwd, name)),
    xmlsift: (args, input) => run(process.execPath, [CLI, ...args], { cwd, input }),
  }
}

const ok = (stdout) => ({ status: 0, stdout, stderr: '' })
const list = (...values) => `<r>${values.map((value) => `<i>${value}</i>`).join('')}</r>`

test('transform prints one line for each file, in order, and goes on after a bad one', async () => {
  const { xmlsift } = workspace({
    'large.xml': list('1').replace('</r>', `${'<x/>'.repeat(900_000)}</r>`),
    'bad.xml': '<r>\n</i>',
    'small.gz': gzipSync(list('2')),
  })
  const { status, stdout, stderr } = await xmlsift(
    ['transform', '["r/i"]', 'large.xml', 'bad.xml', 'gone.xml', 'small.gz', '-'],
    list('3'),
  )
  expect([status, stdout]).toEqual([1, '["1"]\n["2"]\n["3"]\n'])
  expect(stderr).toMatch(/^bad\.xml:2:1: expected <\/r>.*\ngone\.xml: ENOENT.*\n$/)
})

test('a template may be a JSON file or a module', async () => {
  const module = `import { field } from '${pathToFileURL(join(root, 'dist/node/index.mjs'))}'\nexport default field('r/i', { map: BigInt })`
  const { xmlsift } = workspace({ 't.json': Buffer.from('\uFEFF"r/i"', 'utf16le'), 't.mjs': module })
  for (const template of ['t.json', 't.mjs'])
    expect(await xmlsift(['transform', template], list('7'))).toEqual(ok('"7"\n'))
})

test('the reading options have flags', async () => {
  const { xmlsift } = workspace()
  const xml = Buffer.from('<x:r xmlns:x="u=1">é&e;</x:r>', 'latin1')
  const flags = ['--encoding', 'latin1', '--var', 'v=a=b', '--entity', 'e=!', '--strict']
  expect(await xmlsift(['transform', '"concat(n:r, $v)"', '--ns', 'n=u=1', ...flags], xml)).toEqual(ok('"é!a=b"\n'))
  expect(await xmlsift(['json', '--ignore-ns', '--array', 'r', ...flags], xml)).toEqual(
    ok('{\n  "r": [\n    "é!"\n  ]\n}\n'),
  )
  expect((await xmlsift(['json'], xml)).stderr).toMatch(/^<stdin>:1:20: .*with --encoding/)
})

test('records writes each format over several files', async () => {
  const { xmlsift } = workspace({ a: list('1'), b: gzipSync(list('=2', '@3')) })
  const stream = (...flags) => xmlsift(['records', '["r/i", {"v": ".", "n": "position()"}]', 'a', 'b', ...flags])
  expect(await stream()).toEqual(ok('{"v":"1","n":1}\n{"v":"=2","n":1}\n{"v":"@3","n":2}\n'))
  expect(JSON.parse((await stream('--format', 'json')).stdout)).toHaveLength(3)
  expect(await stream('--format', 'csv', '--delimiter', '\\t', '--no-escape-formulas')).toEqual(
    ok('v\tn\n1\t1\n=2\t1\n@3\t2\n'),
  )
  expect((await stream('--format', 'csv')).stderr).toMatch(/^xmlsift: 2 cells .*--no-escape-formulas.*\n$/)
})

test('-o never leaves half a file', async () => {
  const { xmlsift, read, cwd } = workspace({ out: 'old', good: list('1'), bad: '<r><i>half</i><' })
  expect((await xmlsift(['records', '["r/i"]', 'bad', '-o', 'out'])).status).toBe(1)
  expect(`${read('out')}`).toBe('old')
  expect((await xmlsift(['records', '["r/i"]', 'bad', 'good', '--format', 'json', '-o', 'out'])).status).toBe(1)
  expect(JSON.parse(read('out'))).toEqual(['1'])
  expect(readdirSync(cwd)).toEqual(['bad', 'good', 'out'])
})

test('an interrupt leaves the old file and no draft', async () => {
  const { cwd, read } = workspace({ out: 'old' })
  const child = spawn(process.execPath, [CLI, 'records', '["r/i"]', '-o', 'out'], { cwd })
  child.stdin.write('<r><i>1</i>')
  await vi.waitFor(() => expect(readdirSync(cwd).map((name) => `${read(name)}`)).toContain('"1"\n'), {
    timeout: 20_000,
  })
  child.kill('SIGINT')
  await once(child, 'exit')
  expect([readdirSync(cwd), `${read('out')}`]).toEqual([['out'], 'old'])
})

test('format checks and rewrites, keeping modes, links and gzip', async () => {
  const { xmlsift, read, cwd } = workspace({ a: '<a><b/></a>', z: gzipSync('<z/>') })
  chmodSync(join(cwd, 'a'), 0o640)
  symlinkSync('a', join(cwd, 'link'))
  expect(await xmlsift(['format', '--check', 'a'])).toEqual({ status: 1, stdout: '', stderr: 'a: not formatted\n' })
  expect(await xmlsift(['format', '--tabs', '--write', 'link', 'z'])).toEqual(ok(''))
  expect([`${read('a')}`, `${gunzipSync(read('z'))}`]).toEqual(['<a>\n\t<b />\n</a>\n', '<z />\n'])
  expect([statSync(join(cwd, 'a')).mode & 0o777, lstatSync(join(cwd, 'link')).isSymbolicLink()]).toEqual([0o640, true])
  expect(await xmlsift(['format', '--tabs', '--check', 'a', 'z'])).toEqual(ok(''))
})

test('check is strict', async () => {
  const { xmlsift } = workspace({ good: '<a/>', bad: '<a>\nR&D</a>' })
  expect(await xmlsift(['check', 'good'])).toEqual(ok(''))
  expect(await xmlsift(['check', 'bad', 'good'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^bad:2:2: "&" starts no reference.*\n$/),
  })
})

test('infer finds lists and attributes, and numbers only where no digit is lost', async () => {
  const item = (zip, price) =>
    `<i n="1" xmlns:p="u"><n>-2.5</n><zip>${zip}</zip><price c="EUR">${price}</price><id>12345678901234567890</id></i>`
  const { stdout } = await workspace().xmlsift(
    ['infer'],
    `<r><one>x</one>${item('10115', '2')}${item('01067', '1.10')}</r>`,
  )
  expect(JSON.parse(stdout)).toEqual({
    r: {
      one: 'r/one',
      i: ['r/i', { '@n': 'number(@n)', n: 'number(n)', zip: 'zip', price: { c: 'price/@c', text: 'price' }, id: 'id' }],
    },
  })
})

test('transform takes a file that is too large to hold, and its limit names records', async () => {
  const large = gzipSync(`<r>${`<x>${'.'.repeat(1000)}</x>`.repeat(70_000)}<i>last</i></r>`, { level: 1 })
  const { xmlsift } = workspace({ large, cut: large.subarray(0, -9) })
  expect(await xmlsift(['transform', '"r/i"', 'large'])).toEqual(ok('"last"\n'))
  expect((await xmlsift(['json', 'large', '--max-bytes', '999'])).stderr).toMatch(/--max-bytes.*xmlsift records/)
  expect((await xmlsift(['transform', '"r/i"', 'cut'])).stderr).toMatch(/^cut:1:\d{8}: the gzip data is damaged/)
})

test('a closed pipe ends quietly', async () => {
  const { cwd } = workspace({ large: `<r>${'<i>value</i>'.repeat(500_000)}</r>` })
  const child = spawn(process.execPath, [CLI, 'records', '["r/i"]', 'large'], { cwd })
  const errors = child.stderr.toArray()
  await once(child.stdout, 'data')
  child.stdout.destroy()
  expect([await once(child, 'exit'), await errors]).toEqual([[0, null], []])
})

test.each([
  [[]],
  [['convert']],
  [['json', '--nope']],
  [['json', '--whitespace', 'keep']],
  [['transform']],
  [['transform', '{bad']],
  [['transform', 'missing.json']],
  [['transform', '{"a": "x["}']],
  [['records', '["r/i", "../t"]']],
  [['records', '["r/i"]', '--format', 'xls']],
  [['format', '--indent', 'two']],
  [['format', '--write']],
])('%j is bad usage', async (args) => {
  const { status, stdout, stderr } = await workspace().xmlsift(args, '<r/>')
  expect([status, stdout]).toEqual([2, ''])
  expect(stderr).toMatch(/^xmlsift: /)
  expect(stderr).not.toMatch(/^\s+at /m)
})

test('every command has help with an example, and there is a version', async () => {
  const { xmlsift } = workspace()
  for (const command of ['transform', 'records', 'json', 'format', 'check', 'infer'])
    expect((await xmlsift([command, '--help'])).stdout).toContain(`Example:\n  xmlsift ${command} `)
  expect(await xmlsift(['--version'])).toEqual(ok(`${JSON.parse(readFileSync(join(root, 'package.json'))).version}\n`))
})
