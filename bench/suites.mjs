// Each suite gives a table: its column titles, then its rows.
import assert from 'node:assert/strict'
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { pathToFileURL } from 'node:url'
import xml2csv from '@wmfs/xml2csv'
import { buildSync } from 'esbuild'
import { XmlDocument } from 'libxml2-wasm'
import { SaxesParser } from 'saxes'
import xml2js from 'xml2js'
import * as x from 'xmlsift'
import ourXml2js from 'xmlsift/xml2js'
import { catalog, extractions, hotelBytes, hotels, hotelTemplate, orders, productTemplate } from './documents.mjs'
import { size, time, times } from './format.mjs'
import { compare, inNewProcess, race } from './measure.mjs'
import { camaro, extractors, fastXmlParser, parseWithTxml, withLibxml2 } from './peers.mjs'

// libxml2 does not always round a decimal to the nearest double.
const comparable = (result) =>
  JSON.stringify(result, (_, value) => (typeof value === 'number' ? [value.toPrecision(12)] : value))

/** The peer's call, or why there is none. */
async function contender(makeExtractor, xml, template, expected) {
  try {
    const extract = makeExtractor(template, xml)
    return comparable(await extract(xml)) === comparable(expected) ? () => extract(xml) : 'differs'
  } catch (error) {
    return error.message === 'no XPath' ? error.message : 'fails'
  }
}

export async function extraction(cases) {
  const rows = []
  for (const [name, xml, template] of cases) {
    const expected = await x.transform(xml, template)
    const peers = []
    for (const makeExtractor of Object.values(extractors))
      peers.push(await contender(makeExtractor, xml, template, expected))
    const { ms, ratios } = await race(
      () => x.transform(xml, template),
      peers.filter((peer) => typeof peer === 'function'),
    )
    rows.push([
      name,
      size(Buffer.byteLength(xml)),
      time(ms),
      ...peers.map((peer) => (typeof peer === 'function' ? times(ratios.shift()) : peer)),
    ])
  }
  return [['Document', 'Size', 'xmlsift', ...Object.keys(extractors)], ...rows]
}

async function versus(name, ours, others, rounds) {
  const { ms, ratios } = await race(ours, Object.values(others), rounds)
  return [
    name,
    time(ms),
    Object.keys(others)
      .map((peer, index) => `${peer} ${times(ratios[index])}`)
      .join(', '),
  ]
}

async function wholeDocuments() {
  const xml = hotels(40)
  const queries = ['count(//Room)', 'string(//Hotel[stars = 5]/name)', 'sum(//Charge/@total)']
  const ourAnswers = () => {
    const document = x.parse(xml)
    const answers = queries.map((query) => document.transform(query))
    document.dispose()
    return answers
  }
  const theirAnswers = () => withLibxml2(xml, (document) => queries.map((query) => document.eval(query)))
  assert.deepEqual(ourAnswers(), theirAnswers())
  assert.deepEqual(await x.toJson(xml), await camaro.toJson(xml))
  assert.equal(await x.prettyPrint(xml), await camaro.prettyPrint(xml))
  const bytes = Buffer.from(xml)
  const ourEdit = () => {
    const document = x.parse(bytes, { lossless: true })
    document.select('//Hotel[20]/name').text = 'Renamed'
    const saved = document.toBytes()
    document.dispose()
    return saved
  }
  const theirEdit = () => {
    const document = XmlDocument.fromBuffer(bytes)
    document.get('//Hotel[20]/name/text()').content = 'Renamed'
    const pieces = []
    document.save(
      { write: (piece) => pieces.push(Buffer.from(piece)) && piece.length, close: () => true },
      { format: false },
    )
    document.dispose()
    return Buffer.concat(pieces)
  }
  assert.deepEqual(x.toJsonSync(ourEdit()), x.toJsonSync(theirEdit()))
  assert.notDeepEqual(x.toJsonSync(ourEdit()), x.toJsonSync(bytes))
  const extract = () => x.transform(xml, hotelTemplate)
  const small = hotels(8)
  return [
    await versus('The bare scan of Hotels, the floor', () => x.transform(xml, 'none'), { 'our `transform`': extract }),
    await versus('`transform` of Hotels with `strict`', () => x.transform(xml, hotelTemplate, { strict: true }), {
      camaro: () => camaro.transform(xml, hotelTemplate),
    }),
    await versus('`toJson` of Hotels', () => x.toJson(xml), {
      camaro: () => camaro.toJson(xml),
      txml: () => parseWithTxml(xml),
      'fast-xml-parser': () => fastXmlParser.parse(xml),
    }),
    await versus('`prettyPrint` of Hotels', () => x.prettyPrint(xml), { camaro: () => camaro.prettyPrint(xml) }),
    await versus('`prettyPrint` of a fifth of it', () => x.prettyPrint(small), {
      camaro: () => camaro.prettyPrint(small),
    }),
    await versus('`parse` of Hotels and three queries', ourAnswers, { 'libxml2-wasm': theirAnswers }),
    await versus('Lossless `parse` of it, one edit and `toBytes`', ourEdit, { 'libxml2-wasm': theirEdit }),
  ]
}

