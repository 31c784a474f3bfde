// The paths in an expression, and what each is used for.

import { keyStep, pathOf, type Shape } from '../template/shape.js'
import { parseXPath, type Span, type Step, type Syntax } from '../template/xpath-syntax.js'

/** Steps from the root or the item, without their predicates. A path in a predicate has those that lead to it. */
export interface Chain {
  readonly isAbsolute: boolean
  readonly steps: readonly Step[]
}

/** What is taken of a path's nodes: the first one's text or its identity, the text of all, or the nodes. */
type Role = 'value' | 'first' | 'values' | 'nodes'

interface Mode {
  readonly role: Role
  readonly mayBeAbsent: boolean
  readonly isInPredicate: boolean
}

export interface Use extends Span, Mode {
  readonly text: string
  /** Several for a union; none if it cannot be told. */
  readonly chains: readonly Chain[]
  /** It says `[1]`, so the first of several is meant. */
  readonly picksOne: boolean
}

export interface Uses {
  readonly uses: readonly Use[]
  /** Where the expression's own nodes are. */
  readonly chains: readonly Chain[]
  readonly readsNumbers: boolean
  readonly ordersValues: boolean
  /** It is `number()` of a path, which is then its last use. */
  readonly isBareNumber: boolean
}

type Operation = Syntax & { kind: 'call' | 'operator' }

const MOST_CHAINS = 16
const TESTS = /^(boolean|not|count|exists|empty|and|or)$/
const TAKES_ALL = /^(sum|min|max|avg|string-join|distinct-values|[!<>]?=|[<>])$/
const TAKES_NODE = /^(name|local-name|namespace-uri|raw|inner-xml|outer-xml|serialize)$/
const NUMERIC = /^(number|sum|min|max|avg|abs|round|floor|ceiling|[-+*<>]|[<>]=|div|mod)$/

const ROOT: readonly Chain[] = [{ isAbsolute: true, steps: [] }]
const ITEM: readonly Chain[] = [{ isAbsolute: false, steps: [] }]

