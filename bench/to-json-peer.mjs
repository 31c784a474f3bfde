// Races toJsonSync on each document against Bun.XML.parse under Bun, and elsewhere against JSON.parse of its own result.
// It prints the figures as JSON. Any arguments are files to add.
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { toJsonSync } from 'xmlsift'
import { extractions } from './documents.mjs'
import { race } from './measure.mjs'

const documents = [
  ...extractions.filter(([name]) => !name.includes('predicates')).map(([name, xml]) => [name, Buffer.from(xml)]),
  ...process.argv.slice(2).map((path) => [basename(path), readFileSync(path)]),
]
const results = []
for (const [name, bytes] of documents) {
  const json = JSON.stringify(toJsonSync(bytes))
  const peer = globalThis.Bun ? () => globalThis.Bun.XML.parse(bytes) : () => JSON.parse(json)
  results.push({ name, ...(await race(() => toJsonSync(bytes), [peer])) })
}
console.log(JSON.stringify(results))
