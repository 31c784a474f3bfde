import { describe, wrongType } from '../../base/errors.js'

// biome-ignore lint/suspicious/noExplicitAny: each gets what the one before it gave
export type Processor = (value: any, name: string) => unknown

// biome-ignore lint/suspicious/noExplicitAny: only the caller knows the document
export type Validator = (path: string, current: any, value: any) => unknown

/** The options of xml2js 0.6.2, with its meanings and defaults. */
export interface ParserOptions {
  /** The key of an element's attributes. Default `'$'`. */
  attrkey?: string | undefined
  /** The key of an element's text. Default `'_'`. */
  charkey?: string | undefined
  /** Puts text under `charkey` even if the element has no attributes or children. */
  explicitCharkey?: boolean | undefined
  trim?: boolean | undefined
  /** Trims text, and replaces each run of two or more white-space characters with one space. */
  normalize?: boolean | undefined
  /** Converts element names to lower case. */
  normalizeTags?: boolean | undefined
  /** Wraps the result in an object whose key is the name of the root element. Default `true`. */
  explicitRoot?: boolean | undefined
  /** The value of an empty element, or a function that makes it. Default `''`. */
  emptyTag?: unknown
  /** Puts a child in an array even if it is the only one with its name. Default `true`. */
  explicitArray?: boolean | undefined
  ignoreAttrs?: boolean | undefined
  /** Makes attributes properties of the element, like its children, instead of putting them under `attrkey`. */
  mergeAttrs?: boolean | undefined
  /** Adds the namespace URI and local name to each element and attribute. */
  xmlns?: boolean | undefined
  /** Puts child elements under `childkey`. */
  explicitChildren?: boolean | undefined
  /** The key of an element's children, if `explicitChildren` is set. Default `'$$'`. */
  childkey?: string | undefined
  /** With `explicitChildren`, lists the children in an array, in document order. */
  preserveChildrenOrder?: boolean | undefined
  /** With `explicitChildren`, counts text as a child. */
  charsAsChildren?: boolean | undefined
  /** With `charsAsChildren`, also keeps text nodes that are only white space. */
  includeWhiteChars?: boolean | undefined
  /** Delivers the result asynchronously, so that a large document does not block the event loop. */
  async?: boolean | undefined
  tagNameProcessors?: readonly Processor[] | null | undefined
  attrNameProcessors?: readonly Processor[] | null | undefined
  valueProcessors?: readonly Processor[] | null | undefined
  attrValueProcessors?: readonly Processor[] | null | undefined
  /**
   * Is called at each end tag with the element's path, what its parent has under that name so far, and its value.
   * It returns the value to keep, or throws.
   */
  // biome-ignore lint/complexity/noBannedTypes: @types/xml2js accepts any `Function`
  validator?: Validator | Function | null | undefined
  /** Has no effect. */
  chunkSize?: number | undefined
  /** Only `true` is supported. `false` throws a `TypeError`, as does `undefined`, which xml2js treats as `false`. */
  strict?: boolean | undefined
}

type List = 'tagNameProcessors' | 'attrNameProcessors' | 'valueProcessors' | 'attrValueProcessors'

type Switch =
  | 'explicitCharkey'
  | 'trim'
  | 'normalize'
  | 'explicitRoot'
  | 'explicitArray'
  | 'ignoreAttrs'
  | 'mergeAttrs'
  | 'xmlns'
  | 'explicitChildren'
  | 'preserveChildrenOrder'
  | 'charsAsChildren'
  | 'includeWhiteChars'
  | 'async'

/** The options after validation. */
export type Rules = Record<List, Processor[]> &
  Record<Switch, boolean> &
  Record<'attrkey' | 'charkey' | 'childkey', string> & { emptyTag: unknown; validator: Validator | undefined }

function readList(name: List, list: unknown): Processor[] {
  if (!list) return []
  if (!Array.isArray(list) || list.some((item) => typeof item !== 'function'))
    throw wrongType(name, 'an array of functions', list)
  return [...list]
}

function readValidator(options: ParserOptions): Validator | undefined {
  const { validator } = options
  if (validator === undefined || validator === null) return undefined
  if (typeof validator !== 'function') throw wrongType('validator', 'a function', validator)
  return (validator as Validator).bind(options)
}

/** `options` has its defaults filled in. This runs for each document, and one literal is much faster than a loop. */
export function readRules(options: ParserOptions): Rules {
  if (!options.strict)
    throw new TypeError(`strict: ${describe(options.strict)} is not supported: the input has to be XML`)
  return {
    explicitCharkey: Boolean(options.explicitCharkey),
    trim: Boolean(options.trim),
    normalize: Boolean(options.normalize),
    explicitRoot: Boolean(options.explicitRoot),
    explicitArray: Boolean(options.explicitArray),
    ignoreAttrs: Boolean(options.ignoreAttrs),
    mergeAttrs: Boolean(options.mergeAttrs),
    xmlns: Boolean(options.xmlns),
    explicitChildren: Boolean(options.explicitChildren),
    preserveChildrenOrder: Boolean(options.preserveChildrenOrder),
    charsAsChildren: Boolean(options.charsAsChildren),
    includeWhiteChars: Boolean(options.includeWhiteChars),
    async: Boolean(options.async),
    attrkey: String(options.attrkey),
    charkey: String(options.charkey),
    childkey: String(options.childkey),
    tagNameProcessors: readList('tagNameProcessors', options.tagNameProcessors),
    attrNameProcessors: readList('attrNameProcessors', options.attrNameProcessors),
    valueProcessors: readList('valueProcessors', options.valueProcessors),
    attrValueProcessors: readList('attrValueProcessors', options.attrValueProcessors),
    emptyTag: options.emptyTag,
    validator: readValidator(options),
  }
}

export function processed(list: readonly Processor[], value: unknown, name?: string): unknown {
  let result = value
  for (let at = 0; at < list.length; at++) result = list[at](result, name as string)
  return result
}

/** Whether each run of text between two pieces of markup becomes its own node in the result. */
export const hasTextNodes = (rules: Rules): boolean =>
  rules.explicitChildren && rules.preserveChildrenOrder && rules.charsAsChildren
