// xml2js 0.6.2 is the reference implementation of `xmlsift/xml2js`.
import { createRequire } from 'node:module'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import theirs from 'xml2js'
import { htmlEntities } from '../../src/compat/xml2js/entities.js'
import ours from '../../src/xml2js.js'
import { damagedDocument } from '../support/documents.js'

const pick = fc.constantFrom
const join = (parts) => parts.join('')
const several = (arbitrary, maxLength) => fc.array(arbitrary, { maxLength, size: 'max' }).map(join)

const name = pick('a', 'a', 'b', 'A', 'Bé', 'k', 'p:a', 'q:B', '_text', 'at', 'kids', 'n'.repeat(120))
const text = pick(
  ...[' ', '\n  ', '\t', '\u00A0', '&nbsp;', '&#32;', '\\n', 'x', ' two  words\n', '1', '-2.50', '0x1F', '1e3', 'TRUE'],
  ...[
    'é📦',
    '&amp;&lt;',
    '&eacute;',
    '&#x1F4E6;',
    ']]>',
    '<!--c-->',
    '<!---->',
    '<?p d?>',
    '<![cData[<![cdata[]]>',
    'w'.repeat(300),
  ],
  ...['', ' ', '<b> c ', 'false', '<!---->'].map((content) => `<![CDATA[${content}]]>`),
)
const attribute = fc.oneof(
  fc.tuple(
    pick('k', 'K', 'a', 'p:k', 'xml:lang', 'xml:space'),
    pick('', ' ', '1', 'true', 'preserve', 'é &copy; <', '<!---->', '/>'),
  ),
  fc.tuple(pick('xmlns', 'xmlns:p', 'xmlns:q'), pick('urn:1', 'urn:2')),
)
const attributes = fc
  .array(attribute, { maxLength: 3 })
  .map((pairs) => join([...new Map(pairs)].map(([key, value]) => ` ${key}="${value}"`)))
const element = (depth, more = '') =>
  fc
    .tuple(name, attributes, several(depth === 0 ? text : fc.oneof(text, element(depth - 1)), depth === 0 ? 2 : 5))
    .map(([tag, pairs, content]) => `<${tag}${pairs.includes('xmlns:') ? pairs : pairs + more}>${content}</${tag}>`)
const prolog = pick(
  '',
  '',
  '\uFEFF',
  '\n<?xml version="1.0"?>\n',
  '<!--c--><!DOCTYPE a SYSTEM "a.dtd">',
  '<!doctype html>',
)
const junk = several(
  pick(
    ...'cached \0 \n < > & " <b/> <b> </a> </b> <!--c--> <!--a--b--> <!-- <![CDATA[x]]> <?xml?> <!DOCTYPE\tb[ <i\tk>'.split(
      ' ',
    ),
  ),
  4,
)
const document = fc
  .tuple(prolog, fc.oneof(element(0), element(3, ' xmlns:p="urn:p" xmlns:q="urn:q"')), fc.oneof(pick('', '\n'), junk))
  .map(join)

const SWITCHES = `explicitCharkey trim normalize normalizeTags explicitRoot explicitArray ignoreAttrs mergeAttrs xmlns
  explicitChildren preserveChildrenOrder charsAsChildren includeWhiteChars`.split(/\s+/)
