// `xmlsift load` against psql's COPY of the finished CSV into the same table, and `tables` against one CSV file.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startPostgres } from '../test/e2e/support/postgres.js'
import { command, timeOf } from './big-file.mjs'
import { time } from './format.mjs'
import { compare } from './measure.mjs'

const template = JSON.stringify(['catalog/product', { sku: 'sku', name: 'name', price: 'number(price)' }])

function writeFlat(folder) {
  const file = join(folder, 'flat.xml')
  const product = (id) =>
    `  <product><sku>p${id}</sku><name>Product number ${id}</name><price>${id % 1000}.5</price></product>\n`
  writeFileSync(file, `<catalog>\n${Array.from({ length: 1e6 }, (_, id) => product(id)).join('')}</catalog>\n`)
  return file
}

export async function database(folder) {
  const [file, csv, output] = [writeFlat(folder), join(folder, 'product.csv'), join(folder, 'out')]
  const toCsv = command(['records', template, file, '--format', 'csv'])
  timeOf(toCsv, csv)
  const { env, stop } = await startPostgres()
  const psql = (sql) => execFileSync('psql', ['-qAtc', sql], { env: { ...process.env, ...env }, encoding: 'utf8' })
  const sides = [
    command(['load', template, file], env),
    ['psql', ['-c', `\\copy product (sku, name, price) FROM '${csv}' CSV HEADER`], env],
  ]
  const rows = []
  try {
    for (const [name, key] of [
      ['with a primary key', 'product_position bigserial PRIMARY KEY,'],
      ['with no index', ''],
    ]) {
      function fill(side) {
        psql(
          `SET client_min_messages = warning; DROP TABLE IF EXISTS product; CREATE TABLE product (${key} sku text, name text, price float8); CHECKPOINT`,
        )
        return timeOf(side, output)
      }
      const [ours, theirs] = sides.map((side) => fill(side) && psql('SELECT sum(hashtext(product::text)) FROM product'))
      assert.equal(ours, theirs)
      const { ms, ratios } = await compare(sides, fill, 5)
      rows.push([`\`load\` into a table ${name}`, time(ms), `psql's COPY of the finished CSV ${ratios[0].toFixed(2)}x`])
    }
  } finally {
    stop()
  }
  const tables = command(['tables', template, file, '-o', join(folder, 'tables')])
  const { ms, ratios } = await compare([tables, toCsv], (side) => timeOf(side, output), 5)
  rows.push(['`tables`', time(ms), `our \`records --format csv\` ${ratios[0].toFixed(2)}x`])
  return [['A million records', 'xmlsift', 'Others take'], ...rows]
}
