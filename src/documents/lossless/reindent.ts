// Shifts the inner lines of inserted markup to the indentation of its new place. Only layout is changed.

import { isBlank } from '../../base/markup.js'
import { TOKEN } from './markup-writer.js'

interface Element {
  readonly parent: Element | undefined
  /** Whether white space in the element is content, because of text or `xml:space`. */
  keepsSpace: boolean
}

interface Token {
  readonly units: string
  /** The element whose content holds the token. */
  readonly parent: Element | undefined
  /** The tokens of one top-level node share this. It is how far the markup itself indents that node. */
  readonly margin: { width: number }
}

/** Matches the indentation of each line but the first, and skips blank lines. */
const INDENTATION = /(?<=[\r\n])[ \t]*(?![ \t\r\n])/g
const VALUE_OR_INDENTATION = new RegExp(`"[^"]*"|'[^']*'|${INDENTATION.source}`, 'g')

const isText = (token: string): boolean => token[0] !== '<' || token.startsWith('<![')

/** Returns the width of the last line of `units` if that line is blank, and otherwise 0. */
function trailingIndent(units: string): number {
  const line = units.slice(Math.max(units.lastIndexOf('\n'), units.lastIndexOf('\r')) + 1)
  return isBlank(line) ? line.length : 0
}

function tokensOf(markup: string, preservesSpace: (startTag: string) => boolean): Token[] {
  const tokens: Token[] = []
  const elements: Element[] = []
  let open: Element | undefined
  let margin = { width: 0 }
  let previous = ''
  for (const [units] of markup.matchAll(TOKEN)) {
    if (!open) margin = { width: trailingIndent(previous) }
    tokens.push({ units, parent: open, margin })
    if (isText(units)) {
      if (open && !isBlank(units)) open.keepsSpace = true
    } else if (units.startsWith('</')) {
      open = open?.parent
      // Copied markup often lacks the indentation of its first line, but the line that ends it still shows it.
      if (!open) margin.width ||= trailingIndent(previous)
    } else if (units.startsWith('<!--')) {
      if (!open) margin.width ||= trailingIndent(units.slice(0, -3))
    } else if (!/^<[!?]/.test(units) && !units.endsWith('/>')) {
      open = { parent: open, keepsSpace: preservesSpace(units) }
      elements.push(open)
    }
    previous = units
  }
  for (const element of elements) element.keepsSpace ||= element.parent?.keepsSpace === true
  return tokens
}

/** Indents the lines inside each top-level node of `markup`, for nodes that will start at `indent`. */
export function reindent(markup: string, indent: string, preservesSpace: (startTag: string) => boolean): string {
  if (!/[\r\n]/.test(markup)) return markup
  return tokensOf(markup, preservesSpace)
    .map(({ units, parent, margin }) => {
      const shift = (old: string): string => indent + old.slice(margin.width)
      if (parent?.keepsSpace || units.startsWith('<?')) return units
      if (isText(units)) return parent ? units.replace(INDENTATION, shift) : units
      if (units.startsWith('<!--')) return units.replace(INDENTATION, shift)
      return units.replace(VALUE_OR_INDENTATION, (found) => (isBlank(found) ? shift(found) : found))
    })
    .join('')
}
