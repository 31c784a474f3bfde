import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { run } from '../support/helpers.js'
import { CLI, workspace } from '../support/workspace.js'

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')

/** Runs `tables` into the folder `out`, and adds the CSV files that are then there. */
async function tables(template, input, flags = [], space = workspace()) {
  const result = await space.xmlsift(
    ['tables', ...(template ? [JSON.stringify(template)] : []), '-o', 'out', ...flags],
    input,
  )
  const folder = join(space.cwd, 'out')
  const names = existsSync(folder)
    ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.csv'))
    : []
  const files = Object.fromEntries(names.map((name) => [name, space.read(`out/${name}`).toString()]))
  return { ...result, ...space, files }
}

const xml =
  '<r><p:o xmlns:p="u" a="1" b="x"><n k="en">=Cup</n><n k="sv">Kopp, en</n><g><v>1</v><v>2</v></g><g/></p:o></r>'

test('each list is a table, and the manifest describes them', async () => {
  const item = {
    a: 'number(@a)',
    b: '@b',
    has: { names: ['#keyed', 'n', '@k', '.'], none: ['#first', 'z', { n: 'true()' }] },
    g: ['g', ['v']],
  }
  const { files, read, stderr } = await tables(['r/p:o[@a]', item], xml, ['--key', 'b', '--key', 'a'])
  expect(files).toEqual({
    'o.csv': 'a,b,has_none_n\n1,x,\n',
    'o_has_names.csv': `o_b,o_a,has_names_key,value\nx,1,en,'=Cup\nx,1,sv,"Kopp, en"\n`,
    'o_g.csv': 'o_b,o_a,g_position\nx,1,1\nx,1,2\n',
    'o_g_value.csv': 'o_b,o_a,g_position,value_position,value\nx,1,1,1,1\nx,1,1,2,2\n',
  })
  expect(stderr).toContain('1 cell got a leading')
  const { resources } = JSON.parse(read('out/datapackage.json'))
  expect(resources[0].schema.fields.map(({ type }) => type)).toEqual(['number', 'string', 'boolean'])
  expect(resources[2]).toMatchObject({
    path: 'o_g.csv',
    rows: 2,
    schema: {
      primaryKey: ['o_b', 'o_a', 'g_position'],
      foreignKeys: [{ fields: ['o_b', 'o_a'], reference: { resource: 'o', fields: ['b', 'a'] } }],
    },
  })
})

test('several files, gzip, --each and the CSV flags', async () => {
  const space = workspace({ 'a.xml': '<r><i k="1"/></r>', 'b.gz': gzipSync('<r><i><t>a</t><t/></i></r>') })
  const { files } = await tables(
    undefined,
    '',
    ['--each', 'r/i', 'a.xml', 'b.gz', '--delimiter', ';', '--quote', 'strings', '--bom'],
    space,
  )
  expect(files).toEqual({
    'i.csv': '\uFEFFi_position;k\n1;"1"\n2;""\n',
    'i_t.csv': '\uFEFFi_position;t_position;value\n2;1;"a"\n2;2;""\n',
  })
})

