import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import fc from 'fast-check'
import { parse, parseFragment } from 'parse5'
import { SaxesParser } from 'saxes'
import { describe, expect, test } from 'vitest'
import { fromHtml } from '../../src/html.js'
import { transformSync } from '../../src/index.js'
import { folderOf, inChunks, outputOf, root, run } from '../support/helpers.js'

const read = async (html, template, options) => transformSync(await fromHtml(html, options), template, { strict: true })
const bodyOf = async (html) => /<body>(.*)<\/body>/s.exec(await fromHtml(`<body>${html}`))[1]

test.each([
  ['implied tags', '<table><td>1<td>2</table>', '<table><tbody><tr><td>1</td><td>2</td></tr></tbody></table>'],
  ['a script', '<script>a<b&&c]]></script>', '<script>a&lt;b&amp;&amp;c]]&gt;</script>'],
  ['odd attributes', '<p @click=a :href=b 1=c a:b:c=d e="&#10;\'" f>', '<p e="&#10;\'" f=""></p>'],
  ['odd elements', 'a<b@c.org>d<i>e</i></b@c.org>f', 'ad<i>e</i>f'],
  ['prefixes', '<o:p xmlns:o=u xmlns=v>a</o:p>', '<o:p>a</o:p>'],
  [
    'SVG',
    '<svg xmlns=u xmlns:xlink=v viewbox=1><use xlink:href=#i />',
    '<svg viewBox="1"><use xlink:href="#i"></use></svg>',
  ],
  ['MathML', '<math><mi><![CDATA[<]]></math>', '<math><mi><!--[CDATA[<]]--></mi></math>'],
  ['a template', '<template><td>1</template>', '<template><td>1</td></template>'],
  ['a noscript', '<noscript><img src=a>&amp;lt;</noscript>', '<noscript><img src="a"></img>&amp;lt;</noscript>'],
  ['comments', '<!--a--><!--b--c--><!--d---><!--e-\x01-f-->', '<!--a-->'],
  ['control characters', 'a\x01&#2;\uFFFFb\fc&#13;', 'ab c&#13;'],
  ['lone surrogates', 'a\uDC00\uDC00\uD800b📦', 'ab📦'],
])('%s', async (_, html, xml) => expect(await bodyOf(html)).toBe(xml))

test('an image in a noscript does not end the head', async () =>
  expect(await read('<noscript><img src=a></noscript><title>T</title>', ['html/head//*', 'name()'])).toEqual([
    'noscript',
    'img',
    'title',
  ]))

test('white space that a browser shows is kept, and indentation is not', async () => {
  const html = '<pre><x>a</x>\n<x>b</x></pre><h1>\n<b>c</b>\n<i>d</i><span> </span>\n</h1><ul>\n<li>e</li>\n</ul>'
  expect(await read(html, ['//body/*'])).toEqual(['a\nb', '\nc\nd \n', 'e'])
})

test.each(['span', 'template', 'noscript', 'svg'])(
  '20,000 open <%s> keep their text, within the default depth',
  async (name) => {
    const found = await read(`<body>${`<${name}>x`.repeat(20_000)}`, { count: `count(//${name})`, text: '/' })
    expect(found).toEqual({ count: 20_000, text: 'x'.repeat(20_000) })
  },
)

