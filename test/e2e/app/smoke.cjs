// The one suite for every runtime and bundler. It uses nothing of Node's.

// <r><i>1</i><i>2</i></r>, gzipped.
const GZIPPED = 'H4sIAAAAAAAAA7MpsrPJtDO00c8E0UZgWr/IDgA1dsVlFwAAAA=='

async function readSources(x) {
  const gzipped = Uint8Array.from(atob(GZIPPED), (byte) => byte.charCodeAt(0))
  const latin1 = Uint8Array.of(60, 97, 62, 0xe9, 60, 47, 97, 62)
  const type = 'text/xml; charset=ISO-8859-1'
  const codeOf = (call) => call.catch((error) => error.code ?? error.message)
  const used = new Response('<a/>')
  await used.text()
  let cancelled = 0
  const cancel = () => void cancelled++
  const endless = () =>
    new Response(new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(999).fill(32)), cancel }))
  const controller = new AbortController()
  const stalled = codeOf(x.toJson(new Response(new ReadableStream({ cancel })), controller))
  controller.abort(new Error('stop'))
  return [
    await stalled,
    await x.transform(gzipped, ['r/i']),
    await x.transform(new Response(gzipped), ['r/i']),
    await x.transform(new Blob([latin1], { type }), 'a'),
    await x.transform(
      new Request('http://localhost/', { method: 'POST', body: latin1, headers: { 'content-type': type } }),
      'a',
    ),
    await codeOf(x.toJson(used)),
    await codeOf(x.toJson(new Response(null))),
    await codeOf(x.toJson(endless(), { limits: { maxBytes: 9999 } })),
    await codeOf(x.records(endless(), ['r/i'], { limits: { maxTotalBytes: 9999 } }).next()),
    cancelled,
  ]
}

module.exports = async function smoke(x, camaro, xml2js) {
  const large = `<r>${'<i id="n">é</i>'.repeat(299_999)}<i id="last"/></r>`
  const document = x.parse(x.toXml({ a: { $: { k: 1 } } }))
  document.root.append('b', {}, '<')
  let csv = ''
  for await (const piece of x.toCsv(
    Uint8Array.from(atob(GZIPPED), (byte) => byte.charCodeAt(0)),
    ['r/i'],
  ))
    csv += piece

  return {
    small: await x.transform('<a><b n="1.5">é📦</b></a>', [
      'a/b',
      { n: 'number(@n)', t: 'upper-case(.)', m: 'matches(., "^é.$")' },
    ]),
    large: await Promise.all([large, new TextEncoder().encode(large)].map((xml) => x.transform(xml, 'count(r/i)'))),
    generated: (await x.transform(large, ['r/i', { id: '@id' }])).at(-1),
    signalled: await x.transform('<a>x</a>', 'a', { signal: new AbortController().signal }),
    html: [
      x.transformSync('<a>&eacute;&fjlig;</a>', 'a', { entities: 'html' }),
      await x.transform(`<r>&Zopf;${large}</r>`, 'r/text()', { entities: 'html' }),
    ],
    legacy: x.transformSync(Uint8Array.of(60, 97, 62, 0x80, 60, 47, 97, 62), 'a', { encoding: 'windows-1252' }),
    error: await x
      .toJson(`${large}\n</r>`)
      .catch((error) => [error.code, error.line, error.column, error instanceof x.XmlError]),
    json: await x.toJson('<a><b>1</b><b>2</b></a>'),
    pretty: await x.prettyPrint('<a><b/></a>'),
    camaro: [
      await camaro.toJson('<a>'),
      await camaro
        .toJson('<a>'.repeat(2000))
        .catch((error) => error instanceof x.XmlError && camaro.destroy === x.destroy),
    ],
    xml2js: await xml2js.parseStringPromise('<a k="1">&eacute;<b/></a>', { async: true }),
    csv,
    sources: await readSources(x),
    edited: document.toString(),
  }
}