test.each([
  [['r/i', { t: ['#tree', 'a', { n: '.' }, 'a'] }], [], '[].t: tree()'],
  [['//*', '.'], [], 'with --name'],
  [['r/i', { a: '.' }], ['--key', 'b'], 'columns: a'],
  [['r/i', { a: '.' }], ['--split-by', 'b'], '--split-by names "b"'],
])('bad usage %#', async (template, flags, message) =>
  expect(await tables(template, '<r/>', flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
)

test('an empty key is an error with its place, unless such records are skipped', async () => {
  const input = '<r><i k="a"><n k="x"/></i><i/><i k="c"><n/></i></r>'
  const template = ['r/i', { k: '@k', n: ['#keyed', 'n', '@k', '1'] }]
  expect(await tables(template, input, ['--key', 'k'])).toMatchObject({
    status: 1,
    stderr: '<stdin>: [1].k: the key of a row is empty\n',
  })
  const { files, stderr } = await tables(template, input, ['--key', 'k', '--skip-invalid'])
  expect(files).toEqual({ 'i.csv': 'k\na\n', 'i_n.csv': 'i_k,n_key,value\na,x,1\n' })
  expect(stderr).toContain('[2].n[""]')
})

test('no name or value is a path, and each value has a folder', async () => {
  const values = ['', '..', 'a/b\\%é*', `${'é'.repeat(300)}1`, `${'é'.repeat(300)}2`]
  const input = `<r>${values.map((value) => `<i k="${value}"/>`).join('')}</r>`
  const { files, cwd } = await tables(['r/i', { '../k': '@k' }], input, ['--name', '../t', '--split-by', '../k'])
  const paths = Object.keys(files).sort()
  expect(paths.map((path) => path.replace(/~\w{32}/, '~HASH'))).toEqual(
    ['.%2E', '__HIVE_DEFAULT_PARTITION__', 'a%2Fb%5C%25%C3%A9%2A', '~HASH', '~HASH'].map(
      (value) => `..%2Fk=${value}/%2E.%2Ft.csv`,
    ),
  )
  expect(readdirSync(cwd)).toEqual(['out'])
})

test('thousands of folders need few descriptors, and there is a limit', async () => {
  const { cwd, read } = workspace()
  const args = [CLI, 'tables', '["r/i", {"k": "@k", "t": "."}]', '-o', 'out', '--split-by', 'k']
  const split = (input) => run('sh', ['-c', 'ulimit -n 64; exec "$@"', 'sh', process.execPath, ...args], { cwd, input })
  const text = 'x'.repeat(100)
  expect((await split(`<r>${repeat(150_000, (n) => `<i k="${n % 3000}">${text}</i>`)}</r>`)).status).toBe(0)
  expect(`${read('out/k=7/i.csv')}`).toBe(`i_position,k,t\n${repeat(50, (n) => `${n * 3000 + 8},7,${text}\n`)}`)
  expect((await split(`<r>${repeat(50_001, (n) => `<i k="${n}"/>`)}</r>`)).stderr).toContain('more than 50000 folders')
})

test('only its own folder is replaced, and only by a whole one', async () => {
  const space = workspace()
  mkdirSync(join(space.cwd, 'out'))
  const again = (template, input, ...flags) => tables(template, input, flags, space)
  await again(['r/old'], '<r><old>0</old></r>')
  const files = { 'i.csv': 'i_position,value\n1,1\n' }
  expect((await again(['r/i'], '<r><i>1</i></r>')).files).toEqual(files)
  expect(await again(['r/i'], '<r><i>2</i>')).toMatchObject({ status: 1, files })
  expect(await again(['r/I'], '<r><i>2</i></r>', '--fail-on-warning')).toMatchObject({ status: 1, files })
  writeFileSync(join(space.cwd, 'out/mine.txt'), '')
  expect(await again(['r/i'], '<r><i>2</i></r>')).toMatchObject({
    status: 1,
    files,
    stderr: expect.stringContaining('mine.txt'),
  })
  expect(readdirSync(space.cwd)).toEqual(['out'])
})

test('with --each, broken input is told as that, and not as a column that is missing', async () =>
  expect(await tables(undefined, '<r><i k="1', ['--each', 'r/i', '--key', 'k'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('<stdin>:1:4: the input ends'),
  }))

test('the manifest describes the files as they are written', async () => {
  const template = ['r/i', { '@id': '@id', n: '@n div 0', s: 'string(1 div 0)' }]
  const input = '<r><i id="a" n="1"/><i id="b" n="-1"/></r>'
  for (const more of [{}, { l: ['l'] }]) {
    const { files, read } = await tables(['r/i', { ...template[1], ...more }], input, ['--key', '@id'])
    expect(files['i.csv']).toBe("'@id,n,s\na,INF,Infinity\nb,-INF,Infinity\n")
    const [{ schema, dialect }, child] = JSON.parse(read('out/datapackage.json')).resources
    expect([schema.fields[0].name, schema.primaryKey, dialect.lineTerminator]).toEqual(["'@id", ["'@id"], '\n'])
    if (child) expect(child.schema.foreignKeys[0].reference.fields).toEqual(["'@id"])
  }
  const { files, read } = await tables(template, '<r/>', ['--split-by', 's', '--no-escape-formulas'])
  expect(files).toEqual({ 'i.csv': 'i_position,@id,n,s\n' })
  expect(JSON.parse(read('out/datapackage.json')).resources).toMatchObject([{ path: 'i.csv', rows: 0 }])
})

test("two keys that make one column are a mistake in the user's template, and numbered under --each", async () => {
  const { xmlsift, read } = workspace({ 'a.xml': '<r><i a_b="1"><a b="2"/></i></r>' })
  const refused = await xmlsift(['tables', '["r/i", {"a_b": "@a_b", "a": {"b": "a/@b"}}]', 'a.xml', '-o', 'out'])
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('are named "a_b"') })
  await xmlsift(['tables', '--each', 'r/i', 'a.xml', '-o', 'out'])
  expect(String(read('out/i.csv'))).toBe('i_position,a_b,a_b_2\n1,1,2\n')
})

test('where case is folded, values that differ only in it get folders of their own', async () => {
  // The command asks for a file that it has just made, in capitals.
  const folding = `const fs = require('node:fs'), { basename, dirname } = require('node:path')
    fs.existsSync = (path) => fs.readdirSync(dirname(path)).some((name) => name.toUpperCase() === basename(path).toUpperCase())`
  const { cwd, read } = workspace({ 'folding.cjs': folding })
  const args = ['-r', './folding.cjs', CLI, 'tables', '["r/i", {"k": "@k"}]', '-o', 'out', '--split-by', 'k']
  expect(await run(process.execPath, args, { cwd, input: '<r><i k="A"/><i k="a"/></r>' })).toMatchObject({ status: 0 })
  const paths = JSON.parse(read('out/datapackage.json')).resources.map(({ path }) => path)
  expect(paths).toEqual(['k=%41/i.csv', 'k=a/i.csv'])
  expect(paths.map((path) => String(read(`out/${path}`)))).toEqual(['i_position,k\n1,A\n', 'i_position,k\n2,a\n'])
})
