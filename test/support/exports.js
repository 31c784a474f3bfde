// Random exports: many records, among things that only look like the start of one.
import fc from 'fast-check'

const pick = fc.constantFrom
const join = (parts) => parts.join('')
const several = (arbitrary, maxLength) => fc.array(arbitrary, { maxLength, size: 'max' }).map(join)

const DECOYS = '<i k="0">no</i><i k="0"/>'
const record = fc.oneof(
  { weight: 8, arbitrary: fc.nat(99).map((k) => `<i k="${k}"><t>é${k}</t></i>`) },
  { weight: 3, arbitrary: pick('<i/>', '<i\nk="1">&t;</i>', '<p:i k="2"> </p:i>', '<i k="3">📦\r\n</i>') },
  pick(`<i k="4">${DECOYS}</i>`, `<i><![CDATA[${DECOYS}]]></i>`, `<i k='${DECOYS}'/>`, '&e;'),
)
const between = pick(
  '',
  '',
  '',
  '',
  '\n',
  '\r\n ',
  'text',
  '<x>no head</x>',
  `<!--${DECOYS}-->`,
  `<?p ${DECOYS}?>`,
  `<![CDATA[${DECOYS}]]>`,
)
const run = (most) => several(fc.tuple(record, between).map(join), most)
const header = pick('', '<h>head</h>', `<h k='>'>&t;<!--${'-. '.repeat(120)}--><b/>\r\n</h><h/>`)
const group = fc
  .tuple(pick('g', 'g', 'g n="1"', 'g n=">" xml:space="preserve"', 'g\nxmlns:p="urn:2"'), run(12))
  .chain(([tag, content]) => header.map((head) => `<${tag}>${head}${content}</g>`))

const prolog = pick(
  '',
  '<?xml version="1.0" standalone="yes"?>\n',
  `<!DOCTYPE r [<!ENTITY t "one"><!ENTITY e '<i k="5">&t;</i>'><!--${DECOYS}--><!ATTLIST i k CDATA "6">]>\n`,
  '<?xml version="1.0" standalone="yes"?><!DOCTYPE r SYSTEM "r" [%u;<!ENTITY t "two"><!ENTITY e "">]>',
)
const root = fc
  .tuple(
    pick('r', 'r', 'r', 's'),
    header,
    several(fc.oneof({ weight: 9, arbitrary: run(25) }, { weight: 9, arbitrary: group }, header), 4),
  )
  .map(([name, head, content]) => `<${name} v="9" xmlns:p="urn:1">${head}${content}</${name}>\n`)
const document = fc.tuple(prolog, root).map(join)

const sound = fc.oneof({ weight: 4, arbitrary: document }, fc.tuple(document, document, root).map(join), run(40))

export const anyExport = fc.oneof(
  { weight: 2, arbitrary: sound },
  fc
    .tuple(sound, fc.double({ min: 0.3, max: 1, noNaN: true }), pick('</x>', '<', '\0', '<!--', '<c>', '"', ''))
    .map(([text, share, damage]) => {
      const at = Math.floor(text.length * share)
      return (text.slice(0, at) + damage + (damage ? text.slice(at) : '')).toWellFormed()
    }),
)

export const exportTemplate = fc.tuple(
  pick('//i', '//i', 'r/i', 'r/g/i', '//g', '//*[@k > 3]', '//*:i[t]', '//i[2]'),
  pick(
    { k: 'number(@k)', text: '.' },
    { n: '../@n', in: 'name(..)', uri: 'namespace-uri()', markup: 'outer-xml()' },
    { v: '/r/@v', inner: ['.//i', '@k'] },
    { head: '../h', top: ['/r/h', 'outer-xml()'] },
    'position()',
  ),
)

export const exportOptions = fc.record(
  {
    strict: pick(false, false, false, true),
    whitespace: pick('auto', 'preserve'),
    limits: pick({}, {}, {}, { maxEntityBytes: 30 }, { maxBytes: 60 }, { maxDepth: 3 }),
  },
  { requiredKeys: [] },
)

/** Ways to hand an export over. */
export const exportForm = pick(
  (xml) => Buffer.from(xml),
  (xml) => Buffer.from(xml),
  (xml) => xml,
  (xml) => Buffer.from(`\uFEFF${xml}`, 'utf16le'),
  (xml) => Buffer.from(`\uFEFF${xml}`, 'utf16le').swap16(),
  (xml) => Buffer.from(`<?xml version="1.0" encoding="latin1"?>${xml.replaceAll('📦', 'ÿ')}`, 'latin1'),
  (xml) =>
    Buffer.from(
      xml
        .replace(/é(?=[0-4]<)/, '\xFF')
        .replaceAll('📦', 'x')
        .replaceAll('é', 'e'),
      'latin1',
    ),
)
