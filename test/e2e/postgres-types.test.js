// The values and types that the xs: functions put into PostgreSQL.
import { createRequire } from 'node:module'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { run } from '../support/helpers.js'
import { CLI, runShellExample, workspace } from '../support/workspace.js'
import { usePostgres } from './support/database.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')
const database = usePostgres()
const { rowsOf } = database

const sql = (text) => database.client.query(text)
const into = (item, xml, options) => load(database.client, `<r>${xml}</r>`, ['r/o', item], { key: 'id', ...options })
const command = (args, cwd) => run(process.execPath, [CLI, ...args], { cwd, env: database.server.env })
const typesOf = async (table) =>
  (
    await rowsOf(
      `SELECT format_type(atttypid, NULL) FROM pg_attribute WHERE attrelid = '"${table}"'::regclass AND attnum > 0 ORDER BY attnum`,
    )
  ).flat()

const id = 'xs:integer(@id)'

test.each(['append', 'replace', 'merge'])('%s creates columns of the declared types', async (mode) => {
  const item = { id, d: 'xs:decimal(@d)', b: 'xs:boolean(@b)', day: 'xs:date(@t)', t: 'xs:dateTime(@t)' }
  const long = `-${'9'.repeat(50)}.10`
  await sql("SET DateStyle = 'SQL, DMY'")
  await into(item, `<o id="-9007199254740991" d="${long}" b="0" t="2024-05-01T23:30:00-02:00"/><o id="2" d=" "/>`, {
    mode,
  })
  expect(await typesOf('o')).toEqual(['bigint', 'numeric', 'boolean', 'date', 'timestamp with time zone'])
  expect(
    await rowsOf("SELECT id, d, b, to_char(day, 'YYYY-MM-DD'), t = '2024-05-02T01:30Z' FROM o ORDER BY 1"),
  ).toEqual([
    ['-9007199254740991', long, false, '2024-05-01', true],
    ['2', null, null, null, null],
  ])
})

const TIMES = [
  ['', null],
  ['2024-05-01T10:00:00', '2024-05-01 10:00:00'],
  ['2024-05-01T10:00:00Z', '2024-05-01 10:00:00'],
  ['2024-05-01T23:30:00.1234567-03:30', '2024-05-02 03:00:00.123457'],
  ['2024-05-01', '2024-05-01 00:00:00'],
  ['2024-05-01+02:00', '2024-04-30 22:00:00'],
  ['2024-05-01T24:00:00+01:00', '2024-05-01 23:00:00'],
  ['2016-12-31T23:59:60Z', '2017-01-01 00:00:00'],
  ['0001-01-01T00:00:00+01:00', '0001-12-31 23:00:00 BC'],
  ['9999-12-31T23:59:59-05:00', '10000-01-01 04:59:59'],
]

test.each(
  ['timestamptz', 'timestamp', 'timestamp(6)'].flatMap((type) => ['append', 'merge'].map((mode) => [type, mode])),
)('a column of %s gets the instant in UTC by %s, whatever the time zone', async (type, mode) => {
  await sql(`CREATE TABLE o (id int PRIMARY KEY, t ${type}); SET TimeZone = 'Asia/Tokyo'`)
  await into({ id, t: 'xs:dateTime(@t)' }, TIMES.map(([time], at) => `<o id="${at}" t="${time}"/>`).join(''), { mode })
  await sql("SET TimeZone = 'UTC'")
  expect((await rowsOf('SELECT t::timestamp::text FROM o ORDER BY id')).flat()).toEqual(TIMES.map(([, utc]) => utc))
})

test('a time is one key in a table and its child, however it is written', async () => {
  await sql("SET TimeZone = 'Asia/Tokyo'")
  const item = { id: 'xs:dateTime(@t)', l: ['l', 'xs:integer(.)'] }
  await into(item, '<o t="2024-05-01T10:00:00"><l>1</l></o>')
  await into(item, '<o t="2024-05-01T12:00:00+02:00"><l>2</l></o>', { mode: 'merge' })
  expect(await rowsOf('SELECT id, value FROM o JOIN o_l ON id = o_id')).toEqual([[new Date('2024-05-01T10:00Z'), '2']])
})

