// toXml and Builder against other ways to write the same document. Each library starts from the objects that its own
// parser gives.
import assert from 'node:assert/strict'
import { XMLBuilder, XMLParser } from 'fast-xml-parser'
import * as txml from 'txml'
import xml2js from 'xml2js'
import { toJsonSync, toXml } from 'xmlsift'
import { Builder } from 'xmlsift/xml2js'
import { catalog, extractions } from './documents.mjs'
import { size, time, times } from './format.mjs'
import { race } from './measure.mjs'

const NAMES = ['Short reply', 'Hotels', 'Attributes', 'Feed', 'Feed, non-Latin']
const FAST_XML_OPTIONS = {
  ignoreAttributes: false,
  parseTagValue: false,
  trimValues: false,
  suppressBooleanAttributes: false,
}
const BARE = { headless: true, renderOpts: { pretty: false } }

/** Asking for the length in bytes makes V8 finish a string that was joined from parts. */
const finished = (write) => () => Buffer.byteLength(write())

async function row(name, source) {
  const json = toJsonSync(source)
  const xml = toXml(json)
  const nodes = txml.parse(xml, { decodeEntities: true, keepWhitespace: true, selfClosingTags: [] })
  const tree = new XMLParser(FAST_XML_OPTIONS).parse(xml)
  const object = await xml2js.parseStringPromise(xml)
  const [fastBuilder, bareBuilder] = [new XMLBuilder(FAST_XML_OPTIONS), new xml2js.Builder(BARE)]
  const peers = [
    () => txml.stringify(nodes, { encodeEntities: true, keepWhitespace: true }),
    () => fastBuilder.build(tree),
    () => bareBuilder.buildObject(object),
  ]
  for (const peer of peers) assert.deepEqual(toJsonSync(peer()), json)
  const builders = [new Builder(), new xml2js.Builder()].map((builder) => () => builder.buildObject(object))
  assert.equal(builders[0](), builders[1]())

  const [ours, ...others] = [() => toXml(json), () => JSON.stringify(json), ...peers].map(finished)
  const written = await race(ours, others, 7)
  const built = await race(finished(builders[0]), [finished(builders[1])], 7)
  const cells = ({ ms, ratios }) => [time(ms), ...ratios.map(times)]
  return [name, size(Buffer.byteLength(xml)), ...cells(written), ...cells(built)]
}

export async function writing() {
  const documents = [...extractions.filter(([name]) => NAMES.includes(name)), ['Catalog', catalog(17_000)]]
  const rows = []
  for (const [name, xml] of documents) rows.push(await row(name, xml))
  return [
    ['Document', 'Size', '`toXml`', '`JSON.stringify`', 'txml', 'fast-xml-parser', 'xml2js', '`Builder`', "xml2js's"],
    ...rows,
  ]
}
