// The options of xml2js's `Builder`, and the layout and prolog that they ask for.
import { wrongType } from '../../base/errors.js'
import { isBlank, writableText } from '../../base/markup.js'

export interface RenderOptions {
  /** Puts each element on a line of its own. */
  pretty?: boolean | undefined
  indent?: string | undefined
  newline?: string | undefined
  /** The number of indents to add to each line. */
  offset?: number | undefined
  /** Writes `<a></a>` instead of `<a/>`. */
  allowEmpty?: boolean | undefined
  /** Adds no white space inside an element that has both text and children. */
  dontPrettyTextNodes?: boolean | undefined
  spaceBeforeSlash?: boolean | string | undefined
}

export interface XmlDeclarationAttributes {
  version?: string | undefined
  encoding?: string | undefined
  standalone?: boolean | undefined
}

/** The options of xml2js 0.6.2, with its meanings and defaults. */
export interface BuilderOptions {
  /** The key of an element's attributes. Default `'$'`. */
  attrkey?: string | undefined
  /** The key of an element's text. Default `'_'`. */
  charkey?: string | undefined
  /** The name of the root element. With the default, `'root'`, an object's only key is the root instead. */
  rootName?: string | undefined
  /** Default `{ pretty: true, indent: '  ', newline: '\n' }`. */
  renderOpts?: RenderOptions | null | undefined
  /** Default `{ version: '1.0', encoding: 'UTF-8', standalone: true }`. */
  xmldec?: XmlDeclarationAttributes | null | undefined
  doctype?: { pubID?: string | undefined; sysID?: string | undefined } | null | undefined
  /** Leaves out the declaration and the DOCTYPE. */
  headless?: boolean | undefined
  /** Writes text that has `&`, `<` or `>` as CDATA. */
  cdata?: boolean | undefined
  /** Has no effect, as in xml2js: a surrogate pair is always written, and half of one never. */
  allowSurrogateChars?: boolean | undefined
}

export interface Layout {
  readonly isPretty: boolean
  readonly indent: string
  readonly newline: string
  readonly offset: number
  readonly hasEndTags: boolean
  readonly keepsMixedContent: boolean
  readonly spaceBeforeSlash: string
}

function whiteSpace(name: string, value: unknown): string {
  if (typeof value !== 'string' || !isBlank(value)) throw wrongType(`renderOpts.${name}`, 'white space', value)
  return value
}

export function readLayout({ renderOpts }: BuilderOptions): Layout {
  // xml2js also takes two of the names in lower case.
  const given: RenderOptions & { dontprettytextnodes?: unknown; spacebeforeslash?: unknown } = renderOpts || {}
  const isPretty = Boolean(given.pretty)
  const space = given.spaceBeforeSlash ?? given.spacebeforeslash
  return {
    isPretty,
    indent: isPretty ? whiteSpace('indent', given.indent ?? '  ') : '',
    newline: isPretty ? whiteSpace('newline', given.newline ?? '\n') : '',
    offset: given.offset ?? 0,
    hasEndTags: Boolean(given.allowEmpty),
    keepsMixedContent: Boolean(given.dontPrettyTextNodes ?? given.dontprettytextnodes),
    spaceBeforeSlash: space === true ? ' ' : whiteSpace('spaceBeforeSlash', space || ''),
  }
}

export const indentAt = ({ indent, offset }: Layout, depth: number): string =>
  indent.repeat(Math.max(0, depth + offset))

function quoted(name: string, value: unknown, pattern: RegExp, expected: string): string {
  const text = writableText(String(value), name)
  if (!pattern.test(text)) throw wrongType(name, expected, value)
  return `"${text}"`
}

function declarationOf({ version, encoding, standalone }: XmlDeclarationAttributes): string {
  let text = `<?xml version=${quoted('xmldec.version', version || '1.0', /^1\.\d+$/, 'a version such as "1.0"')}`
  if (encoding !== undefined && encoding !== null)
    text += ` encoding=${quoted('xmldec.encoding', encoding, /^[A-Za-z][\w.-]*$/, 'the name of an encoding')}`
  if (standalone !== undefined && standalone !== null) text += ` standalone="${standalone ? 'yes' : 'no'}"`
  return text
}

function externalIdOf(publicId: unknown, systemId: unknown): string {
  if (!systemId) return ''
  const system = quoted('doctype.sysID', systemId, /^[^"]*$/, 'text without a double quote')
  if (!publicId) return ` SYSTEM ${system}`
  return ` PUBLIC ${quoted('doctype.pubID', publicId, /^[-\w \r\n'()+,./:=?;!*#@$%]*$/, 'a public identifier')} ${system}`
}

/** Gives all that stands before the root's start tag. The declaration is never indented, since XML forbids that. */
export function prologOf(rootName: string, options: BuilderOptions, layout: Layout): string {
  if (options.headless) return indentAt(layout, 0)
  // xml2js merges the two options, so each takes the keys of the other.
  const { pubID, sysID, ...declared } = { ...options.xmldec, ...options.doctype }
  const lineBreak = layout.newline + indentAt(layout, 0)
  const declaration = `${declarationOf(declared)}${layout.spaceBeforeSlash}?>${lineBreak}`
  // A public identifier alone is written as the system identifier, as in xml2js.
  const systemId = sysID ?? pubID
  if (systemId === undefined || systemId === null) return declaration
  const externalId = externalIdOf(sysID && pubID, systemId)
  return `${declaration}<!DOCTYPE ${rootName}${externalId}${layout.spaceBeforeSlash}>${lineBreak}`
}
