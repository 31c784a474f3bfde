// npm run bench                              every suite, on generated documents
// npm run bench -- --write                   the same, and puts the tables and chart in docs/
// npm run bench -- --only traffic            one table, by its name in runAll
// npm run bench -- file.xml template.json    one extraction of your own
import { execSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism, cpus, tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { bigFile, exploring } from './big-file.mjs'
import { drawChart } from './chart.mjs'
import { parity, toJsonPeers } from './conversions.mjs'
import { database } from './database.mjs'
import { extractions } from './documents.mjs'
import { callingThread, folders } from './folders.mjs'
import { shards } from './shards.mjs'
import { extraction, memory, otherWork } from './suites.mjs'
import { traffic } from './traffic.mjs'
import { wholeFiles } from './whole-files.mjs'
import { writing } from './writing.mjs'

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' }, only: { type: 'string', multiple: true } },
  allowPositionals: true,
})

function print([titles, ...rows]) {
  const text = [titles, titles.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
  console.log(`${text}\n`)
  return text
}

async function runOwn(file, template) {
  if (!template) throw new Error('give a file and a template: npm run bench -- file.xml template.json')
  // npm runs scripts from the project's root, and says where it was called.
  const read = (path) => readFileSync(resolve(process.env.INIT_CWD ?? '.', path), 'utf8')
  print(
    await extraction([
      [basename(file), read(file), JSON.parse(template.endsWith('.json') ? read(template) : template)],
    ]),
  )
}

const PEERS = ['camaro', 'txml', 'fast-xml-parser', 'libxml2-wasm', 'xml2js', 'saxes', '@wmfs/xml2csv']

async function runAll(folder) {
  const version = (name) => `${name} ${JSON.parse(readFileSync(`node_modules/${name}/package.json`)).version}`
  const peers = PEERS.map(version).join(', ')
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, ${process.platform} ${process.arch}, Node ${process.versions.node}.\nPeers: ${peers}.`
  console.log(`${machine}\n`)
  const suites = {
    // First, while this process is small: a child's peak starts from its parent's size.
    memory: () => memory(folder),
    extraction: () => extraction(extractions),
    parity,
    json: toJsonPeers,
    writing,
    other: () => otherWork(folder),
    traffic,
    big: () => bigFile(folder),
    whole: () => wholeFiles(folder),
    folders: () => folders(folder),
    calling: () => callingThread(folder),
    exploring: () => exploring(folder),
    database: () => database(folder),
    shards: () => shards(folder),
  }
  const sections = { machine }
  for (const name of values.only ?? Object.keys(suites)) {
    const table = await suites[name]()
    sections[name] = print(table)
    if (table.flat().some((cell) => cell === 'differs' || cell === 'fails')) throw new Error('a peer does not agree')
    if (values.write && name === 'extraction') writeFileSync('docs/performance.svg', drawChart(table))
  }
  if (!values.write) return

  for (const page of ['docs/performance.md', 'bench/README.md']) {
    const text = readFileSync(page, 'utf8').replace(
      /(<!-- bench:(\w+) -->\n).*?(<!-- end -->)/gs,
      (old, start, name, end) => (sections[name] ? `${start}${sections[name]}\n${end}` : old),
    )
    writeFileSync(page, text)
    execSync(`npx biome format --write ${page}`)
  }
}

const folder = mkdtempSync(join(tmpdir(), 'xmlsift-bench-'))
try {
  await (positionals.length > 0 ? runOwn(...positionals) : runAll(folder))
} finally {
  rmSync(folder, { recursive: true, force: true })
}
// camaro's workers would keep the process alive.
process.exit()
