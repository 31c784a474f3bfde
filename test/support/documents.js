// Random documents over few names, so that random paths find something.
import fc from 'fast-check'

const pick = fc.constantFrom
const join = (parts) => parts.join('')

export const name = pick('a', 'a', 'b', 'b', 'c', 'p:a', 'q:b', 'aNameLongerThanSixteenBytes', 'é')

const blank = pick(' ', '\n  ', '\r\n\t', '  ', `\n${' '.repeat(40)}`)
const words = pick(
  'x',
  '1',
  '2',
  ' 2.5 ',
  '-3',
  'two words',
  'é📦',
  '&amp;',
  '&#x41;&lt;',
  '"q"',
  'a>b',
  'l\r\nm',
  'w'.repeat(70),
)
const aside = pick('<!--c-->', '<!-- <a>"no</a> -->', '<?pi d?>')
const cdata = pick('<![CDATA[<b>]]>', '<![CDATA[ ]]>', '<![CDATA[7]]>')

const attribute = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(pick('k', 'j', 'p:k'), pick('"1"', '"2"', "'x'", '""', '"a\tb &gt; >"', `'"'`, '"é"')),
  },
  fc.tuple(pick('xml:space'), pick('"preserve"', '"default"')),
  fc.tuple(pick('xmlns:p', 'xmlns:q'), pick('"urn:1"', '"urn:2"')),
)
const attributes = (extra) =>
  fc
    .tuple(
      fc.uniqueArray(fc.oneof({ weight: 6, arbitrary: attribute }, ...extra), {
        maxLength: 3,
        selector: ([key]) => key,
      }),
      pick(' ', ' ', '\n'),
      pick('=', '=', ' = '),
    )
    .map(([pairs, space, equals]) => join(pairs.map(([key, value]) => space + key + equals + value)))

function element(depth, leaves, extraAttributes) {
  const content =
    depth === 0
      ? fc.oneof(...leaves)
      : fc.oneof({ weight: leaves.length, arbitrary: element(depth - 1, leaves, extraAttributes) }, ...leaves)
  return fc
    .tuple(
      name,
      attributes(extraAttributes),
      fc.array(content, { maxLength: depth === 0 ? 2 : 5, size: 'max' }),
      pick('', '', '', ' '),
    )
    .map(([tag, pairs, children, space]) =>
      children.length === 0 ? `<${tag}${pairs}${space}/>` : `<${tag}${pairs}>${join(children)}</${tag}${space}>`,
    )
}

export const DECLARATIONS = 'xmlns:p="urn:1" xmlns:q="urn:2"'

const rootOf = (leaves, extraAttributes = []) =>
  fc
    .array(fc.oneof({ weight: 4, arbitrary: element(2, leaves, extraAttributes) }, ...leaves), {
      minLength: 2,
      maxLength: 6,
    })
    .map((children) => `<a ${DECLARATIONS} k="1">${join(children)}</a>`)

/** Well-formed, with no DTD, CDATA or default namespace: what other XPath engines read as xmlsift does. */
export const portableDocument = rootOf([blank, words, words, aside])

const DOCTYPE = '<!DOCTYPE a [<!ENTITY e "<b k=\'&t;\'>&t;</b> "><!ENTITY t "1"><!ATTLIST c j CDATA "2">]>'
const defaultNamespace = fc.tuple(pick('xmlns'), pick('"urn:1"', '""'))
const leaves = [blank, blank, words, words, aside, cdata]

export const wellFormedDocument = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(pick('', '', '<?xml version="1.0"?>\n<!--top-->'), rootOf(leaves, [defaultNamespace]))
      .map(join),
  },
  rootOf([...leaves, pick('&e;', '&t;')]).map((text) => DOCTYPE + text),
)

/** A well-formed document with one small change, which mostly breaks it. */
const damagedDocument = fc
  .tuple(wellFormedDocument, fc.nat(), fc.nat(3), pick('', '<', '>', '"', '&', '</b>', '<c>', '\0', ']]>', '\x01', '='))
  .map(([text, at, cut, inserted]) =>
    (text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + cut)).toWellFormed(),
  )

/** A document whose root declares no prefix, so that most uses of a prefix are undeclared. */
export const undeclaredDocument = wellFormedDocument.map((xml) => xml.replace(`<a ${DECLARATIONS}`, '<a'))

export const anyDocument = fc.oneof({ weight: 4, arbitrary: wellFormedDocument }, undeclaredDocument, damagedDocument)
export { damagedDocument }

export const readOptions = fc.record(
  {
    whitespace: pick('auto', 'preserve', 'drop'),
    namespaces: pick(undefined, 'ignore', { p: 'urn:2' }, { q: 'urn:1', '': 'urn:1' }),
    strict: pick(false, false, true),
  },
  { requiredKeys: [] },
)

export const layoutOptions = fc.record(
  {
    indentSize: fc.nat(3),
    useTabs: fc.boolean(),
    lineEnd: pick('lf', 'crlf', 'keep'),
    emptyTags: pick('spaced', 'tight', 'expanded', 'keep'),
    keepBlankLines: fc.boolean(),
    keepLineComments: fc.boolean(),
    preserve: fc.subarray(['b', 'c', 'p:a', '*:b', 'é']),
    printWidth: fc.integer({ min: 1, max: 40 }),
    minify: pick(false, false, true),
  },
  { requiredKeys: [] },
)

const gap = pick('', '', ' ', '\n', '\n  ', '\r\n\r\n')
const remark = pick('<!--c-->', '<!--c-->', '<!--two\nlines-->', '<?pi d?>')
const withGaps = (node) =>
  fc.tuple(fc.array(fc.tuple(gap, node), { maxLength: 5 }), gap).map((all) => join(all.flat(2)))
const setting = (depth) =>
  fc
    .tuple(
      name,
      attributes([]),
      depth === 0 ? pick('', 'x') : withGaps(fc.oneof(remark, setting(depth - 1), setting(0))),
    )
    .map(([tag, pairs, content]) => `<${tag}${pairs}>${content}</${tag}>`)

/** Like a configuration file: little text, and many comments that share a line with something or have their own. */
export const commentedDocument = fc.tuple(withGaps(remark), setting(3), withGaps(remark)).map(join)

/** As people save files: with a mark, blank lines or other line ends. */
export const savedDocument = fc
  .tuple(wellFormedDocument, pick('', '', '\uFEFF'), pick('\n', '\n\n', '\r\n', '\r\n \r\n', '\r'))
  .map(([xml, mark, lineEnd]) => mark + xml.replace(/\r?\n/g, lineEnd) + lineEnd)