const OWN = {
  named: (value, key) => (typeof value === 'string' ? `${key}=${value}` : value),
  nothing: () => undefined,
  pair: (value) => [value, 1],
}
const names = fc.subarray(['stripPrefix', 'firstCharLowerCase', 'normalize', 'named'])
const values = fc.subarray(['named', 'parseBooleans', 'parseNumbers', 'nothing', 'pair'], { maxLength: 2 })
const VALIDATORS = {
  same: (_, __, value) => value,
  nothing: () => undefined,
  wrapped: (path, _, value) => ({ path, value }),
  text: (path, _, value) => (path.length % 2 ? { _: path } : value),
  listed: (_, current, value) => (current ? value : [value]),
  last(_, current, value) {
    if (Array.isArray(current)) current.length = 0
    return value
  },
  refusing(path, _, value) {
    if (path.endsWith('/b')) throw new Error(path)
    return value
  },
}
const anyOptions = fc.record(
  {
    ...Object.fromEntries(SWITCHES.map((key) => [key, pick(true, true, false, undefined)])),
    attrkey: pick('@', 'attributes'),
    charkey: pick('#', 'text', '#text'),
    childkey: pick('children', '0'),
    emptyTag: pick(
      null,
      'none',
      undefined,
      () => ({}),
      () => [],
      () => ({ _: '', k: 1 }),
    ),
    validator: pick(null, null, null, null, ...Object.keys(VALIDATORS)),
    tagNameProcessors: names,
    attrNameProcessors: names,
    valueProcessors: values,
    attrValueProcessors: values,
  },
  { requiredKeys: [] },
)
const options = fc.oneof(
  anyOptions,
  anyOptions.map((given) => ({ ...given, explicitChildren: true, preserveChildrenOrder: true, charsAsChildren: true })),
)

const spelled = (_, value) => (value === undefined || Number.isNaN(value) ? `(${value})` : value)

/** The result as text, so that the order of keys counts, and each call of a processor. */
function outcome(library, xml, given = {}) {
  const calls = []
  const noted =
    (key) =>
    (...args) => {
      calls.push(JSON.stringify([key, args[0], args[1]]))
      return (OWN[key] ?? library.processors[key])(...args)
    }
  const entries = Object.entries(given).map(([key, value]) => [key, Array.isArray(value) ? value.map(noted) : value])
  if (given.validator) {
    const validator = (...args) => {
      calls.push(JSON.stringify(args, spelled))
      return VALIDATORS[given.validator](...args)
    }
    entries.push(['validator', validator])
  }
  const results = []
  const done = (error, result) => results.push(error ? 'refused' : [JSON.stringify(result, spelled), [...calls]])
  try {
    library.parseString(xml, Object.fromEntries(entries), done)
  } catch (error) {
    // xml2js may throw after it has called back.
    if (library === ours) throw error
    done(error)
  }
  return results[0]
}

test('results and calls of processors are equal, under any options', () => {
  const runs = 4 * fc.readConfigureGlobal().numRuns
  let refused = 0
  fc.assert(
    fc.property(document, options, fc.boolean(), (text, given, isBytes) => {
      const xml = isBytes ? Buffer.from(text) : text
      // xml2js fails on its own `null` there.
      fc.pre(!(given.explicitChildren && 'emptyTag' in given && (given.emptyTag ?? null) === null))
      const expected = outcome(theirs, xml, given)
      refused += expected === 'refused'
      expect(outcome(ours, xml, given)).toEqual(expected)
    }),
    { numRuns: runs },
  )
  expect(refused).toBeLessThan(runs / 4)
})

test('what xml2js refuses is refused', () => {
  const damage = pick(...'< > & " / = ; × &x; &#0; -- <!DOCTYPE\ta> <![CDATA[a]]> <!a> <?xml?> :'.split(' '))
  const damaged = fc
    .tuple(document, fc.nat(), fc.nat(2), damage)
    .map(([xml, at, cut, more]) => xml.slice(0, at % xml.length) + more + xml.slice((at % xml.length) + cut))
  fc.assert(
    fc.property(fc.oneof(damaged, damagedDocument), fc.boolean(), (xml, xmlns) => {
      // Declared entities are read here.
      fc.pre(!xml.includes('<!ENTITY') && outcome(theirs, xml, { xmlns }) === 'refused')
      expect(outcome(ours, xml, { xmlns })).toBe('refused')
    }),
  )
})

