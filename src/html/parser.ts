// Loads parse5, an optional peer dependency, and keeps it from the input on which it throws.

import type { DefaultTreeAdapterMap, Token } from 'parse5'
import { optionalPackage } from '../base/optional-package.js'
import { importParse5 } from './parse5.node.js'

export type HtmlNode = DefaultTreeAdapterMap['childNode']
export type HtmlElement = DefaultTreeAdapterMap['element']

export interface HtmlParser {
  /** Calls `onMeta` with the attributes of each `<meta>`, in the order of the source. */
  parseDocument(html: string, onMeta?: (attributes: readonly Token.Attribute[]) => void): HtmlNode[]
  /** Parses the text of a `<noscript>` as a browser without scripts does. */
  parseNoscript(html: string): HtmlNode[]
}

/** parse5 throws on some lone surrogates. U+FFFF parses as they do, and is likewise left out of the XML. */
const withoutLoneSurrogates = (html: string): string =>
  html.isWellFormed() ? html : html.replace(/[\uD800-\uDFFF]/gu, '\uFFFF')

function parserOf({ Parser, defaultTreeAdapter }: typeof import('parse5')): HtmlParser {
  /** parse5 ends with a tail call for each open `<template>`. This makes a loop of them, so that the stack holds. */
  class LoopingParser extends Parser<DefaultTreeAdapterMap> {
    #pendingCalls = 0

    override onEof(token: Token.EOFToken): void {
      if (this.#pendingCalls++ > 0) return
      for (; this.#pendingCalls > 0; this.#pendingCalls--) super.onEof(token)
    }
  }

  return {
    parseDocument(html, onMeta) {
      const treeAdapter: typeof defaultTreeAdapter = {
        ...defaultTreeAdapter,
        createElement(name, namespace, attributes) {
          if (name === 'meta') onMeta?.(attributes)
          return defaultTreeAdapter.createElement(name, namespace, attributes)
        },
      }
      return LoopingParser.parse(withoutLoneSurrogates(html), { treeAdapter }).childNodes
    },
    parseNoscript(html) {
      const parser = LoopingParser.getFragmentParser<DefaultTreeAdapterMap>(null, { scriptingEnabled: false })
      parser.tokenizer.write(html, true)
      return parser.getFragment().childNodes
    },
  }
}

let loaded: HtmlParser | undefined

export async function loadParser(): Promise<HtmlParser> {
  const advice = 'reading HTML needs one more package: npm install parse5@7'
  loaded ??= parserOf(await optionalPackage(importParse5(), advice))
  return loaded
}
