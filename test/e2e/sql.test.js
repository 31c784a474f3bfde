// Runs the load.sql of `tables --sql` on the real databases.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, inject, test } from 'vitest'
import { outputOf, root, scratchFolder } from '../support/helpers.js'
import { requireTool } from './support/tools.js'

const { DuckDBInstance } = requireTool('@duckdb/node-api')

/** Each runs `sql` as if in `folder`, and gives the last rows with each value as text. */
const clients = {
  async sqlite(file, folder, sql) {
    const flags = ['-cmd', 'PRAGMA foreign_keys = ON', '-ascii', '-nullvalue', '\x15']
    const output = await outputOf('sqlite3', [...flags, file], { cwd: folder, input: sql })
    const cellsOf = (row) => row.split('\x1f').map((cell) => (cell === '\x15' ? null : cell))
    return output.split('\x1e').slice(0, -1).map(cellsOf)
  },
  async duckdb(file, folder, sql) {
    const instance = await DuckDBInstance.create(file, { autoinstall_known_extensions: 'false' })
    const connection = await instance.connect()
    try {
      await connection.run(`SET file_search_path = '${folder}'`)
      return (await connection.runAndReadAll(sql)).getRows().map((row) => row.map((cell) => cell?.toString() ?? null))
    } finally {
      connection.closeSync()
      instance.closeSync()
    }
  },
}

const page = readFileSync(join(root, 'docs/tables.md'), 'utf8')
const quoted = (name) => `"${name.replaceAll('"', '""')}"`

