// Random XPath and templates for the documents of documents.js.
import fc from 'fast-check'
import { field, first, keyed, tree } from '../../src/index.js'
import { name } from './documents.js'

const pick = fc.constantFrom
const text = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values))
const often = (weight, arbitrary) => ({ weight, arbitrary })

const AXES = [
  'ancestor',
  'ancestor-or-self',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
]

/** With `standard`, only XPath 1.0, and no axis from an attribute, which libxml2 gets wrong. */
function grammar(standard) {
  const elementTest = fc.oneof(often(5, name), standard ? pick('*', 'p:*') : pick('*', '*', 'p:*', '*:a', '*:b'))
  const nodeTest = fc.oneof(often(5, elementTest), pick('text()', 'node()', 'comment()', 'processing-instruction()'))
  const attribute = pick('@k', '@j', '@*', '@p:k')
  const extra = (...values) => (standard ? [] : values)

  function level(inner) {
    const predicate = fc.oneof(
      often(6, pick('')),
      pick('[1]', '[2]', '[last()]', '[position() > 1]', '[@k]', '[@k = 1]'),
      ...(inner ? [often(2, text`[${inner.expression}]`)] : []),
      ...extra(
        pick(
          '[@k = current()/@k]',
          '[current() = .][1]',
          '[@k = number(current()/@*) and @j]',
          '[name() = name(current())][last()]',
        ),
        pick(
          '[current()/@k]',
          '[current()/@k + 1]',
          '[count(current()/*)][@k]',
          '[. = //@k]',
          '[@k + 0 = //*]',
          '[@k][2]',
          '[1][self::b]',
        ),
      ),
    )
    const step = fc.oneof(
      often(8, text`${nodeTest}${predicate}`),
      often(2, text`${pick(...AXES)}::${nodeTest}${predicate}`),
      pick('..', '.'),
      ...extra(attribute),
    )
    const steps = fc.oneof(
      often(3, step),
      often(3, text`${step}${pick('/', '/', '//')}${step}`),
      text`${step}/${step}/${step}`,
    )
    const simple = text`${pick('', '', '', '/', '//', './/', '../', '/a/')}${steps}`
    const elements = fc.oneof(
      often(8, simple),
      text`${simple} | ${simple}`,
      text`(${simple})${pick('[1]', '[2]', '[last()]', '/b')}`,
    )
    const path = fc.oneof(often(5, elements), attribute, text`${simple}${pick('/', '//')}${attribute}`)
    const operand = fc.oneof(
      often(3, path),
      pick('"x"', '"1"', '""', '2', 'position()', 'last()'),
      ...(inner ? [inner.expression] : []),
    )
    const expression = fc.oneof(
      often(4, path),
      often(
        3,
        text`${pick('number', 'count', 'boolean', 'string', 'name', 'local-name', 'not', 'namespace-uri', 'normalize-space', 'string-length', ...extra('sum', 'raw', 'inner-xml', 'outer-xml', 'string-join', 'max', 'exists', 'title-case'))}(${path})`,
      ),
      often(2, text`(${operand}) ${pick('=', '!=', '<', '>=', 'or', 'and', ...extra('+'))} (${operand})`),
      text`boolean((${path}) = ${pick('"x"', '"1"', '""')})`,
      text`${pick('concat', 'contains', 'starts-with', 'substring-after', ...extra('coalesce'))}(${operand}, ${operand})`,
      text`${pick('substring')}(${path}, ${pick('2', '0, 3', '1.5, 2')})`,
      ...extra(
        text`${pick('serialize', 'count(distinct-values', 'string-join(distinct-values').chain((name) => path.map((each) => `${name}(${each})${name.includes('(') ? ')' : ''}`))}`,
        text`${pick('if')}(${operand}, ${operand}, ${operand})`,
        text`${pick('compare', 'round')}(${operand}, ${operand})`,
        text`string-join(${path}, "-", ${operand})`,
        text`count(${pick('preceding', 'following')}-sibling::${nodeTest}${pick('', '[@k]')})`,
        text`${pick('count', 'string')}(parse-xml(serialize(self::*))/${steps})`,
        text`${pick('count', 'string-join')}(tokenize(${steps}${pick('', ', "a"')}))`,
        text`${pick('count', 'string')}(${pick('current()/', 'ancestor::*/', 'current()/../', '(//*)[current()/@k + 0]/', '(.//*)[@k = current()/@k]/')}${steps})`,
        pick('namespace-uri-for-prefix("p")', 'namespace-uri-for-prefix("")', 'iso-date(.)'),
      ),
      pick(
        'name()',
        'string()',
        'number()',
        'string-length()',
        'translate(., "éx", "e")',
        ...extra('raw()', 'lang("en")'),
      ),
    )
    return { path, elements, expression }
  }
  return level(level())
}

export const standardXPath = grammar(true)
const { path, expression } = grammar(false)

const objectOf = (value) =>
  fc.dictionary(pick('x', 'y', '__proto__', '0', 'a"b'), value, { minKeys: 1, maxKeys: 3, noNullPrototype: true })

function templateOf(depth, withHelpers) {
  if (depth === 0) return fc.oneof(often(12, expression), pick('', '#k', []))
  const inner = templateOf(depth - 1, withHelpers)
  const helpers = [
    fc.tuple(path, inner).map((parts) => first(...parts)),
    fc.tuple(path, expression, inner).map((parts) => keyed(...parts)),
    fc
      .tuple(path, objectOf(expression), pick('*', 'a | b', '*/b', 'following-sibling::*[1]', './/c'))
      .map((parts) => tree(...parts)),
    fc
      .tuple(inner, pick({ default: 'none' }, { map: JSON.stringify }, { required: true }))
      .map((parts) => field(...parts)),
  ]
  return fc.oneof(
    often(2, expression),
    often(3, objectOf(inner)),
    often(5, fc.tuple(path, inner)),
    ...(withHelpers ? helpers : []),
  )
}

export const template = fc.oneof(templateOf(2, true), fc.tuple(pick('//*', '//a', 'a/*', '//b'), templateOf(1, true)))

const recordPath = text`${pick('a/', '//', '/a/*/', 'a//', '//b/', './/')}${pick('a', 'b', '*', 'p:a', '*:b')}${pick('', '', '[@k]', '[2]', '[position() > 1][1]', '[b]', '[. = "x"]', '[@k][2]', '[b][1]', '[../@k = 1]')}`
const streamingItem = pick(
  '.',
  '@k',
  '../@k',
  'name(..)',
  'position()',
  'b',
  'raw()',
  'count(ancestor::*)',
  'ancestor::*/@j',
  '/a/@k',
  'namespace-uri()',
  ['.//text()'],
  ['b', 'last()'],
  'b/following-sibling::*',
  '../c',
  'ancestor::*/c/@k',
  ['/a/c', 'outer-xml()'],
  'count(../é//*[@k = current()/@k])',
  'serialize()',
)

/** Mostly templates that a stream can take. */
export const recordTemplate = fc.tuple(
  fc.oneof(often(4, recordPath), text`${recordPath} | ${recordPath}`),
  fc.oneof(often(3, objectOf(streamingItem)), templateOf(1, true)),
)
