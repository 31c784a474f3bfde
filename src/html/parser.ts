// Loads parse5, an optional peer dependency, and keeps it from the input on which it throws.

import type { DefaultTreeAdapterMap, Token } from 'parse5'
import { XmlError } from '../base/errors.js'
import { optionalPackage } from '../base/optional-package.js'
import { importParse5 } from './parse5.node.js'

export type HtmlNode = DefaultTreeAdapterMap['childNode']
export type HtmlElement = DefaultTreeAdapterMap['element']

type OnMeta = (attributes: readonly Token.Attribute[]) => void

/** The size of a tree is counted in characters, with `ELEMENT_SIZE` more for each element. */
const ELEMENT_SIZE = 16
const MIN_TREE_SIZE = 2 ** 16
const MAX_GROWTH = 16

export interface HtmlParser {
  /** Calls `onMeta` with the attributes of each `<meta>`, in the order of the source. */
  parseDocument(html: string, onMeta?: OnMeta): HtmlNode[]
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

  /** HTML reopens unclosed tags such as `<b>` in every later paragraph, so a small page can ask for a huge tree. */
  function boundedAdapter(html: string, onMeta?: OnMeta): typeof defaultTreeAdapter {
    let room = MAX_GROWTH * html.length + MIN_TREE_SIZE
    return {
      ...defaultTreeAdapter,
      createElement(name, namespace, attributes) {
        room -= attributes.reduce(
          (size, each) => size + each.name.length + each.value.length,
          ELEMENT_SIZE + name.length,
        )
        if (room < 0)
          throw new XmlError(`unclosed tags would make the page over ${MAX_GROWTH} times its size`, 'XML_LIMIT', 1, 1)
        if (name === 'meta') onMeta?.(attributes)
        return defaultTreeAdapter.createElement(name, namespace, attributes)
      },
    }
  }

  return {
    parseDocument: (html, onMeta) =>
      LoopingParser.parse(withoutLoneSurrogates(html), { treeAdapter: boundedAdapter(html, onMeta) }).childNodes,
    parseNoscript(html) {
      const options = { scriptingEnabled: false, treeAdapter: boundedAdapter(html) }
      const parser = LoopingParser.getFragmentParser<DefaultTreeAdapterMap>(null, options)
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