export function usesIn(source: string, role: Role, mayBeAbsent: boolean): Uses {
  const uses: Use[] = []
  const names: string[] = []
  const textOf = ({ start, end }: Span): string => source.slice(start, end)
  const picksOne = (predicates: readonly Syntax[]): boolean => predicates.some((each) => textOf(each) === '1')

  function inPredicates(predicates: readonly Syntax[], chains: readonly Chain[]): void {
    for (const each of predicates) walk(each, chains, { role: 'nodes', mayBeAbsent: true, isInPredicate: true })
  }

  function inOperands(node: Operation, base: readonly Chain[], mode: Mode): readonly Chain[] {
    const { name } = node
    names.push(name)
    let first: readonly Chain[] | undefined
    for (const [index, operand] of node.operands.entries()) {
      const isTest = TESTS.test(name) || (name === 'if' && index === 0)
      const takesAll = TAKES_ALL.test(name) && (index === 0 || node.kind === 'operator')
      const isAtEachNode = name === 'string-join' && index === 2
      const chains = walk(operand, isAtEachNode ? (first ?? []) : base, {
        role: isTest ? 'nodes' : takesAll ? 'values' : TAKES_NODE.test(name) ? 'first' : 'value',
        mayBeAbsent: mode.mayBeAbsent || isTest || name === 'coalesce' || name === 'if',
        isInPredicate: mode.isInPredicate || isAtEachNode,
      })
      first ??= chains
    }
    return name === 'current' ? ITEM : (name === 'distinct-values' && first) || []
  }

  function walk(node: Syntax, base: readonly Chain[], mode: Mode): readonly Chain[] {
    let chains: readonly Chain[]
    let last: readonly Syntax[] = []
    if (node.kind === 'path') {
      const { from } = node
      if (from === 'root') chains = ROOT
      else chains = from === 'context' ? base : walk(from, base, { ...mode, role: 'nodes' })
      for (const step of node.steps) {
        chains = chains.map((chain) => ({ ...chain, steps: [...chain.steps, step] }))
        inPredicates(step.predicates, chains)
      }
      last = node.steps.flatMap((step) => step.predicates)
    } else if (node.kind === 'filter') {
      if (node.predicates.length === 0) return walk(node.inner, base, mode)
      chains = walk(node.inner, base, { ...mode, role: 'nodes' })
      inPredicates(node.predicates, chains)
      last = node.predicates
    } else if (node.kind === 'operator' && node.name === '|') {
      const sides = node.operands.map((side) => walk(side, base, { ...mode, role: 'nodes', mayBeAbsent: true }))
      chains = sides.some((side) => side.length === 0) || sides.flat().length > MOST_CHAINS ? [] : sides.flat()
    } else {
      return node.kind === 'literal' ? [] : inOperands(node, base, mode)
    }
    uses.push({ start: node.start, end: node.end, text: textOf(node), ...mode, chains, picksOne: picksOne(last) })
    return chains
  }

  const top = parseXPath(source)
  const chains = walk(top, ITEM, { role, mayBeAbsent, isInPredicate: false })
  // `number(x) = number(x)` and `boolean(number(x))` ask whether text is a number.
  const testsNumbers = /number\(([^()]*)\)\s*!?=\s*number\(\1\)|(boolean|not|string)\(\s*number\(/.test(source)
  return {
    uses,
    chains,
    readsNumbers: !testsNumbers && names.some((name) => NUMERIC.test(name)),
    ordersValues: names.some((name) => /^[<>]/.test(name)),
    isBareNumber: top.kind === 'call' && top.name === 'number' && top.operands[0]?.kind === 'path',
  }
}

function stepText({ axis, test }: Step): string {
  if (test === 'node()' && (axis === 'self' || axis === 'parent')) return axis === 'self' ? '.' : '..'
  return axis === 'child' ? test : axis === 'attribute' ? `@${test}` : `${axis}::${test}`
}

function chainText({ isAbsolute, steps }: Chain): string {
  const text = steps.map((step) => (step.isDeep ? '//' : '/') + stepText(step)).join('')
  return isAbsolute ? text || '/' : `.${text}`
}

/** The XPath of all that `use` could reach, were it not for its predicates. */
export const reachOf = ({ chains }: Use): string => chains.map(chainText).join(' | ')

// The expressions of a template, in its order, which is also the engine's.

export interface Site extends Uses {
  readonly number: number
  readonly source: string
  /** As in a `TemplateError`. */
  readonly path: string
  /** The list, or other helper, at whose items it is evaluated. */
  readonly parent: Site | undefined
  /** The fields that take its value. */
  readonly fields: readonly number[]
}

/** Where in the template an expression stands. */
interface Setting extends Pick<Site, 'parent' | 'fields'> {
  readonly steps: string
  readonly mayBeAbsent: boolean
}

export function sitesIn(template: Shape): Site[] {
  const sites: Site[] = []

  function add(source: string, role: Role, { steps, parent, mayBeAbsent, fields }: Setting): Site {
    sites.push({
      ...usesIn(source, role, mayBeAbsent),
      number: sites.length,
      source,
      path: pathOf(steps),
      parent,
      fields,
    })
    return sites[sites.length - 1]
  }

  function visit(shape: Shape, at: Setting): void {
    switch (shape.kind) {
      case 'expression':
        add(shape.source, 'value', at)
        break
      case 'object':
        for (const [index, key] of shape.keys.entries())
          visit(shape.values[index], { ...at, steps: at.steps + keyStep(key), fields: [] })
        break
      case 'field': {
        const mayBeAbsent = at.mayBeAbsent || (shape.options.hasDefault && !shape.options.required)
        visit(shape.item, { ...at, mayBeAbsent, fields: [...at.fields, shape.index] })
        break
      }
      case 'first': {
        const optional = { ...at, mayBeAbsent: true }
        visit(shape.item, { ...optional, parent: add(shape.path, 'nodes', optional) })
        break
      }
      case 'list':
      case 'keyed':
      case 'tree': {
        const inItem = { ...at, parent: add(shape.path, 'nodes', at), fields: [] }
        if (shape.kind === 'keyed') add(shape.second, 'value', inItem)
        if (shape.kind === 'tree') add(shape.second, 'nodes', { ...inItem, mayBeAbsent: true })
        visit(shape.item, { ...inItem, steps: `${at.steps}[]` })
      }
    }
  }

  visit(template, { steps: '', parent: undefined, mayBeAbsent: false, fields: [] })
  return sites
}
