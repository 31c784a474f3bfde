import { spawn } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import pg from 'pg'
import { beforeEach, expect, inject, test, vi } from 'vitest'
import { outputOf, run } from '../support/helpers.js'
import { CLI, workspace } from '../support/workspace.js'
import { usePostgres } from './support/database.js'

const { load } = createRequire(import.meta.url)('xmlsift/postgres')

const database = usePostgres()
const { connect, rowsOf } = database
let [server, client] = []
beforeEach(() => {
  ;({ server, client } = database)
})

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')
const order = (id, ...skus) =>
  `<o id="${id}" to="${skus}">${skus.map((sku) => `<l sku="${sku}"><t>${sku}!</t></l>`).join('')}</o>`
const template = ['r/o', { id: '@id', to: '@to', gone: 'boolean(@gone)', l: ['l', { sku: '@sku', t: ['t'] }] }]
const loadOrders = (xml, options, by = client) => load(by, `<r>${xml}</r>`, template, { key: 'id', ...options })
const everything = async (by) => [
  await rowsOf('SELECT id, "to" FROM o ORDER BY 1', by),
  await rowsOf('SELECT o_id, l_position::int, sku FROM o_l ORDER BY 1, 2', by),
  (await rowsOf('SELECT value FROM o_l_t ORDER BY 1', by)).flat(),
]
const many = repeat(40_000, (id) => order(id, 'cup', 'pot'))

/** A source that gives many records, and the rest only when told. */
function pausing() {
  const source = (async function* () {
    yield `<r>${many}`
    await new Promise((resolve) => Object.assign(source, { go: resolve }))
    yield '</r>'
  })()
  return source
}

test('append makes tables with keys, and refuses a key that is there', async () => {
  expect(await loadOrders(order('A', 'cup', 'pot'))).toEqual({ o: 1, o_l: 2, o_l_t: 2 })
  await loadOrders(order('B', 'jug'))
  const before = await everything()
  expect(before).toEqual([
    [
      ['A', 'cup,pot'],
      ['B', 'jug'],
    ],
    [
      ['A', 1, 'cup'],
      ['A', 2, 'pot'],
      ['B', 1, 'jug'],
    ],
    ['cup!', 'jug!', 'pot!'],
  ])
  await expect(loadOrders(order('C') + order('A') + many)).rejects.toThrow(/record \[1], table "o": .*\(id\)=\(A\)/)
  await expect(loadOrders(order('D') + order('D'), { name: 'fresh' })).rejects.toThrow('(id)=(D)')
  await expect(loadOrders(order('C') + order(''))).rejects.toMatchObject({ code: 'VALUE_REQUIRED', path: '[1].id' })
  expect([await everything(), await rowsOf("SELECT to_regclass('fresh')")]).toEqual([before, [[null]]])
  await client.query("DELETE FROM o WHERE id = 'A'")
  expect(await everything()).toEqual([[['B', 'jug']], [['B', 1, 'jug']], ['jug!']])
})

test("merge replaces and deletes records, and leaves other parents' children alone", async () => {
  await loadOrders(order('A', 'cup', 'pot') + order('B', 'jug') + order('C', 'pan'), { mode: 'merge' })
  await client.query("CREATE TABLE notes (id text REFERENCES o ON DELETE CASCADE); INSERT INTO notes VALUES ('A')")
  const gone = (id) => `<o id="${id}" gone=""><l sku="never"/></o>`
  const changes = [
    order('A', 'old', 'older'),
    gone('C'),
    order('A', 'new'),
    gone('D'),
    order('D', 'lid'),
    order('E', 'x'),
    gone('E'),
  ]
  expect(await loadOrders(changes.join(''), { mode: 'merge', deleteWhen: 'gone' })).toEqual({ o: 2, o_l: 2, o_l_t: 2 })
  expect(await everything()).toEqual([
    [
      ['A', 'new'],
      ['B', 'jug'],
      ['D', 'lid'],
    ],
    [
      ['A', 1, 'new'],
      ['B', 1, 'jug'],
      ['D', 1, 'lid'],
    ],
    ['jug!', 'lid!', 'new!'],
  ])
  expect(await rowsOf('SELECT * FROM notes')).toEqual([['A']])
})

