// Decodes a page as a browser does, and converts it to XML.
import { XmlError } from '../base/errors.js'
import { positionAfter } from '../base/text-position.js'
import type { Chunk } from '../encodings/chunk.js'
import { detectEncoding, findEncoding } from '../encodings/detect.js'
import { decodeWhole, Transcoder } from '../encodings/transcoder.js'
import type { HtmlNode, HtmlParser } from './parser.js'
import { serialize } from './serialize.js'

/** The default of `limits.maxBytes` for a page, since parse5's tree takes dozens of times the page's size. */
export const MAX_PAGE_BYTES = 2 ** 25

/** Called with the place, in the page, of the first bytes that became U+FFFD. */
export type OnInvalidBytes = (encoding: string, line: number, column: number) => void

function encodingOfMeta(attributes: readonly { name: string; value: string }[]): string | undefined {
  const read = (wanted: string): string | undefined => attributes.find(({ name }) => name === wanted)?.value.trim()
  const content = read('http-equiv')?.toLowerCase() === 'content-type' ? read('content') : undefined
  const label = read('charset') ?? /charset\s*=\s*["']?([^\s"';]+)/i.exec(content ?? '')?.[1]
  const encoding = label ? findEncoding(label) : undefined
  // A tag that is readable as ASCII proves that the page is not UTF-16, whatever it declares.
  return encoding?.startsWith('utf-16') ? 'utf-8' : encoding
}

function reportInvalid(bytes: Uint8Array, encoding: string, onInvalid: OnInvalidBytes): void {
  const { data, problem } = new Transcoder(encoding, false).decode(bytes, true)
  if (problem) onInvalid(encoding, ...positionAfter(data as string))
}

function parseBytes(all: Uint8Array, parser: HtmlParser, given?: string, onInvalid?: OnInvalidBytes): HtmlNode[] {
  const detected = detectEncoding(all, true, given)
  if (detected && 'problem' in detected && detected.problem.isAboutWholeInput)
    throw new XmlError(`${detected.problem.cause}; ${detected.problem.hint}`, 'XML_ENCODING', 1, 1)
  const { encoding: first, bomSize } = detected && 'encoding' in detected ? detected : { encoding: 'utf-8', bomSize: 0 }
  const bytes = all.subarray(bomSize)
  const isCertain = bomSize > 0 || given !== undefined || first.startsWith('utf-16')

  // As in a browser, the page is parsed again if a <meta> changes what its bytes mean.
  let encoding = isCertain ? first : undefined
  const firstText = decodeWhole(bytes, first)
  const nodes = parser.parseDocument(firstText, (attributes) => {
    encoding ??= encodingOfMeta(attributes)
  })
  encoding ??= first
  const text = encoding === first ? firstText : decodeWhole(bytes, encoding)
  if (onInvalid && text.includes('\uFFFD')) reportInvalid(bytes, encoding, onInvalid)
  return text === firstText ? nodes : parser.parseDocument(text)
}

export function htmlToXml(html: Chunk, parser: HtmlParser, encoding?: string, onInvalid?: OnInvalidBytes): string {
  const nodes =
    typeof html === 'string'
      ? parser.parseDocument(html.replace(/^\uFEFF/, ''))
      : parseBytes(html, parser, encoding, onInvalid)
  return serialize(nodes, parser)
}
