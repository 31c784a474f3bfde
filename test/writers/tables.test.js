import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ColumnRule, CsvFlag } from '../../src/base/abi.js'
import { readSettings } from '../../src/options/settings.js'
import { textCell, typedCell } from '../../src/postgres/copy.js'
import { onlyInput } from '../../src/sources/inputs.js'
import { OpenSource } from '../../src/sources/source.js'
import { compileForRecords } from '../../src/template/compile.js'
import { CsvCells, csvFlagsOf, readCsvSettings } from '../../src/writers/csv.js'
import { RowBuffer } from '../../src/writers/tables/row-buffer.js'
import { tablesFor } from '../../src/writers/tables/schema.js'
import { RowWriter } from '../../src/writers/tables/table-rows.js'
import { writeTables } from '../../src/writers/write.js'

const nested = compileForRecords(['r', { a: '.', b: ['b'] }], readSettings(undefined))
const tables = tablesFor(nested, { key: [] })

test('rows that are copied as bytes equal cells that are joined as text', () => {
  const text = fc.string({ unit: fc.constantFrom(...'aab1 _.,;"\\\n\t=-é📦'), maxLength: 6 })
  const value = fc.oneof(text, text, fc.integer(), fc.nat(1100), fc.double({ noNaN: true }), fc.boolean())
  const record = fc.record({ a: value, b: fc.array(value, { maxLength: 3 }) })
  fc.assert(
    fc.property(fc.array(record), fc.constantFrom(...',;\t.1a→'), (records, delimiter) => {
      const cells = new CsvCells(readCsvSettings({ delimiter }))
      const writer = new RowWriter(nested, tables, {
        delimiter,
        keepsPlainText: true,
        cellFor: () => (each) => cells.cell(each),
      })
      const buffers = tables.map(() => new RowBuffer())
      const row = (...values) => `${values.map((each) => cells.cell(each)).join(delimiter)}\n`
      const expected = ['', '']
      for (const [index, { a, b }] of records.entries()) {
        writer.write({ a, b }, index, buffers)
        expected[0] += row(index + 1, a)
        for (const [at, each] of b.entries()) expected[1] += row(index + 1, at + 1, each)
      }
      expect(buffers.map((buffer) => Buffer.from(buffer.take()).toString())).toEqual(expected)
    }),
  )
})

test('the engine writes the rows of one table as JavaScript does', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 .,"\\=-é📦', '&#10;', '&#9;', '&#13;'), maxLength: 4 })
  const xml = fc
    .array(fc.tuple(text, text))
    .map((all) => `<r>${all.map(([a, b]) => `<i a='${a}'>${b}</i>`).join('')}</r>`)
  const value = fc.constantFrom(
    '@a',
    '.',
    'number(@a)',
    '@a = 1',
    '@a * 9007199254740992',
    '#',
    [],
    ['#first', 'text()'],
    ['#field', '.', { default: 0 }],
  )
  const item = fc.record({ k: value, o: fc.record({ v: value }) }, { requiredKeys: ['k'] })
  const csv = fc.record({ quote: fc.constantFrom('needed', 'strings'), delimiter: fc.constantFrom(',', '.', '→') })
  let byEngine = 0

  async function rowsOf(input, shape, key, options, usesEngine) {
    const settings = readSettings(undefined)
    const template = compileForRecords(['r/i', shape], settings)
    const flat = tablesFor(template, { key })
    const cells = options && new CsvCells(readCsvSettings(options))
    const takesEmptyAsNull = ({ name }) => name === 'o_v'
    const [delimiter, flags] = options
      ? [options.delimiter, csvFlagsOf(readCsvSettings(options))]
      : ['\t', CsvFlag.isForCopy]
    const cellFor = (_, column) =>
      cells ? (each) => cells.cell(each) : takesEmptyAsNull(column) ? typedCell : textCell
    const writer = new RowWriter(template, flat, {
      flags: usesEngine ? flags : undefined,
      ruleFor: (_, column) => (takesEmptyAsNull(column) ? ColumnRule.null : ColumnRule.plain),
      delimiter,
      keepsPlainText: usesEngine && options?.quote !== 'strings',
      cellFor,
    })
    const [buffer, invalid] = [new RowBuffer(), []]
    await writeTables(
      { inputs: onlyInput(new OpenSource(input)), template, settings, onInvalid: ({ path }) => invalid.push(path) },
      {
        program: writer.program,
        addWritten(batch) {
          writer.addWritten(batch, buffer)
          byEngine += batch.written
          if (cells) cells.guarded += batch.guarded
        },
        add: (record, index) => writer.write(record, index, [buffer]),
        drain() {},
      },
    )
    return [Buffer.from(buffer.take()).toString(), invalid, cells?.guarded]
  }

  await fc.assert(
    fc.asyncProperty(xml, item, fc.constantFrom([], ['k']), fc.option(csv, { freq: 2 }), async (...job) => {
      expect(await rowsOf(...job, true)).toEqual(await rowsOf(...job, false))
    }),
  )
  expect(byEngine).toBeGreaterThan(300)
})