test('a value that does not fit keeps nothing, unless its record or its file is skipped', async () => {
  const { cwd } = workspace({
    'in/a.xml': '<r><o id="1" d="1.50"/></r>',
    'in/b.xml': '<r><o id="2" d="2"/><o id="3" d="3,5"/></r>',
  })
  await into({ id }, '<o id="0"/>')
  const template = JSON.stringify(['r/o', { id, d: 'xs:decimal(@d)' }])
  const args = ['load', template, 'in', '--key', 'id', '--mode', 'merge', '--add-columns']
  const error = 'in/b.xml: [1].d: "3,5" is not a decimal such as -12.50\n'
  expect(await command(args, cwd)).toEqual({ status: 1, stdout: '', stderr: error })
  expect(await rowsOf('TABLE o')).toEqual([['0']])

  const added = 'xmlsift: added the column "d" to the table "o"\n'
  expect(await command([...args, '--skip-bad-files'], cwd)).toEqual({
    status: 0,
    stdout: 'o: 1 row\n',
    stderr: `warning: skipped ${error}${added}`,
  })
  expect(await typesOf('o')).toEqual(['bigint', 'numeric'])
  expect(await command([...args, '--skip-invalid'], cwd)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(error),
  })
  expect(await rowsOf('TABLE o ORDER BY 1')).toEqual([
    ['0', null],
    ['1', '1.50'],
    ['2', '2'],
  ])
})

test('the hint for a column that is left out has its declared type', async () => {
  await into({ id }, '<o id="0"/>')
  const { cwd } = workspace({ 'a.xml': '<o id="1" n="2"/>' })
  const template = JSON.stringify(['o', { id, 'n#present': 'xs:boolean(@n = 2)' }])
  const { stderr } = await command(['load', template, 'a.xml', '--key', 'id'], cwd)
  expect(stderr).toMatch(/ADD "n#present" boolean\n$/)
})

test('a saved template loads into the tables that --each made, with their shortened names', async () => {
  const long = 'Long'.repeat(17)
  const { cwd } = workspace({
    'a.xml': `<r><o id="7"><${long}>1.50</${long}><${long}s>1</${long}s><${long}s>2</${long}s></o></r>`,
  })
  const [each, merge] = [
    ['--each', 'r/o', '--typed'],
    ['a.xml', '--key', 'id', '--mode', 'merge'],
  ]
  const first = await command(['load', ...each, ...merge], cwd)
  expect(first).toMatchObject({ status: 0, stderr: '' })
  await command(['infer', ...each, 'a.xml', '-o', 'o.json'], cwd)
  expect(await command(['load', 'o.json', ...merge], cwd)).toEqual(first)
  expect(await rowsOf('TABLE o')).toEqual([['7', '1.50']])
})

test("the manual's loads run", async () => {
  const template = { id, total: 'xs:decimal(@total)', cancelled: '@total = 0' }
  const files = {
    'orders.json': JSON.stringify(['//order', template]),
    'export.xml.gz': gzipSync('<r><order id="1" total="1.10"/><order id="2" total="2"/></r>'),
    'changes.xml': '<r><order id="2" total="0"/></r>',
    'tonight/a.xml': '<order id="3" total="3.30"/>',
    'orders.xsd': '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="order"/></schema>',
  }
  for (const page of ['postgres.md', 'nightly.md'])
    expect(await runShellExample(page, files, database.server.env)).toMatchObject({ status: 0 })
  expect(await rowsOf('SELECT id, total FROM "order" ORDER BY id')).toEqual([
    ['1', '1.10'],
    ['3', '3.30'],
  ])
})
