// toJson against the fastest ways to make objects, and one reply in the other ways that it may be written or read.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { transformSync } from 'xmlsift'
import { hotels, hotelTemplate } from './documents.mjs'
import { time, times } from './format.mjs'
import { race } from './measure.mjs'

const local = (path) => fileURLToPath(new URL(path, import.meta.url))

export function toJsonPeers() {
  const under = (runtime) => JSON.parse(execFileSync(runtime, [local('to-json-peer.mjs')]))
  const [node, bun] = [process.execPath, local('../test/e2e/tools/node_modules/.bin/bun')].map(under)
  const cells = ({ ms, ratios }) => [time(ms), times(ratios[0])]
  return [
    ['Document', 'Under Node', '`JSON.parse`', 'Under Bun', '`Bun.XML.parse`'],
    ...node.map((result, index) => [result.name, ...cells(result), ...cells(bun[index])]),
  ]
}

export async function parity() {
  const text = hotels(40)
    .replace(/^<\?xml.*?>/, '')
    .replace(/[^\0-\x7F]/gu, 'e')
  const declared = (label, body) => Buffer.from(`<?xml version="1.0" encoding="${label}"?>${body}`, 'latin1')
  const entities = Object.freeze(Object.fromEntries(Array.from({ length: 2200 }, (_, index) => [`e${index}`, 'x'])))
  const plain = Buffer.from(text)
  const rows = []
  for (const [name, bytes, options] of [
    ['Declared US-ASCII', declared('US-ASCII', text)],
    ['Latin-1, with accents', declared('ISO-8859-1', text.replaceAll('garden', 'gärden'))],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['`strict`', plain, { strict: true }],
    ['One entity declared, none used', Buffer.from(`<!DOCTYPE r [<!ENTITY a "b">]>${text}`)],
    ['A frozen table of 2,200 `entities`', plain, { entities }],
  ]) {
    const sides = [() => transformSync(bytes, hotelTemplate, options), () => transformSync(plain, hotelTemplate)]
    assert.equal(...sides.map((side) => JSON.stringify(side()).replaceAll('ä', 'a')))
    const { ms, ratios } = await race(sides[0], [sides[1]])
    rows.push([name, time(ms), `${ratios[0].toFixed(2)}x`])
  }
  return [['Hotels, as bytes', 'xmlsift', 'Plain UTF-8 takes'], ...rows]
}
