// Evaluates an XPath expression at many nodes, to get their new text, and says where that text loses something.

import { describe, TemplateError, templateError } from '../base/errors.js'
import { isBlank } from '../base/markup.js'
import type { Scope } from '../options/settings.js'
import { compileTemplate } from '../template/compile.js'
import type { XmlDocument } from './document.js'
import { errorAt } from './error-at.js'
import type { XmlNode } from './node.js'

/** The nodes to evaluate at, in document order, and a path that selects at least those. */
export interface Targets {
  readonly nodes: readonly XmlNode[]
  readonly path: string
}

interface Value {
  readonly text: string
  /** These two are only given for an expression that selects nodes. */
  readonly count?: number
  readonly hasElements?: boolean
}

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
    ({ text }, document) => document.hasUndeclaredEntity && /&[^\s&;]+;/.test(text),
    'may have an undeclared entity',
    'its "&" is escaped',
  ],
]

function selectsNodes(expression: string, scope: Scope): boolean {
  try {
    compileTemplate([expression], scope)
    return true
  } catch (error) {
    if (error instanceof TemplateError) return false
    throw error
  }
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
      : { text }
  }

  /** One query serves all nodes, so that the engine evaluates only once what does not depend on the node. */
  at(document: XmlDocument, targets: Targets, onWarning: (warning: Error) => void): Map<XmlNode, string> {
    const { nodes } = targets
    const values = this.#valuesAt(document, targets)
    for (const [isIn, what, effect] of LOSSES) {
      const hit = nodes.filter((_, index) => isIn(values[index], document))
      if (hit.length === 0) continue
      const message = `${describe(this.expression)} ${what} at ${hit.length} of ${nodes.length} matches, so ${effect}`
      onWarning(errorAt(hit[0], message))
    }
    return new Map(nodes.map((node, index) => [node, values[index].text]))
  }

  #valuesAt(document: XmlDocument, { nodes, path }: Targets): Value[] {
    const evaluate = (list: string, variables = {}): Value[] =>
      document.transform([list, this.#item], { variables }) as unknown as Value[]
    const [wanted, all] = [new Set(nodes), document.selectAll(path)]
    if (all.length === nodes.length) return evaluate(path)
    if (!/(position|last)\s*\(/.test(this.expression)) return evaluate(path).filter((_, at) => wanted.has(all[at]))
    // This filter is slower, but it makes `position()` and `last()` count only the wanted nodes.
    const mask = all.map((node) => Number(wanted.has(node))).join('')
    return evaluate(`(${path})[substring($xmlsift.mask, position(), 1) = 1]`, { 'xmlsift.mask': mask })
  }
}
