import type { BuilderOptions } from './builder-options.js'
import type { ParserOptions } from './options.js'

export type OptionsV2 = ParserOptions & BuilderOptions

const common: ParserOptions = {
  explicitCharkey: false,
  normalizeTags: false,
  ignoreAttrs: false,
  mergeAttrs: false,
  validator: null,
  xmlns: false,
  explicitChildren: false,
  charsAsChildren: false,
  includeWhiteChars: false,
  async: false,
  strict: true,
  attrNameProcessors: null,
  attrValueProcessors: null,
  tagNameProcessors: null,
  valueProcessors: null,
  emptyTag: '',
}

/** The default options of xml2js 0.1, and of 0.2 and later. A change to `'0.2'` applies to all that is created later. */
export const defaults: { '0.1': ParserOptions; '0.2': OptionsV2 } = {
  '0.1': {
    ...common,
    attrkey: '@',
    charkey: '#',
    childkey: '@@',
    trim: true,
    normalize: true,
    explicitArray: false,
    explicitRoot: false,
  },
  '0.2': {
    ...common,
    attrkey: '$',
    charkey: '_',
    childkey: '$$',
    trim: false,
    normalize: false,
    explicitArray: true,
    explicitRoot: true,
    preserveChildrenOrder: false,
    chunkSize: 10_000,
    rootName: 'root',
    xmldec: { version: '1.0', encoding: 'UTF-8', standalone: true },
    doctype: null,
    renderOpts: { pretty: true, indent: '  ', newline: '\n' },
    headless: false,
    cdata: false,
  },
}