describe.each(['sqlite', 'duckdb'])('%s', (name) => {
  const either = (sqlite, duckdb) => ({ sqlite, duckdb })[name]

  function database() {
    const cwd = scratchFolder()
    const folder = join(cwd, 'out')
    const query = (sql) => clients[name](join(cwd, 'test.db'), folder, sql)
    const cli = join(inject('app'), 'node_modules/xmlsift/dist/node/cli.js')
    function write(input, template, ...flags) {
      const what = typeof template === 'string' ? ['--each', template] : [JSON.stringify(template)]
      return outputOf(process.execPath, [cli, 'tables', ...what, '--sql', name, '-o', 'out', ...flags], { cwd, input })
    }
    const runScript = () => query(readFileSync(join(folder, 'load.sql'), 'utf8'))
    async function load(...args) {
      await write(...args)
      await runScript()
      await runScript()
    }
    const typesOf = async (table) => (await query(`SELECT type FROM pragma_table_info('${table}')`)).flat()
    return { folder, query, write, runScript, load, typesOf }
  }

  test("a template's types, with empty cells and infinities", async () => {
    const { load, query, typesOf } = database()
    const item = { s: '@s', n: 'number(@n)', d: '@n div 0', ok: ['#first', '@n', '. > 5'] }
    await load('<r><i s="007" n="10.5"/><i s="" n="-2"/><i s="=1+1"/></r>', ['r/i', item])
    expect(await typesOf('i')).toEqual(
      either(['INTEGER', 'TEXT', 'REAL', 'REAL', 'BOOLEAN'], ['BIGINT', 'VARCHAR', 'DOUBLE', 'DOUBLE', 'BOOLEAN']),
    )
    expect((await query('SELECT s FROM i ORDER BY i_position')).flat()).toEqual(['007', '', '=1+1'])
    const conditions = [
      'ok AND n = 10.5 AND d > 1e308',
      'NOT ok AND d < -1e308',
      'coalesce(n, d) IS NULL AND ok IS NULL',
    ]
    for (const [at, condition] of conditions.entries())
      expect(await query(`SELECT i_position FROM i WHERE ${condition}`)).toEqual([[`${at + 1}`]])
  })

  test('declared types, with empty cells and in any time zone', async () => {
    const { write, folder, query, typesOf } = database()
    const item = {
      n: 'xs:integer(@n)',
      d: 'xs:decimal(@d)',
      long: 'xs:decimal(@long)',
      ok: 'xs:boolean(@ok)',
      day: 'xs:date(@t)',
      t: 'xs:dateTime(@t)',
    }
    const long = `-${'9'.repeat(39)}.5`
    const times = ['2024-05-01T23:30:00.25-02:00', '2024-05-01T10:00:00', '2024-05-01', '2024-05-01+02:00']
    const first = `<i n="-9007199254740991" d="-.50" long="${long}" ok="0"/>`
    await write(`<r>${first}${times.map((t) => `<i t="${t}"/>`).join('')}</r>`, ['r/i', item])
    await query(either('', "SET TimeZone = 'Asia/Tokyo';\n") + readFileSync(join(folder, 'load.sql'), 'utf8'))
    expect((await typesOf('i')).slice(1)).toEqual(
      either(
        ['INTEGER', 'REAL', 'TEXT', 'BOOLEAN', 'TEXT', 'TEXT'],
        ['BIGINT', 'DECIMAL(38,2)', 'VARCHAR', 'BOOLEAN', 'DATE', 'TIMESTAMP WITH TIME ZONE'],
      ),
    )
    const utc = ['2024-05-02 01:30:00.25', '2024-05-01 10:00:00', '2024-05-01 00:00:00', '2024-04-30 22:00:00']
    expect(
      await query(`SELECT n, d, long, ok, day, ${either('t', "t AT TIME ZONE 'UTC'")} FROM i ORDER BY i_position`),
    ).toEqual([
      ['-9007199254740991', either('-0.5', '-0.50'), long, either('0', 'false'), null, null],
      ...either(times, utc).map((time) => [null, null, null, null, '2024-05-01', time]),
    ])
  })

  test('what --typed leaves as text stays text', async () => {
    const { load, typesOf } = database()
    await load('<r><i zip="10115" n="7"/><i zip="80331" n="12"/></r>', 'r/i', '--typed')
    expect((await typesOf('i')).slice(1)).toEqual(either(['TEXT', 'INTEGER'], ['VARCHAR', 'BIGINT']))
  })

  test('--each changes no value, however late an odd one comes', async () => {
    const { load, query } = database()
    const last = { a: '5.49', b: 'NO', c: '9223372036854775807', d: '-0', e: '1e3', f: '0.1234567890123456789' }
    const attributes = Object.entries(last).map(([key, value]) => `${key}="${value}"`)
    const usual = '<i a="5" b="1" c="9" d="1" e="1" f="0"/>'.repeat(30_000)
    await load(`<r>${usual}<i ${attributes.join(' ')}/><i/></r>`, 'r/i')
    expect(await query('SELECT a, b, c, d, e, f FROM i WHERE i_position > 30000 ORDER BY i_position')).toEqual([
      Object.values(last),
      [null, '', null, '', '', either('', null)],
    ])
  })

  test('keys stay apart, and hold', async () => {
    const { load, query, typesOf } = database()
    const input = '<r><i k="12345678901234567890"/><i k="12345678901234567891"/><i k="7"><l/><l/></i></r>'
    await load(input, 'r/i', '--key', 'k')
    expect((await typesOf('i_l'))[0]).toBe(either('TEXT', 'VARCHAR'))
    expect(await query('SELECT count(DISTINCT k), count(i_k) FROM i LEFT JOIN i_l ON k = i_k')).toEqual([['3', '2']])
    await expect(query("INSERT INTO i VALUES ('7')")).rejects.toThrow(/unique|primary key/i)
    await expect(query("INSERT INTO i_l VALUES ('8', 1, '')")).rejects.toThrow(/foreign key/i)
  })

  test('with a repeated key, every row is loaded', async () => {
    const { load, query } = database()
    await load('<r><i k="1"><l/><l/></i><i k="1"><l/></i></r>', 'r/i', '--key', 'k')
    expect(await query('SELECT count(*), (SELECT count(*) FROM i) FROM i_l')).toEqual([['3', '2']])
  })

  test("a split leaves a child's own column alone", async () => {
    const { load, query } = database()
    const values = ['open', 'Open', '', "a/b '*[1]", 'é']
    const input = `<r>${values.map((value) => `<i status="${value}"><l status="own"/></i>`).join('')}<i status="x"/></r>`
    await load(input, ['r/i', { status: '@status', l: ['l', { status: '@status' }] }], '--split-by', 'status')
    expect(await query('SELECT i.status, i_l.status FROM i JOIN i_l USING (i_position) ORDER BY i_position')).toEqual(
      values.map((value) => [value, 'own']),
    )
  })

  test.each(['|echo', '-x', '~', `a"b'c`, 'a b;\n.quit\n', 'a[1]{x,y}*?', 'é\\n$1', 'xmlsift_cells', 'temp.x'])(
    'the name %j is only a name',
    async (odd) => {
      const { load, query } = database()
      const item = { [odd]: '@k', rowid: '2 + 3', c1: '@v', C1: '"upper"', l: ['.', '@v'] }
      await load('<r><i k="a" v="b"/></r>', ['r/i', item], `--name=${odd}`, `--key=${odd}`, `--split-by=${odd}`)
      const [top, child] = [odd, `${odd}_l`].map(quoted)
      const sql = `SELECT t.${top}, c1, C1_2, value FROM ${top} t JOIN ${child} ON t.${top} = ${quoted(`${odd}_${odd}`)}`
      expect(await query(sql)).toEqual([['a', 'b', 'upper', 'b']])
    },
  )

  test('a name that is a pattern reads no other file', async () => {
    const { load, query } = database()
    await load('<r><i/></r>', ['r/i', { '[a]': ['.', '"one"'], a: ['.', '"other"'] }])
    expect(await query('SELECT value FROM "i_[a]"')).toEqual([['one']])
  })

  test('any text arrives as it was, also in a table of one column', async () => {
    const { load, query } = database()
    const values = [
      '\uFEFFa',
      'a\n"b",\n',
      '\r',
      'a\r\n\nb',
      ' ',
      ' "',
      '\\.',
      '#',
      'NULL',
      '@x',
      'é"\n'.repeat(999_999),
    ]
    const input = `<r>${values.map((value) => `<i>${value.replaceAll('\r', '&#13;')}</i>`).join('')}</r>`
    await load(input, ['r/i'], '--key', 'value', '--whitespace', 'preserve')
    // As bytes, since the clients drop a first U+FEFF, or spell a control character, on the way out.
    const stored = (await query('SELECT hex(value) FROM i')).map(([hex]) => Buffer.from(hex, 'hex').toString())
    expect(stored.sort()).toEqual(values.sort())
    await load('<r><i/><i/></r>', ['r/i'])
    expect(await query('SELECT value FROM i')).toEqual([[''], ['']])
  })

  test('no records leave the tables empty', async () => {
    const { load, query } = database()
    const template = ['r/i', { k: '@k', l: ['l'] }]
    await load('<r><i k="a"><l/></i></r>', template)
    await load('<r/>', template, '--split-by', 'k')
    expect(await query('SELECT k FROM i UNION ALL SELECT value FROM i_l')).toEqual([])
  })

  test("an earlier input's list is never joined to the new rows", async () => {
    const { load, runScript, query } = database()
    await load('<r><i k="old"><l p="1"/><l p="2"/></i></r>', 'r/i')
    await expect(load('<r><i k="new"><l p="50"/></i></r>', 'r/i')).rejects.toThrow(
      either("drop the tables of an earlier input's lists first", 'i_l'),
    )
    expect(await query('SELECT k, sum(p) FROM i JOIN i_l USING (i_position) GROUP BY k')).toEqual([['old', '3']])
    await query('DROP TABLE i_l')
    if (name === 'sqlite') await query('CREATE TABLE i_notes (i_position INTEGER PRIMARY KEY REFERENCES i, note)')
    await runScript()
    expect(await query('SELECT k, l_p FROM i')).toEqual([['new', '50']])
  })

  test.each([
    ['is missing', (file) => rmSync(file)],
    ['lacks a row', (file) => writeFileSync(file, 'i_position,l_position,value\n')],
    ['is cut in a row', (file) => writeFileSync(file, 'i_position,l_position,value\n1,1')],
  ])('the old tables stay if the last file %s', async (_, damage) => {
    const { folder, load, write, runScript, query } = database()
    const template = ['r/i', { k: '@k', l: ['l'] }]
    await load('<r><i k="old"><l>old</l></i></r>', template)
    await write('<r><i k="new"><l>new</l></i></r>', template)
    damage(join(folder, 'i_l.csv'))
    await expect(runScript()).rejects.toThrow(/i_l\.csv|the rows that were written/)
    expect(await query('SELECT k, value FROM i, i_l')).toEqual([['old', 'old']])
  })
})

function orders() {
  const cwd = inject('app')
  copyFileSync(join(root, 'examples/orders/orders.xml'), join(cwd, 'orders.xml'))
  return cwd
}

test("the manual's commands load SQLite", async () => {
  const [, commands, output] = /```sh\n([^`]*--sql sqlite[^`]*)```\s*```text\n([^`]*)```/.exec(page)
  expect(await outputOf('sh', ['-ec', commands], { cwd: orders() })).toBe(output)
})

test("the manual's commands make Parquet with DuckDB", async () => {
  const cwd = orders()
  await outputOf('sh', ['-ec', /^npx xmlsift tables .*--sql duckdb.*/m.exec(page)[0]], { cwd })
  const query = (sql) => clients.duckdb(join(cwd, 'shop.duckdb'), join(cwd, 'shop'), sql)
  await query(readFileSync(join(cwd, 'shop/load.sql'), 'utf8'))
  const file = join(cwd, 'lines.parquet')
  await query(/"(COPY .*)"/.exec(page)[1].replace('lines.parquet', file))
  expect(await query(`SELECT sum(price) FROM '${file}'`)).toEqual([['39.00']])
})