describe('bytes', () => {
  const latin1 = (text) => Buffer.from(text, 'latin1')
  const reply = (bytes, charset) =>
    new Response(bytes, { headers: { 'content-type': `text/html; charset=${charset}` } })

  test.each([
    ['UTF-8 by default', Buffer.from('<p>é'), 'é'],
    ['invalid', latin1('<p>\xE9!'), '\uFFFD!'],
    ['a meta', latin1('<meta charset=" Latin1 "><p>\x80'), '€'],
    ['http-equiv', latin1('<meta content="text/html; charset=koi8-r" http-equiv=Content-Type><p>\xC1'), 'а'],
    ['a late meta', latin1(`<!--${' '.repeat(5000)}--><meta charset=shift_jis><p>\x83\x5C`), 'ソ'],
    ['the first known meta', latin1('<meta charset=x><meta charset=latin1><meta charset=koi8-r><p>\xE9'), 'é'],
    ['no meta', Buffer.from('<!--<meta charset=latin1>--><meta content="charset=latin1"><p>é'), 'é'],
    ['a meta that says UTF-16', Buffer.from('<meta charset=utf-16><p>é'), 'é'],
    ['a declaration', latin1('<?xml version="1.0" encoding="latin1"?><p>\xE9'), 'é'],
    ['an unknown declaration', Buffer.from('<?xml version="1.0" encoding="x"?><p>é'), 'é'],
    ['the option over a meta', latin1('<meta charset=utf-8><p>\xE9'), 'é', { encoding: 'latin1' }],
    ['a mark over the option', Buffer.from('\uFEFF<p>é', 'utf16le'), 'é', { encoding: 'latin1' }],
    ['a mark over a meta', Buffer.from('\uFEFF<meta charset=latin1><p>é'), 'é'],
    ['a mark in a string', '\uFEFF<meta charset=latin1><p>é', 'é'],
    ['a Content-Type over a meta', reply(latin1('<meta charset=utf-8><p>\xE9'), 'latin1'), 'é'],
    ['the option over a Content-Type', reply(Buffer.from('<p>é'), 'latin1'), 'é', { encoding: 'utf-8' }],
    ['gzip in chunks', inChunks(gzipSync('<p>é'), 1), 'é'],
    ['none', new Uint8Array(0), ''],
  ])('%s', async (_, html, text, options) => expect(await read(html, '/', options)).toBe(text))

  test('what is no page is refused', async () => {
    await expect(fromHtml(7)).rejects.toThrow(TypeError)
    await expect(fromHtml('', { encoding: 'x' })).rejects.toThrow(/encoding must be/)
    await expect(fromHtml(latin1('PK\x03\x04'))).rejects.toThrow(/is a zip archive/)
  })

  test('the unpacked page is bounded', async () => {
    await expect(fromHtml(gzipSync(Buffer.alloc(2 ** 25 + 1)))).rejects.toMatchObject({ code: 'XML_LIMIT' })
    await expect(fromHtml('<p>12', { limits: { maxBytes: 4 } })).rejects.toThrow(/limits.maxBytes/)
  })
})

describe("any string gives strict XML of parse5's tree", () => {
  /** Gives the events that saxes, an independent parser, finds in `xml`. */
  function eventsOfXml(xml) {
    const [parser, events] = [new SaxesParser(), []]
    parser.on('opentag', ({ name, attributes }) => events.push([name, { ...attributes }]))
    parser.on('closetag', () => events.push(['/']))
    parser.on('comment', (text) => events.push(['!', text]))
    parser.on('text', (text) => events.push(text))
    parser.write(xml).close()
    return events
  }

  function isName(name) {
    try {
      const accepts = (part) => eventsOfXml(`<${part}/>`)[0][0] === part
      return /^(?!xmlns:)[^:]+(:[^:]+)?$/.test(name) && name.split(':').every(accepts)
    } catch {
      return false
    }
  }

  const isCharacter = (character) =>
    character >= ' ' ? character.isWellFormed() && !'\uFFFE\uFFFF'.includes(character) : '\t\n\r'.includes(character)
  const clean = (text) => [...text.replaceAll('\f', ' ')].filter(isCharacter).join('')

  function eventsOfNode(node, isInNoscript) {
    if (node.nodeName === '#text') return [clean(node.value)]
    if (node.nodeName === '#comment') return `${clean(node.data)}-`.includes('--') ? [] : [['!', clean(node.data)]]
    const isRaw = node.tagName === 'noscript' && node.namespaceURI.endsWith('xhtml') && !isInNoscript
    const parent = isRaw ? parseFragment(node.childNodes[0]?.value ?? '', { scriptingEnabled: false }) : node
    const inside = ((parent.content ?? parent).childNodes ?? []).flatMap((child) =>
      eventsOfNode(child, isInNoscript || isRaw),
    )
    if (!node.tagName || !isName(node.tagName)) return inside
    const attributes = node.attrs
      .map(({ prefix, name, value }) => [prefix ? `${prefix}:${name}` : name, clean(value)])
      .filter(([name]) => name !== 'xmlns' && isName(name))
    return [[node.tagName, Object.fromEntries(attributes)], ...inside, ['/']]
  }

  function joinTexts(events) {
    const joined = []
    for (const event of events)
      if (typeof event === 'string' && typeof joined.at(-1) === 'string') joined[joined.length - 1] += event
      else if (event !== '') joined.push(event)
    return joined
  }

  const words = (text) => fc.constantFrom(...text.split(' '))
  const name = words(
    'html head body p a b pre table tr td select option template noscript script title textarea svg math mi foreignObject frameset br meta o:p xmlns:a a: a@b xé',
  )
  const text = fc.oneof(
    words(
      '< > & " \' = / - -- ]]> <!-- --> <![CDATA[ <? &amp; &lt &#1; &#13; &#xD800; \0 \f \r \n \uD800 \uDC00 \uFFFE',
    ),
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.constant(' '),
  )
  const attribute = fc
    .tuple(words('id ID xmlns xmlns:xlink xlink:href xml:lang xml:space viewbox @a :a 1 "'), text)
    .map(([key, value]) => ` ${key}="${value}"`)
  const startTag = fc.tuple(name, fc.array(attribute, { maxLength: 3 })).map(([tag, all]) => `<${tag}${all.join('')}>`)
  const piece = fc.oneof(
    startTag,
    startTag,
    name.map((tag) => `</${tag}>`),
    text,
    text,
  )
  const page = fc.array(piece, { maxLength: 40, size: 'max' }).map((pieces) => pieces.join(''))

  test('for tag soup', () =>
    fc.assert(
      fc.asyncProperty(page, async (html) => {
        const xml = await fromHtml(html)
        const tree = parse(html.replace(/^\uFEFF/, '').replace(/\p{Surrogate}/gu, '\x01'))
        const expected = joinTexts(eventsOfNode(tree, false))
        expect(joinTexts(eventsOfXml(xml))).toEqual(expected)
        expect(transformSync(xml, '/', { strict: true, whitespace: 'preserve' })).toBe(
          expected.filter((event) => typeof event === 'string').join(''),
        )
      }),
    ))
})

