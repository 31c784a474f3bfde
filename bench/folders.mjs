// Many files into CSV, whole process against whole process, and what of that only the calling thread can do.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { command, NARROW, timeOf, writeCatalog } from './big-file.mjs'
import { catalog } from './documents.mjs'
import { size, time, times } from './format.mjs'
import { compare, median } from './measure.mjs'

const RECORDS = ['records', JSON.stringify(['catalog/product', NARROW]), '--format', 'csv', '--no-header']
const SELECT = `xmlstarlet sel -T -t -m catalog/product -v sku -o , -v name -o , -v price -n`
const ALONE = { XMLSIFT_THREADS: '0' }

function writeCopies(folder, count, content, extension = 'xml') {
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder)
  for (let index = 0; index < count; index++) writeFileSync(join(folder, `${index}.${extension}`), content)
  return folder
}

export async function folders(scratch) {
  const [folder, zip, output] = ['many', 'many.zip', 'out.csv'].map((name) => join(scratch, name))
  const selectIn = (path) => `find "${path}" -type f -print0 | xargs -0 ${SELECT}`
  async function row(title, path, script) {
    const sides = [command([...RECORDS, path]), ['sh', ['-c', script]], command([...RECORDS, path], ALONE)]
    const [ours, ...others] = sides.map((side) => timeOf(side, output) && readFileSync(output))
    assert.ok(ours.length > 0 && others.every((other) => other.equals(ours)), 'the CSV files differ')
    const { ms, ratios } = await compare(sides, (side) => timeOf(side, output), 3)
    return [title, time(ms), ...ratios.map(times)]
  }
  const [small, medium] = [catalog(10), catalog(800)]
  const rows = [
    await row(`20,000 files of ${size(small.length)}`, writeCopies(folder, 20_000, small), selectIn(folder)),
  ]
  rows.push(await row(`1,000 files of ${size(medium.length)}`, writeCopies(folder, 1000, medium), selectIn(folder)))
  execFileSync('zip', ['-qrj', zip, folder])
  rows.push(await row('A zip of those', zip, `unzip -qo "${zip}" -d "${folder}" && ${selectIn(folder)}`))
  writeCopies(folder, 1000, gzipSync(medium), 'xml.gz')
  rows.push(
    await row('Each of them gzipped', folder, `for file in "${folder}"/*; do gzip -dc "$file" | ${SELECT}; done`),
  )
  return [['CSV', 'xmlsift', 'xmlstarlet', 'Our one thread'], ...rows]
}

/** By a profile of the calling thread: the time in which it was at work, without what it spent in `functions`. */
function busyMs(args, env, functions, scratch) {
  const profiles = join(scratch, 'profiles')
  rmSync(profiles, { recursive: true, force: true })
  const [node, words] = command(args)
  timeOf([node, ['--cpu-prof', '--cpu-prof-dir', profiles, ...words], env], join(scratch, 'out.csv'))
  const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(join(profiles, readdirSync(profiles).sort()[0])))
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const leftOut = new Set(nodes.filter(({ callFrame }) => functions.includes(callFrame.functionName)))
  for (const { children = [] } of leftOut) for (const id of children) leftOut.add(byId.get(id))
  return samples.reduce((sum, id, at) => (leftOut.has(byId.get(id)) ? sum : sum + timeDeltas[at] / 1000), 0)
}

/** The growth from `small` to `large`, which leaves out the start of the process and of the workers. */
function shareRow(title, small, large, scratch) {
  const growth = (env, functions) => {
    const once = (path) => busyMs([...RECORDS, path], env, functions, scratch)
    return median(Array.from({ length: 5 }, () => once(large) - once(small)))
  }
  // Any thread can read a part, and the garbage is that of the parts.
  const own = growth({}, ['(idle)', '(garbage collector)', 'readPiece', 'readGroup', '#stream', 'feed'])
  const all = growth(ALONE, ['(idle)'])
  return [title, time(all), time(own), `${Math.round((100 * own) / all)}%`]
}

export function callingThread(scratch) {
  const [small, large, head] = ['few', 'many', 'head.xml'].map((name) => join(scratch, name))
  const folderRow = (count, content) =>
    shareRow(
      `Files of ${size(content.length)}`,
      writeCopies(small, count / 10, content),
      writeCopies(large, count, content),
      scratch,
    )
  writeFileSync(head, catalog(120_000))
  return [
    ['CSV', 'Work on one thread', 'Only for the calling thread', 'Share'],
    shareRow('The big file', head, writeCatalog(scratch), scratch),
    folderRow(2000, catalog(800)),
    folderRow(60_000, catalog(10)),
  ]
}
