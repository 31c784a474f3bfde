// One large file into CSV, whole process against whole process.
import assert from 'node:assert/strict'
import { execFileSync, spawnSync } from 'node:child_process'
import { appendFileSync, closeSync, openSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { products } from './documents.mjs'
import { size, time, times } from './format.mjs'
import { compare } from './measure.mjs'

const local = (path) => fileURLToPath(new URL(path, import.meta.url))

export const NARROW = { sku: 'sku', name: 'name', price: 'price' }
const WIDE = {
  ...NARROW,
  kind: '@kind',
  stock: 'stock',
  text: 'description',
  maker: 'maker/title',
  country: 'maker/country',
  again: 'sku',
}

export function writeCatalog(folder) {
  const file = join(folder, 'big-catalog.xml')
  const block = products(20_000)
  writeFileSync(file, '<catalog>\n')
  for (let count = 0; count < 50; count++) appendFileSync(file, block)
  appendFileSync(file, '</catalog>\n')
  return file
}

/** Runs a program with its output going to a file, and returns how long that took. */
export function timeOf([program, args, env], output) {
  const descriptor = openSync(output, 'w')
  const start = performance.now()
  execFileSync(program, args, { stdio: ['ignore', descriptor, 'inherit'], env: { ...process.env, ...env } })
  closeSync(descriptor)
  return performance.now() - start
}

export const command = (args, env) => [process.execPath, [local('../dist/node/cli.js'), ...args], env]

export async function bigFile(folder) {
  const [file, output, native] = [writeCatalog(folder), join(folder, 'out.csv'), join(folder, 'native-pugixml')]
  if (spawnSync('g++', ['-O3', local('native-pugixml.cpp'), '-lpugixml', '-o', native]).status !== 0)
    throw new Error("the native peer needs g++ and pugixml: Debian's g++ and libpugixml-dev")
  const scan = command(['records', '["none"]', file, '--quiet'], { XMLSIFT_THREADS: '0' })
  const rows = []
  for (const columns of [NARROW, WIDE]) {
    const args = ['records', JSON.stringify(['catalog/product', columns]), file, '--format', 'csv']
    const sides = [
      command(args),
      [native, [file, ...Object.entries(columns).map((pair) => pair.join('='))]],
      command(args, { XMLSIFT_THREADS: '0' }),
    ]
    const [ours, ...others] = sides.map((side) => timeOf(side, output) && readFileSync(output))
    assert.ok(
      others.every((other) => other.equals(ours)),
      'the CSV files differ',
    )
    const { ms, ratios } = await compare([...sides, scan], (side) => timeOf(side, output), 5)
    rows.push([
      `${Object.keys(columns).length} columns of ${size(statSync(file).size)}`,
      time(ms),
      ...ratios.map(times),
    ])
  }
  return [['CSV', 'xmlsift', 'Native pugixml', 'Our one thread', 'Its bare scan'], ...rows]
}

/** What looking for mistakes, and into a file, costs. */
export async function exploring(folder) {
  const [file, output] = [writeCatalog(folder), join(folder, 'out')]
  const alone = { XMLSIFT_THREADS: '0' }
  const records = ['records', JSON.stringify(['catalog/product', { ...NARROW, price: 'number(price)' }]), file]
  const rows = []
  for (const [name, peer, ...sides] of [
    ['`records` with its warnings', '`--quiet`', command(records), command([...records, '--quiet'])],
    ['The same on one thread', '`--quiet`', command(records, alone), command([...records, '--quiet'], alone)],
    ['`paths`', 'the bare scan', command(['paths', file]), command(['records', '["none"]', file, '--quiet'], alone)],
  ]) {
    const { ms, ratios } = await compare(sides, (side) => timeOf(side, output), 9)
    rows.push([name, time(ms), `${peer} ${ratios[0].toFixed(2)}x`])
  }
  return [['Command on that file', 'xmlsift', 'Others take'], ...rows]
}
