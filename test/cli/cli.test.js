import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, chownSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { root, run } from '../support/helpers.js'
import { CLI, ok, workspace } from '../support/workspace.js'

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

test.each(['SIGINT', 'SIGTERM'])(
  '%s ends a slow query at once, and leaves the old file and no draft',
  async (signal) => {
    const { cwd, read } = workspace({ out: 'old' })
    const endless =
      '["r/i", "count(.//b[../b[../b[../b[@c]]]/@c = .//d or following-sibling::b[following-sibling::b[following-sibling::c]]])"]'
    const child = spawn(process.execPath, [CLI, 'records', endless, '-o', 'out'], { cwd })
    // More than a pipe holds, so that the write is done only once the command is reading.
    await new Promise((resolve) =>
      child.stdin.write(`<r>${'<i/>'.repeat(200_000)}<i>${'<b/>'.repeat(9000)}</i>`, resolve),
    )
    await new Promise((resolve) => setTimeout(resolve, 300))
    child.kill(signal)
    expect([await once(child, 'exit'), readdirSync(cwd), `${read('out')}`]).toEqual([[null, signal], ['out'], 'old'])
  },
)

test('output keeps the owner and the links of a file, and refuses one that is read-only', async () => {
  const { xmlsift, read, cwd } = workspace({ owned: '<a/>', linked: '<a>longer than before</a>', frozen: '<a/>' })
  const at = (name) => join(cwd, name)
  const owner = process.getuid() || 33
  chownSync(at('owned'), owner, process.getgid())
  linkSync(at('linked'), at('hard-link'))
  symlinkSync('absent', at('dangling'))
  chmodSync(at('frozen'), 0o444)
  for (const name of ['owned', 'linked', 'dangling'])
    expect(await xmlsift(['format', '-o', name], '<b/>')).toEqual(ok(''))
  expect(['owned', 'hard-link', 'absent'].map((name) => `${read(name)}`)).toEqual(Array(3).fill('<b />\n'))
  expect([statSync(at('owned')).uid, lstatSync(at('dangling')).isSymbolicLink()]).toEqual([owner, true])
  expect(await xmlsift(['format', '--write', 'frozen'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('read-only'),
  })
  expect(`${read('frozen')}`).toBe('<a/>')
})

test.each([
  ['/dev/stdout', '>>'],
  ['/dev/stderr', '2>>'],
  ['/dev/fd/3', '3>>'],
  ['link', '>>'],
])('-o %s adds to the file behind it', async (path, redirection) => {
  const { cwd, read } = workspace({ log: 'earlier\n' })
  symlinkSync('/dev/stdout', join(cwd, 'link'))
  await run('sh', ['-c', `"$@" ${redirection} log`, 'sh', process.execPath, CLI, 'json', '--ordered', '-o', path], {
    cwd,
    input: '<a/>',
  })
  expect(`${read('log')}`).toMatch(/^earlier\n\[.*"a"/s)
})

test('the flags for real exports', async () => {
  const { xmlsift } = workspace({ 'd.dtd': '<!ENTITY e "!">' })
  const xml = Buffer.from('<a>&e;&uuml;\xFF</a>', 'latin1')
  expect(await xmlsift(['transform', '"a"', '--dtd', 'd.dtd', '--entities', 'html', '--replace-invalid'], xml)).toEqual(
    ok('"!ü\uFFFD"\n'),
  )
  expect(await xmlsift(['get', 'a', '--entities', 'html', '--entity', 'reg=R'], '<a>&reg;&uuml;</a>')).toEqual(
    ok('Rü\n'),
  )
  expect((await xmlsift(['json'], '<!DOCTYPE a [?]><a/>')).stderr).toContain('--no-dtd')
  expect((await xmlsift(['json', '--no-dtd'], '<!DOCTYPE a [?]><a/>')).status).toBe(0)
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
  [['records', '["r/i", "../i"]']],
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
  const { stdout: overview } = await xmlsift(['help'])
  const commands = [...overview.matchAll(/^ {2}(\w+) {2}/gm)].map(([, name]) => name)
  expect(commands).toEqual(expect.arrayContaining(['paths', 'records', 'check']))
  for (const command of commands) {
    const { stdout } = await xmlsift(['help', command])
    expect(stdout).toContain(`Example:\n  xmlsift ${command} `)
    expect((overview + stdout).match(/.{81,}/g)).toBeNull()
  }
  expect(await xmlsift(['records', '--help'])).toEqual(await xmlsift(['help', 'records']))
  expect(await xmlsift(['--version'])).toEqual(ok(`${JSON.parse(readFileSync(join(root, 'package.json'))).version}\n`))
})