describe('parse5 is an optional peer', () => {
  const use = "fromHtml('<p>1').then(console.log, (error) => console.log(error.message))"
  const XML = '<html><head></head><body><p>1</p></body></html>\n'
  const node = (args, cwd = root) => outputOf(process.execPath, args, { cwd })

  test('it is loaded by the first call, from CommonJS and from an ES module', async () => {
    const isLoaded = "console.log(Object.keys(require.cache).some((path) => path.includes('parse5')))"
    expect(await node(['-e', `const { fromHtml } = require('xmlsift/html'); ${isLoaded}; ${use}`])).toBe(
      `false\n${XML}`,
    )
    expect(await node(['--input-type=module', '-e', `import { fromHtml } from 'xmlsift/html'; ${use}`])).toBe(XML)
  })

  test.each(['browser', 'node'])('a bundle for %s includes it', async (platform) => {
    const outfile = join(folderOf({}), 'out.mjs')
    const stdin = { contents: `import { fromHtml } from './dist/portable/html.js'; ${use}`, resolveDir: root }
    await build({ stdin, bundle: true, format: 'esm', platform, outfile })
    expect(await node([outfile])).toBe(XML)
  })

  test('without it, one error gives the line that installs it', async () => {
    const cwd = folderOf({ 'a.html': '', 'b.html': '' })
    cpSync(join(root, 'dist'), join(cwd, 'dist'), { recursive: true })
    const message = 'reading HTML needs one more package: npm install parse5@7\n'
    expect(await node(['-e', `require('./dist/node/html.js').${use}`], cwd)).toBe(message)
    expect(await run(process.execPath, ['dist/node/cli.js', 'get', '--html', '//p', '.'], { cwd })).toEqual({
      status: 1,
      stdout: '',
      stderr: `xmlsift: ${message}`,
    })
  })
})

test('a signal ends the wait for a stalled page, and closes its source', async () => {
  const [source, controller] = [new PassThrough(), new AbortController()]
  source.write('<p>x')
  const converting = fromHtml(source, { signal: controller.signal })
  controller.abort()
  await expect(converting).rejects.toMatchObject({ name: 'AbortError' })
  expect(source.destroyed).toBe(true)
})

test('a page whose unclosed tags multiply is refused, and one that is merely dense is not', async () => {
  const manyTags = `<p>${Array.from({ length: 2000 }, (_, index) => `<b a=${index}>`).join('')}${'<p>x'.repeat(2000)}`
  const longValue = `<p><b a="${'x'.repeat(50_000)}">${'<p>x'.repeat(12_000)}`
  for (const page of [manyTags, longValue, `<noscript>${manyTags}</noscript>`])
    await expect(fromHtml(page)).rejects.toMatchObject({ name: 'XmlError', code: 'XML_LIMIT' })
  expect(await read(`<p><font face=serif><b>${'<p>x'.repeat(20_000)}`, 'count(//font/b)')).toBe(20_001)
})