test('existing tables keep their types, and empty text is NULL where they are not text', async () => {
  await client.query('CREATE TABLE p (id int PRIMARY KEY, day date, price numeric(9, 2), note text, own int DEFAULT 7)')
  const columns = { id: '@id', day: '@day', price: '@price', note: '@note' }
  const add = (xml, options, more) => load(client, `<r>${xml}</r>`, ['r/p', { ...columns, ...more }], options)
  await add('<p id="1" day="2024-05-01" price="0.10"/><p id="2"/><p id="4"/>')
  const merging = { key: ['id'], mode: 'merge', deleteWhen: 'gone' }
  const changes = '<p id="3" note="a"/><p id="03" note="b"><t>x</t></p><p id="4" day="none" gone=""/>'
  await add(changes, merging, { gone: 'boolean(@gone)', t: ['t'] })
  expect(await rowsOf('SELECT id, day::text, price, note, own FROM p ORDER BY 1')).toEqual([
    [1, '2024-05-01', '0.10', '', 7],
    [2, null, null, '', 7],
    [3, null, null, 'b', 7],
  ])
  expect(await rowsOf('SELECT p_id, value FROM p_t')).toEqual([[3, 'x']])
  await expect(add('<p id="8"/><p id="9" day="soon"/>')).rejects.toThrow(
    /record \[1], table "p", column "day": .*"soon"/,
  )
  await expect(add('', {}, { extra: '.' })).rejects.toThrow('has no column "extra"')
  await client.query('ALTER TABLE p DROP CONSTRAINT p_pkey CASCADE')
  await expect(add('<p id="2"/>', { key: 'id' })).rejects.toThrow('("id")=(2) is there already')
})

test('names and values stay text', async () => {
  const values = ['\\.', '\\N', 'a\n\\.\nb', '\r\n\t', '', "'); DROP TABLE x; --", '"é📦"', '=1']
  const xml = `<r>${values.map((value) => `<i>${value.replace('\r', '&#13;')}</i>`).join('')}</r>`
  const [name, schema] = ['a"; DROP TABLE x; --', "my 'own'"]
  const options = { name, schema, whitespace: 'preserve' }
  await load(client, xml, ['r/i', { 'v"$1': '.', n: 'number(.)' }], options)
  const table = `${pg.escapeIdentifier(schema)}.${pg.escapeIdentifier(name)}`
  expect(await rowsOf(`SELECT "v""$1", n FROM ${table} whole ORDER BY whole`)).toEqual(
    values.map((value) => [value, null]),
  )
  await expect(load(client, xml, ['r/i', { 'v"$1': '.' }], options)).rejects.toThrow('give a key')
  await expect(load(client, xml, ['r/i', '.'], { name: 'é'.repeat(32) })).rejects.toThrow('64 bytes')
})

test('after broken XML, a lost connection, an abort or a killed process, the database is as it was', async () => {
  await loadOrders(order('A', 'cup'))
  const before = await everything()
  const options = { key: 'id', mode: 'replace' }
  await expect(loadOrders(`${many}<o>`, options)).rejects.toMatchObject({ name: 'XmlError' })

  const [other, dropped] = [await connect(), pausing()]
  const outcome = load(other, dropped, template, options).catch((error) => error)
  await vi.waitUntil(() => dropped.go, 60_000)
  await client.query('SELECT pg_terminate_backend($1)', [other.processID])
  expect((await outcome).message).toMatch(/terminat/i)

  await expect(
    load(client, pausing(), template, { ...options, signal: AbortSignal.timeout(500) }),
  ).rejects.toMatchObject({ name: 'TimeoutError' })

  const child = spawn(process.execPath, [
    CLI,
    'load',
    JSON.stringify(template),
    '--key',
    'id',
    '--mode',
    'replace',
    '--db',
    server.url,
  ])
  child.stdin.on('error', () => {}).write(`<r>${many}`)
  const copying = `SELECT FROM pg_stat_activity WHERE query LIKE 'COPY%' AND xact_start IS NOT NULL`
  await vi.waitUntil(async () => (await rowsOf(copying)).length > 0, 60_000)
  child.kill('SIGKILL')
  // This waits for the lock of the killed one.
  await loadOrders('')
  expect(await everything()).toEqual(before)
})

test('a reader during replace sees the old rows, and then the new', async () => {
  await loadOrders(order('A', 'cup'))
  const [before, reader, source] = [await everything(), await connect(), pausing()]
  await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1')
  const loading = load(await connect(), source, template, { key: 'id', mode: 'replace' })
  await vi.waitUntil(() => source.go, 60_000)
  expect(await everything()).toEqual(before)
  source.go()
  expect(await loading).toEqual({ o: 40_000, o_l: 80_000, o_l_t: 80_000 })
  expect([await everything(reader), await rowsOf('SELECT count(*)::int FROM o')]).toEqual([before, [[40_000]]])
})

