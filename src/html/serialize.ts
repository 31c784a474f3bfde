// Writes parse5's tree as well-formed XML, and leaves out what XML cannot hold.
import { escapeText, guardBlank, isCommentText, quoteValue, withoutForbidden } from '../base/markup.js'
import { isXmlName } from '../base/xml-name.js'
import type { HtmlElement, HtmlNode, HtmlParser } from './parser.js'

/** Browsers nest no deeper than this, and the result stays within the default of `limits.maxDepth`. */
const MAX_DEPTH = 512

const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml'
const PREFORMATTED = /^(pre|textarea|listing|plaintext|xmp)$/
const INLINE =
  /^(a|abbr|b|bdi|bdo|big|cite|code|data|del|dfn|em|font|i|ins|kbd|label|mark|q|s|samp|small|span|strike|strong|sub|sup|time|tt|u|var)$/

/** The children of one element, and how far they have been written. */
interface Frame {
  readonly nodes: readonly HtmlNode[]
  next: number
  /** It is empty if the element's tags are left out, or if its end tag has been written. */
  endTag: string
  readonly isInline: boolean
  readonly isPreformatted: boolean
  readonly isInNoscript: boolean
}

/** A name such as `:href` is left out, because XPath cannot name it and readers of namespaces refuse it. */
function isQualifiedName(name: string): boolean {
  if (!name.includes(':')) return isXmlName(name)
  const parts = name.split(':')
  return parts.length === 2 && parts[0] !== 'xmlns' && parts.every(isXmlName)
}

/** A form feed is white space in HTML, so leaving it out would join two words. */
const writable = (text: string): string => withoutForbidden(text.replaceAll('\f', ' '))

function attributesOf({ attrs }: HtmlElement): string {
  let markup = ''
  for (const { prefix, name: local, value } of attrs) {
    const name = prefix ? `${prefix}:${local}` : local
    if (name !== 'xmlns' && isQualifiedName(name)) markup += ` ${name}=${quoteValue(writable(value))}`
  }
  return markup
}

const isInline = (node: HtmlNode | undefined): boolean => node !== undefined && INLINE.test(node.nodeName)

/** Whether a browser shows white space at `index`. The `whitespace` option must not drop that as indentation. */
function showsSpace(frame: Frame, index: number): boolean {
  const { nodes } = frame
  if (frame.isPreformatted) return true
  return nodes.length === 1 ? frame.isInline : isInline(nodes[index - 1]) && isInline(nodes[index + 1])
}

function frameOf(element: HtmlElement, parent: Frame, parser: HtmlParser): Frame {
  const { tagName, namespaceURI, childNodes } = element
  let nodes = 'content' in element ? (element.content as HtmlElement).childNodes : childNodes
  // Parsing the whole page without scripts would end its head at an image in a <noscript>.
  const isRawNoscript = tagName === 'noscript' && namespaceURI === HTML_NAMESPACE && !parent.isInNoscript
  if (isRawNoscript) nodes = parser.parseNoscript(nodes.map((node) => ('value' in node ? node.value : '')).join(''))
  return {
    nodes,
    next: 0,
    endTag: isQualifiedName(tagName) ? `</${tagName}>` : '',
    isInline: isInline(element),
    isPreformatted: parent.isPreformatted || PREFORMATTED.test(tagName),
    isInNoscript: parent.isInNoscript || isRawNoscript,
  }
}

/** Walks the tree with a stack of its own, since a page can nest deeper than the call stack allows. */
export function serialize(nodes: readonly HtmlNode[], parser: HtmlParser): string {
  const frames: Frame[] = [{ nodes, next: 0, endTag: '', isInline: false, isPreformatted: false, isInNoscript: false }]
  /** The frames whose end tag is still to be written. */
  const open: Frame[] = []
  const parts: string[] = []

  function closeInnermost(): void {
    const frame = open.pop() as Frame
    parts.push(frame.endTag)
    frame.endTag = ''
  }

  for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
    const index = frame.next++
    const node = frame.nodes[index]
    if (!node) {
      if (frame.endTag) closeInnermost()
      frames.pop()
    } else if ('tagName' in node) {
      const inner = frameOf(node, frame, parser)
      frames.push(inner)
      if (!inner.endTag) continue
      if (open.length === MAX_DEPTH) closeInnermost()
      open.push(inner)
      parts.push(`<${node.tagName}${attributesOf(node)}>`)
    } else if ('value' in node) {
      const text = escapeText(writable(node.value))
      parts.push(showsSpace(frame, index) ? guardBlank(text) : text)
    } else if ('data' in node) {
      const text = writable(node.data)
      if (isCommentText(text)) parts.push(`<!--${text}-->`)
    }
  }
  return parts.join('')
}
