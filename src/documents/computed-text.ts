// Evaluates an XPath expression at many nodes, to get their new text, and says where that text loses something.

import { describe, TemplateError, templateError } from '../base/errors.js'
import { isBlank } from '../base/markup.js'
import { explain } from '../explore/explain.js'
import type { Scope } from '../options/settings.js'
import type { ReadOptions } from '../options/types.js'
import { compileTemplate } from '../template/compile.js'
import type { XmlDocument } from './document.js'
import { errorAt } from './error-at.js'
import type { XmlNode } from './node.js'

/** The nodes to evaluate at, in document order, and a path that selects at least those. */
export interface Targets {
  readonly nodes: readonly XmlNode[]
  readonly path: string
  /** Everything that `path` selects, which includes `nodes`. */
  readonly all: readonly XmlNode[]
}

interface Value {
  readonly text: string
  /** These two are only given for an expression that selects nodes. */
  readonly count?: number
  readonly hasElements?: boolean
  /** The result in its own type. It is only given for an expression that does not select nodes. */
  readonly result?: unknown
}

type Variables = Readonly<Record<string, string>>

type Loss = readonly [isIn: (value: Value, document: XmlDocument) => boolean, what: string, effect: string]

const LOSSES: readonly Loss[] = [
  [({ count }) => count === 0, 'matched nothing', 'the new text is empty'],
  [({ count = 0 }) => count > 1, 'matched several nodes', 'only the first is used'],
  [({ hasElements }) => hasElements === true, 'has child elements', 'only their text is used'],
  [
    ({ text, count }) => count === undefined && /^(NaN|-?Infinity)$/.test(text),
    'is no finite number',
    'that is written',
  ],
  [
    ({ result }) => Number.isFinite(result) && Math.abs(result as number) > Number.MAX_SAFE_INTEGER,
    'is too large to be exact',
    'its last digits may be wrong',
  ],
  [
    ({ text }, document) => document.hasUndeclaredEntity && /&[^\s&;]+;/.test(text),
    'may have an undeclared entity',
    'its "&" is escaped',
  ],
]

/** Takes the text of a declared type from its result, since `string()` would round a decimal. */
const withDeclaredText = (value: Value): Value =>
  value.result === null
    ? { text: '', count: 0 }
    : typeof value.result === 'string'
      ? { ...value, text: value.result }
      : value

function selectsNodes(expression: string, scope: Scope): boolean {
  try {
    compileTemplate([expression], scope)
    return true
  } catch (error) {
    if (error instanceof TemplateError) return false
    throw error
  }
}

/** Narrows `path`, which selects `all`, to the `wanted` nodes. It returns the new path and its variables. */
function narrowed(path: string, all: readonly XmlNode[], wanted: ReadonlySet<XmlNode>): [string, Variables] {
  if (all.length === wanted.size) return [path, {}]
  const mask = all.map((node) => Number(wanted.has(node))).join('')
  return [`(${path})[substring($xmlsift.mask, position(), 1) = 1]`, { 'xmlsift.mask': mask }]
}

/** Replaces the template's path in a value's error, such as `[3].result`, with the place of that node. */
function placedAtNode(error: unknown, nodes: readonly XmlNode[]): unknown {
  if (!(error instanceof TemplateError && error.code === 'VALUE_INVALID')) return error
  const index = Number.parseInt(error.path.slice(1), 10)
  return errorAt(nodes[index], error.message.slice(`${error.path}: `.length))
}

export class ComputedText {
  readonly #item: Readonly<Record<string, string>>

  /** Throws a `TemplateError` if `expression` is not XPath. */
  constructor(
    private readonly expression: string,
    scope: Scope,
  ) {
    // A template reads both of these forms as constants, and would not refuse them.
    if (isBlank(expression) || expression.startsWith('#'))
      throw templateError('', `${describe(expression)} is not an XPath expression`)
    compileTemplate(expression, scope)
    const text = `string(${expression})`
    this.#item = selectsNodes(expression, scope)
      ? { text, count: `count(${expression})`, hasElements: `boolean((${expression})[1]/*)` }
      : { text, result: expression }
  }

  /** One query serves all nodes, so that the engine evaluates only once what does not depend on the node. */
  async at(
    document: XmlDocument,
    targets: Targets,
    options: ReadOptions,
    onWarning: (warning: Error) => void,
  ): Promise<Map<XmlNode, string>> {
    const { nodes } = targets
    const values = this.#valuesAt(document, targets)
    const warnings = LOSSES.flatMap(([isIn, what, effect]) => {
      const hit = nodes.filter((_, index) => isIn(values[index], document))
      const message = `${describe(this.expression)} ${what} at ${hit.length} of ${nodes.length} matches, so ${effect}`
      return hit.length === 0 ? [] : [errorAt(hit[0], message)]
    })
    if (warnings.length === 0 && ('result' in this.#item || options.documents))
      warnings.push(...(await this.#findings(document, targets, options)))
    for (const warning of warnings) onWarning(warning)
    return new Map(nodes.map((node, index) => [node, values[index].text]))
  }

  #valuesAt(document: XmlDocument, { nodes, path, all }: Targets): Value[] {
    const evaluate = (list: string, variables: Variables = {}): Value[] =>
      (document.transform([list, this.#item], { variables }) as unknown as Value[]).map(withDeclaredText)
    const wanted = new Set(nodes)
    if (!/(position|last)\s*\(|xs:/.test(this.expression)) return evaluate(path).filter((_, at) => wanted.has(all[at]))
    try {
      // The narrowed path is slower, but only the wanted nodes count for `position()`, or can fail a declared type.
      return evaluate(...narrowed(path, all, wanted))
    } catch (error) {
      throw placedAtNode(error, nodes)
    }
  }

  /** The result does not show what the arguments of a function lost, so those get the checks of a template. */
  async #findings(document: XmlDocument, { nodes, path, all }: Targets, options: ReadOptions): Promise<Error[]> {
    // The file has passed these limits, and created nodes must not make it fail them now.
    const limits = { ...options.limits, maxBytes: Infinity, maxTotalBytes: Infinity, maxDepth: Infinity }
    const check = async (list: string, variables: Variables = {}): Promise<Error[]> => {
      const reading = { ...options, limits, variables: { ...options.variables, ...variables }, worker: false }
      // Inside an object the list is not streamed, so it sees the whole document, as the edit does.
      const findings = await explain(document.toBytes(), { all: [list, { text: this.expression }] }, reading)
      return findings.filter((finding) => finding.path === 'all[].text').map(({ message }) => new Error(message))
    }
    const found = await check(path)
    // A narrowed path takes quadratic time, so it only confirms that a finding is about the wanted nodes.
    return found.length === 0 || all.length === nodes.length ? found : check(...narrowed(path, all, new Set(nodes)))
  }
}