test.each([
  ['append', 2],
  ['merge', 2],
  ['replace', 1],
])('two loads at once take turns: %s', async (mode, count) => {
  const clients = [client, await connect()]
  await Promise.all(
    clients.map((by, side) =>
      loadOrders(
        repeat(3000, (id) => order(`${side}-${id}`, 'x')),
        { mode },
        by,
      ),
    ),
  )
  expect(await rowsOf('SELECT count(*)::int FROM o_l_t')).toEqual([[3000 * count]])
})

test("inside the caller's transaction, it commits nothing and undoes only its own", async () => {
  await client.query('BEGIN')
  await loadOrders(order('A'))
  await expect(loadOrders(order('A'))).rejects.toThrow('(id)=(A)')
  expect(await rowsOf('SELECT id FROM o')).toEqual([['A']])
  await client.query('ROLLBACK')
  expect(await rowsOf("SELECT to_regclass('o')")).toEqual([[null]])
  await expect(load(new pg.Pool({ connectionString: server.url }), '<r/>', template)).rejects.toThrow('not a pool')
})

test('the command loads several files or none, and never shows a password', async () => {
  const { cwd } = workspace({
    'a.xml': `<r>${order('A', 'cup')}</r>`,
    'b.gz': gzipSync(`<r>${order('B')}</r>`),
    'bad.xml': '<r>',
  })
  const command = (...args) => run(process.execPath, [CLI, 'load', ...args], { cwd, env: server.env })
  expect(await command('--each', 'r/o', 'a.xml', 'bad.xml')).toMatchObject({ status: 1, stdout: '' })
  expect(await command('["r/o", "@Id"]', 'a.xml', '--fail-on-warning')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('did you mean'),
  })
  expect(await rowsOf("SELECT to_regclass('o')")).toEqual([[null]])
  expect(await command('--each', 'r/o', 'a.xml', 'b.gz')).toEqual({ status: 0, stdout: 'o: 2 rows\n', stderr: '' })
  expect(await rowsOf('SELECT o_position::int, id, l_t FROM o')).toEqual([
    [1, 'A', 'cup!'],
    [2, 'B', ''],
  ])

  const as = (password) => server.url.replace('test@', `nobody:${password}@`)
  for (const args of [
    ['--db', as('s3cret')],
    ['--db', as('1/s3cret')],
    ['--db', as('s3cret#')],
    ['--db', 'password=s3cret'],
    [as('s3cret')],
  ]) {
    const { status, stderr } = await command('["r/o"]', 'a.xml', ...args)
    expect([status > 0, stderr]).toEqual([true, expect.not.stringContaining('s3cret')])
  }
})

test('without its peers, the command says what to install', async () =>
  expect(
    await run('npx', ['--no', 'xmlsift', 'load', '["r/o"]', '--db', server.url], { cwd: inject('app') }),
  ).toMatchObject({ status: 1, stderr: expect.stringContaining('npm install pg pg-copy-streams') }))

test('CSV loads whole through COPY', async () => {
  const options = { cwd: inject('app'), env: server.env }
  const notes = ['plain', 'a, "quoted" one', 'two\nlines\r\n', '', '\\.', 'é📦\\N', '=1+1']
  const rows = Array.from({ length: 20_000 }, (_, id) => ({
    id,
    note: notes[id % notes.length] || null,
    price: id % 3 ? id / 4 : null,
  }))
  const element = ({ id, note, price }) =>
    `<product id="${id}"><note>${note?.replace('\r', '&#13;') ?? ''}</note><price>${price ?? ''}</price></product>`
  writeFileSync(join(options.cwd, 'export.xml'), `<export>${rows.map(element).join('\n')}</export>`)

  const copy = (template, table) => {
    const pipeline = `npx --no xmlsift records '${JSON.stringify(['//product', template])}' export.xml --format csv --no-escape-formulas |
      psql -c 'COPY ${table} FROM STDIN (FORMAT csv, HEADER)'`
    return outputOf('bash', ['-o', 'pipefail', '-c', pipeline], options)
  }
  const query = (sql) => outputOf('psql', ['-At', '-c', sql], options)
  await query('CREATE TABLE products (id int, note text, price numeric); CREATE TABLE notes (note text)')
  expect(await copy({ id: '@id', note: 'note', price: 'number(price)' }, 'products')).toBe('COPY 20000\n')
  expect(JSON.parse(await query('SELECT json_agg(products ORDER BY id) FROM products'))).toEqual(rows)
  expect(await copy('note', 'notes')).toBe('COPY 20000\n')
})
