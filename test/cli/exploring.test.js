import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { ok, workspace } from '../support/workspace.js'

const rows = '<t><row Id="1"><n>a\u009B</n><flag/></row><row Id="02" Late="x"><n>b</n><n>c</n></row></t>'

test.each(['transform', 'records'])('%s warns after the run, and can be made to fail', async (command) => {
  const { xmlsift, cwd } = workspace({ rows, other: '<t><row Rare="1"/></t>' })
  const args = [command, '["t/row", {"id": "@id", "rare": "@Rare"}]', 'rows', 'other']
  const [warned, quiet] = [await xmlsift(args), await xmlsift([...args, '--quiet'])]
  expect(warned).toEqual({
    ...ok(quiet.stdout),
    stderr: expect.stringMatching(/^warning: \[\]\.id: "@id" matched nothing.*"@Id"\?\n$/),
  })
  expect(quiet.stderr).toBe('')
  expect((await xmlsift([...args, '--fail-on-warning', '-o', 'out'])).status).toBe(1)
  expect(readdirSync(cwd)).toEqual(['other', 'rows'])
})

test('what workers see at the end of a large file counts', async () => {
  const { xmlsift } = workspace({
    large: `<r>${'<i><a>1</a></i>\n'.repeat(2e6)}<i><a>n/a</a><b>&e;</b></i>${'<i/>'.repeat(9e5)}</r>`,
  })
  const { stderr } = await xmlsift([
    'records',
    '["r/i", {"a": "number(a)", "b": "b", "c": "colour"}]',
    'large',
    '-o',
    'out',
  ])
  expect(stderr).toMatch(
    /^warning: \[\]\.a: "n\/a".*\nwarning: \[\]\.b: "&e;".*--entities html.*\nwarning: \[\]\.c: .* in 2,900,001 records.*\n$/,
  )
})

test('paths prints a tree or JSON, and what it saw before an error', async () => {
  const { xmlsift } = workspace()
  expect(await xmlsift(['paths'], rows)).toEqual(
    ok('t          1\n  row[]    2\n    @Id    2  "1"\n    n[]    3  "a\\u009b"\n    flag   1\n    @Late  1  "x"\n'),
  )
  const { status, stdout, stderr } = await xmlsift(['paths', '--format', 'json'], rows.slice(0, 20))
  expect([status, JSON.parse(stdout)[2], stderr]).toEqual([
    1,
    { path: 't/row/@Id', count: 1, repeats: false, example: '1' },
    expect.stringContaining('<stdin>:1:'),
  ])
  const endless = `<r>${Array.from({ length: 100_001 }, (_, index) => `<n${index}/>`).join('')}</r>`
  for (const args of [['paths'], ['infer'], ['records', '--each', 'r']])
    expect((await xmlsift(args, endless)).stderr).toContain('100,000 distinct paths')
})

test.each([
  ['<a.b>1</a.b><a><b>2</b><b_2>3</b_2></a>', [], 'a.b,a.b_3,a.b_2\n1,2,3\n'],
  ['<a b="1"/><a b="2"/><a.b>3</a.b>', [], 'a.b,a.b_2\n1,3\n2,3\n'],
  ['<a b="1"/><a/><a.b>3</a.b>', ['--lists', 'json'], 'a,a.b\n"[{""b"":""1""},{""b"":""""}]",3\n'],
])('--each numbers the columns of %s only where they would clash', async (record, flags, csv) => {
  const args = ['records', '--each', 'i', '--format', 'csv', ...flags]
  expect(await workspace({}).xmlsift(args, `<i>${record}</i>`)).toEqual(ok(csv))
})

test('--each needs no template, from a file or a pipe', async () => {
  const { xmlsift } = workspace({ rows })
  expect(JSON.parse((await xmlsift(['infer', '--each', '//row', 'rows'])).stdout)).toEqual([
    '//row',
    { Id: '@Id', Late: '@Late', n: ['n', '.'], flag: 'boolean(flag)' },
  ])
  expect(await xmlsift(['records', '--each', 't/*[@Late] | t/row/flag'], rows)).toEqual(
    ok('{"#name":"flag","Id":"","Late":"","n":[]}\n{"#name":"row","Id":"02","Late":"x","n":["b","c"]}\n'),
  )
  expect((await xmlsift(['records', '--each', '//Row', 'rows'])).stderr).toContain('did you mean "//row"?')
})

test('get prints plain text, and no node is a failure', async () => {
  const { xmlsift } = workspace({ 'a.xml': rows, 'b.xml': '<t><row Id="3"/></t>' })
  expect(await xmlsift(['get', '//@Id', '*.xml'])).toEqual(ok('1\n02\n3\n'))
  expect(await xmlsift(['get', 'count(//n) div 2'], rows)).toEqual(ok('1.5\n'))
  expect(await xmlsift(['get', '//@id'], rows)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('"//@Id"'),
  })
  expect(await xmlsift(['get', '//row[9]'], rows)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('matched nothing'),
  })
})

test.each([
  [['transform', '"t/row/string(@Id)"'], 'a function cannot be a step'],
  [['transform', '//row'], 'xmlsift get'],
  [['json', '--delimiter', ';'], 'json has no flag --delimiter; it goes with transform, records, tables'],
  [['records', '["t/row", "//n"]'], './/x'],
  [['records', '["t/row", "@Id"]', '-o', 'out.csv'], '--format csv'],
])('%j gets a hint', async (args, words) => expect((await workspace().xmlsift(args, rows)).stderr).toContain(words))
