// What load.sql does in a database is tested in test/e2e/sql.test.js.
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { workspace } from '../support/workspace.js'

async function tables(input, flags, { xmlsift, read } = workspace()) {
  expect(await xmlsift(['tables', '-o', 'out', ...flags], input)).toMatchObject({ status: 0 })
  const typesIn = ({ name, title = name, schema }) => [
    title,
    Object.fromEntries(schema.fields.map((field) => [field.name, field.type])),
  ]
  return {
    types: Object.fromEntries(JSON.parse(read('out/datapackage.json')).resources.map(typesIn)),
    text: (name) => String(read(`out/${name}`)),
  }
}

const COLUMNS = [
  [['9', '57', '', '0', '-3'], 'integer'],
  [['9223372036854775807', '-9223372036854775808'], 'integer'],
  [['5', '5.49', '1.50', '-0.5', '0.0'], 'number'],
  [['123456789.123456', `0.${'0'.repeat(20)}1`, `1.5${'0'.repeat(20)}`], 'number'],
  [['123456789.1234567'], 'string', 'number'],
  [['9007199254740993', '0.5'], 'string', 'number'],
  [['1'.repeat(20), `0.${'1'.repeat(19)}`], 'string'],
  [['', ''], 'string'],
  ...[
    '9223372036854775808',
    '1'.repeat(20),
    '01',
    '00.5',
    '-0',
    '-0.0',
    '+1',
    '1e3',
    '.5',
    '5.',
    '1.2.3',
    '-',
    ' 1',
    '1,5',
    'NO',
    'INF',
    '1\n',
  ].map((odd) => [['1', odd], 'string']),
]

test.each(['sqlite', 'duckdb'])('under --each, a column is a number only if %s holds all its values', async (name) => {
  const cellsAt = (row) => COLUMNS.map(([values], at) => `<c${at}>${values[row] ?? ''}</c${at}>`).join('')
  const input = `<r>${[0, 1, 2, 3, 4].map((row) => `<i>${cellsAt(row)}</i>`).join('')}</r>`
  const { types } = await tables(input, ['--each', 'r/i', '--sql', name])
  expect(COLUMNS.map(([values], at) => [values, types.i[`c${at}`]])).toEqual(
    COLUMNS.map(([values, sqlite, duckdb = sqlite]) => [values, { sqlite, duckdb }[name]]),
  )
})

test('a key is never a decimal, and has one type at every depth and in every folder', async () => {
  const input = '<r><i a="1" b="1.1" c="1"><l><m/><m/></l><l/></i><i a="1" b="1.10" c="01"/></r>'
  const flags = ['--each', 'r/i', '--sql', 'sqlite', '--key', 'c', '--key', 'b', '--key', 'a', '--split-by', 'c']
  const { types } = await tables(input, flags)
  expect(types['c=1/i']).toEqual({ a: 'integer', b: 'string', c: 'string' })
  expect(types['c=1/i_l_m']).toMatchObject({ i_a: 'integer', i_b: 'string', i_c: 'string' })
})

test("a template's text stays text, with no formula guard", async () => {
  const { types, text } = await tables('<r><i a="1" b="=2"/></r>', [
    '["r/i", {"@a": "@a", "b": "@b"}]',
    '--sql',
    'sqlite',
  ])
  expect([types.i['@a'], text('i.csv')]).toEqual(['string', 'i_position,@a,b\n1,1,=2\n'])
})

test('names that differ only in case get a number, and flags still find them', async () => {
  const input = '<r><i id="a" ID="b"><t/><t/><T/><T/></i></r>'
  const { types, text } = await tables(input, ['--each', 'r/i', '--sql', 'duckdb', '--key', 'ID', '--key', 'ID_2'])
  expect(Object.keys(types)).toEqual(['i', 'i_t', 'i_T_2'])
  expect(text('i.csv')).toBe('id,ID_2\na,b\n')
  expect(text('load.sql')).toContain('PRIMARY KEY ("ID_2")')
})

test("DuckDB's shell gets the script as one request, which it ends at an error", async () => {
  const { text } = await tables('<r><i><l/></i></r>', ['["r/i", {"l": ["l"]}]', '--sql', 'duckdb'])
  expect(text('load.sql').match(/^.*;\s*$/gm)).toEqual([';COMMIT;\n'])
})

test('text that SQLite would cut short is refused', async () => {
  const template = JSON.stringify(['r/i', { k: ['#field', '@k', { default: 'a\0b' }] }])
  expect((await tables('<r><i/></r>', [template, '--sql', 'duckdb'])).text('i.csv')).toBe('i_position,k\n1,a\0b\n')
  expect(await workspace().xmlsift(['tables', template, '-o', 'out', '--sql', 'sqlite'], '<r><i/></r>')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('SQLite would cut "a\\u0000b" short at U+0000, in the column "k" of "i"'),
  })
})

const wide = Object.fromEntries(Array.from({ length: 2000 }, (_, at) => [`c${at}`, '.']))

test.each([
  ['.', ['--sql', 'mysql'], '--sql takes sqlite or duckdb, not "mysql"'],
  ['.', ['--sql', 'sqlite', '--delimiter', ';'], 'leave out --delimiter'],
  ['.', ['--sql', 'sqlite', '--quote', 'strings'], 'leave out --quote'],
  ['.', ['--sql', 'duckdb', '--bom'], 'leave out --bom'],
  ['.', ['--sql', 'duckdb', '--no-header'], 'leave out --no-header'],
  [['l'], ['--sql', 'sqlite', '--name', 'SQLite'], 'cannot have the table "SQLite_value"'],
  [wide, ['--sql', 'sqlite'], 'it has 2001 columns'],
  [{ 'a\r\nb': '.' }, ['--sql', 'sqlite'], 'carriage return'],
  [{ '': '.' }, ['--sql', 'duckdb'], 'a column has no name'],
  [{ 'a\0': '.' }, ['--sql', 'sqlite'], 'U+0000'],
])('bad usage %#', async (item, flags, message) => {
  const { xmlsift, cwd } = workspace()
  const result = await xmlsift(['tables', JSON.stringify(['r/i', item]), '-o', 'out', ...flags], '<r/>')
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) })
  expect(readdirSync(cwd)).toEqual([])
})

test("its own load.sql is replaced or removed, but not the user's", async () => {
  const space = workspace()
  const again = (...flags) => tables('<r><i/></r>', ['["r/i"]', ...flags], space)
  await again()
  await again('--sql', 'sqlite')
  expect((await again('--sql', 'duckdb')).text('load.sql')).toContain('read_csv')
  await again()
  expect(readdirSync(join(space.cwd, 'out')).sort()).toEqual(['datapackage.json', 'i.csv'])
  writeFileSync(join(space.cwd, 'out/load.sql'), 'mine')
  expect(await space.xmlsift(['tables', '["r/i"]', '-o', 'out', '--sql', 'sqlite'], '<r/>')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('would lose load.sql'),
  })
})
