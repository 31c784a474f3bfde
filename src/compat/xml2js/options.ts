import { describe, wrongType } from '../../base/errors.js'
import { checkObject } from '../../options/checks.js'
import { processors } from './processors.js'

// biome-ignore lint/suspicious/noExplicitAny: each gets what the one before it gave
export type Processor = (value: any, name: string) => unknown

/** The options of xml2js 0.6.2, with its meanings and defaults. */
export interface ParserOptions {
  /** The key of an element's attributes. Default `'$'`. */
  attrkey?: string | undefined
  /** The key of its text. Default `'_'`. */
  charkey?: string | undefined
  /** Text is under `charkey` even where the element has nothing else. */
  explicitCharkey?: boolean | undefined
  trim?: boolean | undefined
  /** Trims, and makes one space of each longer run of white space. */
  normalize?: boolean | undefined
  /** Element names are in lower case. */
  normalizeTags?: boolean | undefined
  /** The result is under the root's name. Default `true`. */
  explicitRoot?: boolean | undefined
  /** The value of an empty element, or a function that makes it. Default `''`. */
  emptyTag?: unknown
  /** A child is in an array even if it is the only one of its name. Default `true`. */
  explicitArray?: boolean | undefined
  ignoreAttrs?: boolean | undefined
  /** Attributes stand among the children. */
  mergeAttrs?: boolean | undefined
  /** Elements and attributes come with their namespace and local name. */
  xmlns?: boolean | undefined
  /** Children are under `childkey`. */
  explicitChildren?: boolean | undefined
  /** Default `'$$'`. */
  childkey?: string | undefined
  /** With `explicitChildren`, they are a list in the document's order. */
  preserveChildrenOrder?: boolean | undefined
  /** With `explicitChildren`, text is among them. */
  charsAsChildren?: boolean | undefined
  /** So is text that is only white space. */
  includeWhiteChars?: boolean | undefined
  /** The result comes later, and a large document does not hold the event loop. */
  async?: boolean | undefined
  tagNameProcessors?: readonly Processor[] | null | undefined
  attrNameProcessors?: readonly Processor[] | null | undefined
  valueProcessors?: readonly Processor[] | null | undefined
  attrValueProcessors?: readonly Processor[] | null | undefined
  /** `false` is a `TypeError`, and so is `undefined`, which xml2js takes for it. */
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

/** Options, checked and with their defaults. */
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
  // V8 is slow to read an object that got its many keys one by one, but not a copy of it.
  return { ...rules }
}

export function processed(list: readonly Processor[], value: unknown, name?: string): unknown {
  let result = value
  for (let at = 0; at < list.length; at++) result = list[at](result, name as string)
  return result
}

/** Each text between two pieces of markup is a node of the result. */
export const hasTextNodes = (rules: Rules): boolean =>
  rules.explicitChildren && rules.preserveChildrenOrder && rules.charsAsChildren
