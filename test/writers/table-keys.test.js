import { existsSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readSettings } from '../../src/options/settings.js'
import { compileForRecords } from '../../src/template/compile.js'
import { CsvCells, readCsvSettings } from '../../src/writers/csv.js'
import { findRepeatedKey } from '../../src/writers/folder/repeated-key.js'
import { tablesFor } from '../../src/writers/tables/schema.js'
import { workspace } from '../support/workspace.js'

function namesFor(item, options) {
  const tables = tablesFor(compileForRecords(['r', item], readSettings(undefined)), {
    key: [],
    isInferred: true,
    ...options,
  })
  return tables.map(({ name, columns }) => `${name}: ${columns.map((column) => column.name).join(' ')}`)
}

test('names that would clash get a number that no other has', () => {
  expect(namesFor({ r_position: '.', a_b: '.', a: { b: '.' }, a_b_2: '.' })).toEqual([
    'r: r_position r_position_2 a_b a_b_3 a_b_2',
  ])
  expect(namesFor({ a_b: ['x'], a: ['y', { b: ['z', { a: ['a'] }] }] })).toEqual([
    'r: r_position',
    'r_a_b: r_position a_b_position value',
    'r_a: r_position a_position',
    'r_a_b_2: r_position a_position b_position',
    'r_a_b_2_a: r_position a_position b_position a_position_2 value',
  ])
  expect(namesFor({ id: '.', l: ['l', { r_id: '.' }] }, { key: ['id'] })[1]).toBe('r_l: r_id l_position r_id_2')
})

test.each([
  [undefined, 'n N', 'r_A'],
  ['tables', 'n N', 'r_A_2'],
  ['tables and columns', 'n N_2', 'r_A_2'],
])('letter case is folded for %s', (foldsCase, columns, table) =>
  expect(namesFor({ n: '.', N: '.', a: ['a'], A: ['A'] }, { foldsCase })).toEqual([
    `r: r_position ${columns}`,
    'r_a: r_position a_position value',
    `${table}: r_position A_position value`,
  ]),
)

test('the repeated key is the one that a set finds, however often hashes collide', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a,"\né§©'), maxLength: 2 })
  const style = fc.record({ delimiter: fc.constantFrom(',', '§', 'a'), quote: fc.constantFrom('needed', 'strings') })
  const rows = fc.array(fc.tuple(cell, cell, cell), { maxLength: 30, size: 'max' })
  const key = fc.shuffledSubarray([0, 1, 2], { minLength: 1 })
  fc.assert(
    fc.property(rows, key, style, fc.constantFrom(1, 53), (rows, key, style, hashBits) => {
      const cells = new CsvCells(readCsvSettings(style))
      const lines = rows.map((row) => `${row.map((each) => cells.cell(each)).join(style.delimiter)}\n`)
      const blocks = () => [lines.slice(0, 3), [], lines.slice(3)].map((some) => Buffer.from(some.join('')))
      const seen = new Set()
      const keys = rows.map((row) => key.map((at) => row[at]))
      expect(findRepeatedKey({ count: rows.length, delimiter: style.delimiter, key, blocks }, hashBits)).toEqual(
        keys.find((each) => seen.size === seen.add(JSON.stringify(each)).size),
      )
    }),
  )
})

const inputs = { 'a.xml': '<r><i k="K7" g="x"/><i k="K8" g="x"/></r>', 'b.xml': '<r><i k="K7" g="y"><l/></i></r>' }

async function tables(more, ...flags) {
  const { xmlsift, read, cwd } = workspace(inputs)
  const template = JSON.stringify(['r/i', { k: '@k', g: '@g', ...more }])
  const { status, stderr } = await xmlsift(['tables', template, 'a.xml', 'b.xml', '-o', 'out', '--key', 'k', ...flags])
  const manifest = existsSync(join(cwd, 'out')) ? read('out/datapackage.json').toString() : undefined
  return { status, stderr, hasKeys: manifest && /primaryKey|foreignKeys/.test(manifest) }
}

test('a repeated key is a warning, and no key is declared', async () => {
  const warned = { status: 0, stderr: expect.stringMatching(/^warning: .*k = "K7"/), hasKeys: false }
  expect(await tables({})).toEqual(warned)
  expect(await tables({ l: ['l'] })).toEqual(warned)
  expect(await tables({}, '--split-by', 'g')).toEqual(warned)
  expect(await tables({}, '--quiet')).toEqual({ ...warned, stderr: '' })
  expect(await tables({}, '--fail-on-warning')).toEqual({ ...warned, status: 1, hasKeys: undefined })
  expect(await tables({}, '--key', 'g')).toEqual({ status: 0, stderr: '', hasKeys: true })
})