async function likeXml2js() {
  const xml = hotels(40)
  const allOn = ({ processors }) => ({
    ...{ explicitChildren: true, preserveChildrenOrder: true, charsAsChildren: true, includeWhiteChars: true },
    ...{ xmlns: true, normalize: true, normalizeTags: true },
    tagNameProcessors: [processors.stripPrefix],
    valueProcessors: [processors.parseNumbers],
  })
  const rows = []
  const named = (wanted) => extractions.find(([name]) => name === wanted)[1]
  for (const [name, input, options] of [
    ['`xmlsift/xml2js` on Hotels', xml, () => ({})],
    ['The same with its costliest options', xml, allOn],
    ['`xmlsift/xml2js` on Feed', named('Feed'), () => ({})],
    ['`xmlsift/xml2js` on Feed, non-Latin', named('Feed, non-Latin'), () => ({})],
    ['`xmlsift/xml2js` on Short reply', named('Short reply'), () => ({})],
  ]) {
    const [ours, theirs] = [ourXml2js, xml2js].map(
      (library) => () => library.parseStringPromise(input, options(library)),
    )
    assert.ok(JSON.stringify(await ours()) === JSON.stringify(await theirs()), 'the results differ')
    rows.push(await versus(name, ours, { xml2js: theirs }))
  }
  return rows
}

async function readWithSaxes(file, take) {
  const parser = new SaxesParser()
  let item
  let text
  parser.on('opentag', ({ name }) => {
    if (name === 'product') item = { sku: '', name: '', price: NaN }
  })
  parser.on('text', (value) => {
    text = value
  })
  parser.on('closetag', ({ name }) => {
    if (name === 'sku' || name === 'name') item[name] = text
    else if (name === 'price') item.price = Number(text)
    else if (name === 'product') take(item)
  })
  for await (const chunk of createReadStream(file, 'utf8')) parser.write(chunk)
  parser.close()
}

async function streams(folder) {
  const [file, ourCsv, theirCsv] = ['catalog.xml', 'ours.csv', 'theirs.csv'].map((name) => join(folder, name))
  const xml = catalog(60_000)
  writeFileSync(file, xml)
  async function readWithRecords(path, take) {
    for await (const item of x.records(createReadStream(path), productTemplate)) take(item)
  }
  const [ours, theirs] = [[], []]
  await readWithRecords(file, (item) => ours.push(item))
  await readWithSaxes(file, (item) => theirs.push(item))
  assert.deepEqual(ours.splice(0), theirs.splice(0))

  const headerMap = [
    ['sku', 'sku', 'string'],
    ['name', 'name', 'string'],
    ['price', 'price', 'integer'],
  ]
  const rows = [
    await versus(
      `\`records\` of a ${size(xml.length)} file`,
      () => readWithRecords(file, () => {}),
      { saxes: () => readWithSaxes(file, () => {}) },
      5,
    ),
    await versus(
      '`toCsv` of that file',
      () => pipeline(x.toCsv(createReadStream(file), productTemplate), createWriteStream(ourCsv)),
      { '@wmfs/xml2csv': () => xml2csv({ xmlPath: file, csvPath: theirCsv, rootXMLElement: 'product', headerMap }) },
      3,
    ),
  ]
  assert.ok(readFileSync(ourCsv, 'utf8') === readFileSync(theirCsv, 'utf8').replaceAll('"', ''), 'the CSV files differ')
  return rows
}

async function coldStart() {
  const script = (name) => `const start = performance.now()
    require(${JSON.stringify(createRequire(import.meta.url).resolve(name))}).transform('<a>1</a>', { a: 'a' })
      .then(() => { console.log(String(performance.now() - start)); process.exit() })`
  const { ms, ratios } = await compare(['xmlsift', 'camaro'], (name) => inNewProcess('-e', script(name)), 21)
  return ['Import to first result', time(ms), `camaro ${times(ratios[0])}`]
}

async function pool() {
  const [small, large, costly] = [Buffer.from(hotels(50)), hotelBytes(3e6), 'count(//*[contains(., "terrace")])']
  const againstOneThread = (name, calls, xml, template) => {
    const burst = (call) => () => Promise.all(Array.from({ length: calls }, () => call(xml, template)))
    return versus(name, burst(x.transform), { 'our calling thread': burst(x.transformSync) }, 21)
  }
  const rows = [
    await againstOneThread(`One job of ${size(large.length)}, on a worker`, 1, large, hotelTemplate),
    await againstOneThread('A burst of 16 such jobs, with a costly query', 16, large, costly),
    await againstOneThread(`A burst of 200 jobs of ${size(small.length)}`, 200, small, hotelTemplate),
  ]
  await x.destroy()
  return rows
}

export async function otherWork(folder) {
  return [
    ['Work', 'xmlsift', 'Others take'],
    ...(await wholeDocuments()),
    ...(await likeXml2js()),
    ...(await streams(folder)),
    await coldStart(),
    ...(await pool()),
  ]
}

export function memory(folder) {
  const handler = join(folder, 'handler.mjs')
  const alias = { xmlsift: './dist/portable/index.js' }
  buildSync({
    entryPoints: ['examples/lambda/handler.js'],
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    alias,
    outfile: handler,
  })
  const event = join(folder, 'event.json')
  writeFileSync(event, JSON.stringify({ body: orders(19_200) }))
  const megabytes = (...args) => inNewProcess('bench/memory.mjs', ...args)
  const row = (title, value, perInput) => [
    title,
    `${Math.round(value)} MB${perInput ? `, ${(value / 100).toFixed(2)}x the input` : ''}`,
  ]
  return [
    ['Work', 'Peak RSS'],
    row("`transform` of 100 MB of hotels, beyond the caller's copy", megabytes('worker'), true),
    row('`transformSync` of the same', megabytes('sync'), true),
    row('The bare scan of the same, the floor', megabytes('scan'), true),
    row('camaro on the same', megabytes('camaro'), true),
    row('The Lambda example on a 5 MB body, whole process', megabytes('lambda', pathToFileURL(handler).href, event)),
    row('`records` of a 2 GB stream, whole process, with two threads', megabytes('stream', '2')),
    row('The same with none', megabytes('stream', '0')),
  ]
}
