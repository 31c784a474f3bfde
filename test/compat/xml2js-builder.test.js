// xml2js 0.6.2 is the reference implementation of `Builder`.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import theirs from 'xml2js'
import { toJsonSync, transformSync } from '../../src/index.js'
import { Builder, parseStringPromise } from '../../src/xml2js.js'

const pick = fc.constantFrom
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true })
const build = (object, options) => new Builder(options).buildObject(object)

const text = fc.oneof(
  fc.string({ unit: pick(...'ab \t\r\n<>&"\'é語📦'), maxLength: 6 }),
  pick('', 'a]]>b', '&amp;', 'long & '.repeat(1500)),
)
const scalar = fc.oneof(text, text, pick(0, -1.5, 1e21, 2.5e-7, Number.NaN, true, false, 7n))
const name = pick('a', 'b', 'p:c', 'é', 'root', 'at', 'text')
const attributes = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.dictionary(
      name,
      fc.oneof(
        scalar,
        pick(null, undefined, new Date(0), [1, 2], () => 'f'),
      ),
    ),
  },
  pick(null, 'x'),
)

function value(depth) {
  const leaf = fc.oneof({ weight: 5, arbitrary: scalar }, pick(null, undefined, {}, [], new Date(0)))
  if (depth === 0) return leaf
  const inner = value(depth - 1)
  const entry = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(name, fc.oneof(inner, fc.array(inner, { maxLength: 3 }))) },
    fc.tuple(pick('$'), attributes),
    fc.tuple(pick('_'), scalar),
  )
  const object = fc.array(entry, { maxLength: 4 }).map(Object.fromEntries)
  return fc.oneof(
    leaf,
    { weight: 4, arbitrary: object },
    fc.array(fc.dictionary(name, inner, { maxKeys: 2 }), { maxLength: 2 }),
  )
}

const options = some({
  rootName: pick('root', 'Body'),
  headless: fc.boolean(),
  cdata: fc.boolean(),
  allowSurrogateChars: fc.boolean(),
  xmldec: fc.option(
    some({ version: pick('1.0', '1.1', ''), encoding: pick('utf-8', null), standalone: pick(true, false, null) }),
  ),
  doctype: fc.option(some({ pubID: pick('-//A//B', '', null), sysID: pick('a.dtd', '', null) })),
  renderOpts: fc.option(
    some({
      pretty: pick(true, true, false),
      indent: pick('', '\t', '   ', null),
      newline: pick('', '\r\n', null),
      offset: pick(0, -1, 2),
      allowEmpty: fc.boolean(),
      dontPrettyTextNodes: fc.boolean(),
      spaceBeforeSlash: pick(true, '', '  '),
      spacebeforeslash: pick(true),
    }),
  ),
})

/** Puts attributes and text under other keys. */
function rekeyed(item, keys) {
  if (Array.isArray(item)) return item.map((each) => rekeyed(each, keys))
  if (typeof item !== 'object' || item === null || item instanceof Date) return item
  const names = { $: keys.attrkey, _: keys.charkey }
  return Object.fromEntries(Object.entries(item).map(([key, each]) => [names[key] ?? key, rekeyed(each, keys)]))
}

test('it gives the text of xml2js, or fails where that fails', () => {
  const keys = pick({}, {}, { attrkey: '@', charkey: '#' }, { charkey: '_text' })
  let written = 0
  fc.assert(
    fc.property(fc.oneof(value(3), fc.record({ r: value(3) })), options, keys, (given, chosen, keyOptions) => {
      const [object, all] = [rekeyed(given, keyOptions), { ...chosen, ...keyOptions }]
      let expected
      try {
        expected = new theirs.Builder(all).buildObject(object)
      } catch {
        return void expect(() => build(object, all)).toThrow(TypeError)
      }
      // With an offset, xml2js indents the declaration, which XML forbids.
      expect(build(object, all)).toBe(expected.replace(/^\s+(?=<\?xml)/, ''))
      written++
    }),
  )
  expect(written).toBeGreaterThan(fc.readConfigureGlobal().numRuns / 2)
})

test('what the parser gives is written back', async () => {
  const xml = '<r k="1"><a>x &amp; y</a><a n="2">5</a><e/></r>'
  expect(build(await parseStringPromise(xml), { headless: true, renderOpts: { pretty: false } })).toBe(xml)
})

test('text cannot leave its CDATA section', () => {
  const xml = build({ a: 'x]]>y]]><b/>' }, { cdata: true })
  expect(transformSync(xml, 'a', { strict: true })).toBe('x]]>y]]><b/>')
})

const circular = {}
circular.a = circular

test.each([
  [{ r: { 'a b="1"': 1 } }, {}, '/r: "a b=\\"1\\"" is not an XML name'],
  [{ r: { $: { '': 1 } } }, {}, 'not an XML name'],
  [{ r: { '#raw': '<' } }, {}, 'not an XML name'],
  [{ r: '<\0' }, { cdata: true }, '/r: XML cannot hold the character U+0000'],
  [{ r: '\x01' }, { xmldec: { version: '1.1' } }, 'U+0001'],
  [{ r: { $: { k: '\uD800' } } }, { allowSurrogateChars: true }, '/r/@k: XML cannot hold the character U+D800'],
  [{ r: { _: { a: 1 } } }, {}, 'the text of /r must be'],
  [{ r: 1 }, { xmldec: { version: '1.0"?><x' } }, 'xmldec.version'],
  [{ r: 1 }, { xmldec: { encoding: 'a"' } }, 'xmldec.encoding'],
  [{ r: 1 }, { doctype: { sysID: 'a"b' } }, 'doctype.sysID'],
  [{ r: 1 }, { doctype: { pubID: '<', sysID: 'a' } }, 'doctype.pubID'],
  [{ r: 1 }, { renderOpts: { pretty: true, newline: '<br>' } }, 'renderOpts.newline'],
  [{ r: 1 }, { renderOpts: { spaceBeforeSlash: 'x' } }, 'renderOpts.spaceBeforeSlash'],
  [circular, {}, 'contains itself'],
])('refusal %#', (object, given, reason) => expect(() => build(object, given)).toThrow(reason))

test('an offset leaves the document well-formed', () => {
  const xml = build({ r: { a: 1 } }, { renderOpts: { pretty: true, offset: 1 } })
  expect(toJsonSync(xml, { strict: true })).toEqual({ r: { a: '1' } })
})

test('its options are read at each call, and a function can extend it', () => {
  function Headless() {
    Builder.call(this, { headless: true })
  }
  Headless.prototype = Object.create(Builder.prototype)
  const builder = new Headless()
  builder.options.rootName = 'Body'
  expect(builder.buildObject({ a: 1 })).toBe('<Body>\n  <a>1</a>\n</Body>')
})
