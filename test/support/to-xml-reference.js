// The reference implementation of toXml: it joins strings and checks each value with a regular expression.
// It throws where toXml does, but with no message. It knows the options `cdata` and `replaceInvalid`.
import assert from 'node:assert/strict'
import { isXmlName } from '../../src/base/xml-name.js'

const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu
const NAMED = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }
const reference = (character) => NAMED[character] ?? `&#${character.charCodeAt(0)};`
const guard = (markup) => markup.replace(/^[ \t\n](?=[ \t\n]*$)/, reference)
const isScalar = (value) => typeof value !== 'object' || value instanceof Date
const isObject = (value) => !isScalar(value) && value !== null && !Array.isArray(value)
const isElement = (node) => isObject(node) && 'name' in node
const isWords = (node) => node !== undefined && isScalar(node) && /[^ \t\n]/.test(String(node))

function isOnOwnLines(node) {
  const children = (isElement(node) && node.children) || []
  const isBreak = (end) => typeof end === 'string' && end.includes('\n')
  return children.length >= 3 && !children.some(isWords) && isBreak(children[0]) && isBreak(children.at(-1))
}

const isLaidOut = (root) =>
  isOnOwnLines(root) &&
  ((/\n[ \t]+$/.test(root.children[0]) && root.children.at(-1).endsWith('\n')) || root.children.some(isOnOwnLines))

function findDroppableSpace(nodes) {
  if (nodes.some(isWords)) return -1
  const [first, last] = [nodes.findIndex(isElement), nodes.findLastIndex(isElement)]
  return nodes.findIndex(
    (node, at) => typeof node === 'string' && node !== '' && (at < first || at > last || node.includes('\n')),
  )
}

export function referenceToXml(json, { cdata = [], replaceInvalid = false } = {}) {
  function nameOf(name) {
    assert.ok(isXmlName(name))
    return name
  }

  function textOf(value) {
    assert.ok(isScalar(value))
    const text = value instanceof Date ? value.toISOString() : String(value)
    assert.ok(replaceInvalid || text.search(FORBIDDEN) < 0)
    return text.replace(FORBIDDEN, '\uFFFD')
  }

  function content(value, parent) {
    if (!cdata.includes(parent)) return textOf(value).replace(/[&<>\r]/g, reference)
    return textOf(value)
      .split('\r')
      .map((part) => part && `<![CDATA[${part.split(']]>').join(']]]]><![CDATA[>')}]]>`)
      .join('&#13;')
  }

  function element(name, attributes, inner) {
    const pairs = Object.entries(attributes ?? {})
      .filter(([, value]) => value !== undefined && value !== null)
      .map(([key, value]) => ` ${nameOf(key)}="${textOf(value).replace(/[&<"\t\n\r]/g, reference)}"`)
    return `<${nameOf(name)}${pairs.join('')}${inner === '' ? '/>' : `>${guard(inner)}</${name}>`}`
  }

  function compactElement(name, item) {
    if (item === undefined) return ''
    if (!isObject(item)) return element(name, {}, content(item ?? '', name))
    const hasText = item._text === null || isScalar(item._text)
    const children = Object.entries(item).filter(([key]) => key !== '$' && !(hasText && key === '_text'))
    return element(name, item.$, (hasText ? content(item._text ?? '', name) : '') + compact(children))
  }

  const compact = (entries) =>
    entries
      .filter(([, value]) => value !== undefined)
      .flatMap(([key, value]) => nameOf(key) && [value].flat().map((item) => compactElement(key, item)))
      .join('')

  function orderedNode(node, parent, preserves) {
    if (node === undefined) return ''
    if (!isObject(node)) return content(node, parent)
    if (isElement(node)) {
      const space = { preserve: true, default: false }[node.attributes?.['xml:space']]
      return element(node.name, node.attributes, ordered(node.children ?? [], node.name, space ?? preserves))
    }
    const text = textOf(node.comment ?? node.data ?? '')
    assert.doesNotMatch(text, 'comment' in node ? /--|-$|\r/ : /\?>|^[ \t\n]|\r/)
    return 'comment' in node ? `<!--${text}-->` : `<?${nameOf(node.instruction)}${text && ` ${text}`}?>`
  }

  function ordered(nodes, parent, preserves) {
    const keepsSpace = parent === undefined || preserves || json.some(isLaidOut)
    const guarded = keepsSpace ? -1 : findDroppableSpace(nodes)
    const parts = nodes.map((node) => orderedNode(node, parent, preserves))
    return parts.map((part, at) => (at === guarded ? guard(part) : part)).join('')
  }

  if (Array.isArray(json)) assert.ok(json.some(isElement) && !json.some(isWords))
  const xml = Array.isArray(json) ? ordered(json, undefined, false) : compact(Object.entries(json))
  assert.notEqual(xml, '')
  return xml
}
