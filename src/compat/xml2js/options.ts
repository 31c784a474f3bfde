import { describe, wrongType } from '../../base/errors.js'
import { checkObject } from '../../options/checks.js'
import { processors } from './processors.js'

// biome-ignore lint/suspicious/noExplicitAny: each gets what the one before it gave
export type Processor = (value: any, name: string) => unknown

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
  /** Only `true` is supported. `false` throws a `TypeError`, as does `undefined`, which xml2js treats as `false`. */
  strict?: boolean | undefined
}

const LISTS = ['tagNameProcessors', 'attrNameProcessors', 'valueProcessors', 'attrValueProcessors'] as const
type List = (typeof LISTS)[number]

const SWITCHES = [
  'explicitCharkey',
  'trim',
  'normalize',
  'explicitRoot',
  'explicitArray',
  'ignoreAttrs',
  'mergeAttrs',
  'xmlns',
  'explicitChildren',
  'preserveChildrenOrder',
  'charsAsChildren',
  'includeWhiteChars',
  'async',
] as const
const KEYS = ['attrkey', 'charkey', 'childkey'] as const

/** The options after validation, with defaults filled in. */
export type Rules = Record<List, Processor[]> &
  Record<(typeof SWITCHES)[number], boolean> &
  Record<(typeof KEYS)[number], string> & { emptyTag: unknown }

const DEFAULTS = {
  attrkey: '$',
  charkey: '_',
  childkey: '$$',
  explicitRoot: true,
  explicitArray: true,
  emptyTag: '',
  strict: true,
}

function readList(name: List, list: unknown): Processor[] {
  if (!list) return []
  if (!Array.isArray(list) || list.some((item) => typeof item !== 'function'))
    throw wrongType(name, 'an array of functions', list)
  return [...list]
}

/** As in xml2js, an option that is given as `undefined` does not get its default. */
export function readRules(options: ParserOptions | null | undefined): Rules {
  if (options !== undefined && options !== null) checkObject('options', options)
  const given = { ...DEFAULTS, ...options }
  if (!given.strict) throw new TypeError(`strict: ${describe(given.strict)} is not supported: the input has to be XML`)
  if ((given as { validator?: unknown }).validator)
    throw new TypeError('validator is not supported: check the result once it is there')
  const rules = { emptyTag: given.emptyTag } as Rules
  for (const name of SWITCHES) rules[name] = Boolean(given[name])
  for (const name of KEYS) rules[name] = String(given[name])
  for (const name of LISTS) rules[name] = readList(name, given[name])
  if (given.normalizeTags) rules.tagNameProcessors.unshift(processors.normalize)
  // V8 reads an object slowly if many keys were added one by one. A copy of it is fast again.
  return { ...rules }
}

export function processed(list: readonly Processor[], value: unknown, name?: string): unknown {
  let result = value
  for (let at = 0; at < list.length; at++) result = list[at](result, name as string)
  return result
}

/** Whether each run of text between two pieces of markup becomes its own node in the result. */
export const hasTextNodes = (rules: Rules): boolean =>
  rules.explicitChildren && rules.preserveChildrenOrder && rules.charsAsChildren