test('events, callbacks, reset and changes of options are equal', () => {
  const step = fc.oneof(
    fc.tuple(pick('on', 'once'), pick('end', 'error')),
    fc.tuple(pick('reset')),
    fc.tuple(pick('set'), pick('trim', 'explicitArray', 'explicitRoot', 'mergeAttrs'), fc.boolean()),
    fc.tuple(pick('parse'), pick('<a k="1"><c> 1 </c></a>', '<a/>', ' '), fc.boolean()),
  )
  // After an error, xml2js has a state that only a new parser clears, so that step is the last.
  const last = fc.tuple(pick('parse'), pick('<a>', '<a><b/></a>', '<a/>'), fc.boolean())
  function history(library, steps) {
    const seen = []
    const parser = new library.Parser({ validator: VALIDATORS.refusing })
    const note =
      (label) =>
      (...args) =>
        seen.push([label, ...args.map((value) => (value instanceof Error ? 'error' : value))])
    for (const [at, [action, first, second]] of steps.entries()) {
      if (action === 'set') parser.options[first] = second
      else if (action !== 'parse') parser[action](first, note(at))
      else if (second || at < steps.length - 1) parser.parseString(first, second ? note(at) : undefined)
      else parser.on('error', note(at)).parseString(first)
      seen.push(parser.listenerCount('end'))
    }
    return seen
  }
  fc.assert(
    fc.property(fc.array(step), last, (steps, [action, xml, hasCallback]) => {
      // xml2js emits `end` for malformed XML too, after the error.
      const all = [...steps, [action, xml, hasCallback || xml === '<a>']]
      expect(history(ours, all)).toEqual(history(theirs, all))
    }),
  )
})

test('the defaults and the options of a parser are equal', () => {
  expect(ours.defaults).toStrictEqual(theirs.defaults)
  const given = { xmlns: true, attrkey: '@', trim: undefined, other: 1 }
  expect(new ours.Parser(given).options).toStrictEqual(new theirs.Parser(given).options)
})

test('a change of the defaults applies to what is created later', async () => {
  async function afterChange({ defaults, Parser, Builder, parseStringPromise }) {
    const [xml, earlier, original] = ['<a k="1"><b>2</b></a>', new Parser(), { ...defaults['0.2'] }]
    Object.assign(defaults['0.2'], { explicitArray: false, attrkey: '@', headless: true, rootName: 'top' })
    const results = [earlier, new Parser(), { parseStringPromise }].map((parser) => parser.parseStringPromise(xml))
    const built = [{ a: { '@': { k: 1 } } }, { a: 1, b: 2 }].map((object) => new Builder().buildObject(object))
    Object.assign(defaults['0.2'], original)
    return [await Promise.all(results), built]
  }
  expect(await afterChange(ours)).toEqual(await afterChange(theirs))
})

test('a ValidationError is equal', () => {
  const traits = ({ ValidationError }) => {
    const error = new ValidationError('no')
    return [error instanceof Error, error instanceof ValidationError, String(error), { ...error }]
  }
  expect(traits(ours)).toEqual(traits(theirs))
})

test('an element with very many names, and a document of several pieces', () => {
  const children = Array.from(
    { length: 20_000 },
    (_, at) => `<e${at % 70} a${at % 9000}="é">${at}&nbsp;</e${at % 70}>\n`,
  )
  const xml = `<r>${join(children)}end</r>`
  for (const given of [{}, { explicitArray: false, mergeAttrs: true }, { explicitChildren: true }])
    expect(outcome(ours, xml, given)[0] === outcome(theirs, xml, given)[0]).toBe(true)
})

test('the named characters are the same', () => {
  const { ENTITIES } = createRequire(createRequire(import.meta.url).resolve('xml2js'))('sax')
  const xml = `<a>${join(Object.keys({ ...ENTITIES, ...htmlEntities() }).map((key) => `&${key};`))}</a>`
  expect(outcome(ours, xml)).toEqual(outcome(theirs, xml))
  expect(outcome(ours, xml)).not.toBe('refused')
})

test.each(Object.keys(theirs.processors))('the processor %s', (key) => {
  const texts = [
    '',
    ' ',
    '007',
    '-0',
    '1.0',
    '.5',
    '1e21',
    '1e-7',
    '0b11',
    '0x1F',
    'Infinity',
    ' 1 ',
    '1 2',
    'True',
    'true\n',
  ]
  for (const value of [...texts, 'xmlns', 'xmlns:a', 'xmlnsx:a', 'a:b:C', 'a:', ':a', 'ÉA', '9'.repeat(30)])
    expect(ours.processors[key](value), value).toBe(theirs.processors[key](value))
})
