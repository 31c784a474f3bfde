// Analyzes the XPath expressions of a template: which paths they contain, and how each path is used.

import { keyStep, pathOf, type Shape } from '../template/shape.js'
import { parseXPath, type Span, type Step, type Syntax } from '../template/xpath-syntax.js'

/** The steps from the root or the item, ignoring predicates. A path in a predicate includes the steps before it. */
export interface Chain {
  readonly isAbsolute: boolean
  /** The call of `doc()` that the steps start from, if they are not in the input. */
  readonly document?: string
  readonly steps: readonly Step[]
}

/** What is used of a path's nodes: the first one's text, the first node, the text of all, or all the nodes. */
type Role = 'value' | 'first' | 'values' | 'nodes'

interface Mode {
  /** Whether the path is inside the argument of `normalize-space()`. */
  readonly isNormalized?: boolean
  readonly role: Role
  readonly mayBeAbsent: boolean
  readonly isInPredicate: boolean
  /** Whether the path is in the last argument of `string-join()`, which is also treated as a predicate. */
  readonly isAtEachNode?: boolean
  /** The path from the item to the context node. It is `undefined` if unknown, or if text there is not output. */
  readonly prefix: string | undefined
}

/** A path whose text becomes part of the expression's value. */
export interface TextRead {
  /** `text` is the path as written, and `nodes` is the same path relative to the item. */
  readonly text: string
  readonly nodes: string
  readonly isNormalized: boolean
  /** The span to wrap in `normalize-space()`. It is absent for several nodes, as that function reads only one. */
  readonly span: Span | undefined
}

export interface PathUse extends Span, Mode {
  readonly text: string
  /** There is one chain per branch of a union, and none if the steps cannot be determined. */
  readonly chains: readonly Chain[]
  /** An XPath that should match at most one node. It is `undefined` if `[1]` already selects the first. */
  readonly single: string | undefined
  /** The steps written in this path. A union or a filter has none. */
  readonly steps: readonly Step[]
}

export interface Analysis {
  readonly syntax: Syntax
  readonly uses: readonly PathUse[]
  readonly textReads: readonly TextRead[]
  /** The text nodes that `string-join()` concatenates without a separator. */
  readonly concatenated: readonly Pick<TextRead, 'text' | 'nodes'>[]
  /** The chains of the nodes that the whole expression selects. */
  readonly chains: readonly Chain[]
  readonly readsNumbers: boolean
  readonly ordersValues: boolean
  /** The function's name, if the expression is one call on a path. That path is then the last of `uses`. */
  readonly conversion: string | undefined
  /** The calls of `boolean()` on a path, outside predicates. */
  readonly booleanCalls: readonly (Span & { readonly path: Syntax & { kind: 'path' } })[]
}

type Operation = Syntax & { kind: 'call' | 'operator' }

const MAX_CHAINS = 16
export const TESTS = /^(boolean|not|count|exists|empty|and|or)$/
const TAKES_ALL = /^(sum|min|max|avg|string-join|distinct-values|[!<>]?=|[<>])$/
export const TAKES_NAME = /^(name|local-name|namespace-uri)$/
export const TAKES_MARKUP = /^(raw|inner-xml|outer-xml|serialize)$/
export const TAKES_CONTEXT = /^(string|number|string-length|normalize-space)$/
const NUMERIC = /^(number|sum|min|max|avg|abs|round|floor|ceiling|[-+*<>]|[<>]=|div|mod|xs:integer|xs:decimal)$/

const ROOT: readonly Chain[] = [{ isAbsolute: true, steps: [] }]
const ITEM: readonly Chain[] = [{ isAbsolute: false, steps: [] }]

/** Returns the offset where `step` ends, including its predicates. */
export function endOf({ end, predicates }: Step, source: string): number {
  const last = predicates.at(-1)
  return last ? source.indexOf(']', last.end) + 1 : end
}

/** `[1]` applies to one step only. After `//` it keeps a node per parent, and the first of those is assumed. */
function singleOf(node: Syntax, source: string): string | undefined {
  const selectsFirst = ({ predicates }: Pick<Step, 'predicates'>): boolean =>
    predicates.some(({ start, end }) => source.slice(start, end) === '1')
  const text = source.slice(node.start, node.end)
  if (node.kind !== 'path') return node.kind === 'filter' && selectsFirst(node) ? undefined : text
  if (typeof node.from === 'string' && node.steps.every(selectsFirst) && node.steps.length > 0) return undefined
  const deep = node.steps.findLast((step) => step.isDeep && selectsFirst(step))
  if (!deep) return text
  const end = endOf(deep, source)
  return end === node.end ? undefined : `(${source.slice(node.start, end)})[1]${source.slice(end, node.end)}`
}

const endsAtText = ({ steps }: Chain): boolean => steps.at(-1)?.test === 'text()'

export function analyze(source: string, role: Role, mayBeAbsent: boolean): Analysis {
  const uses: PathUse[] = []
  const textReads: TextRead[] = []
  const concatenated: Analysis['concatenated'][number][] = []
  const booleanCalls: Analysis['booleanCalls'][number][] = []
  const names: string[] = []
  const textOf = ({ start, end }: Span): string => source.slice(start, end)

  function fromItem(node: Syntax, { prefix }: Mode): string | undefined {
    return prefix === '' || (prefix && node.kind === 'path' && node.from === 'context')
      ? prefix + textOf(node)
      : undefined
  }

  function read(node: Syntax, { role, isNormalized = false }: Mode, nodes: string | undefined): void {
    if (nodes && (role === 'value' || role === 'values'))
      textReads.push({ text: textOf(node), nodes, isNormalized, span: role === 'value' ? node : undefined })
  }

  function inPredicates(predicates: readonly Syntax[], chains: readonly Chain[], mode: Mode): void {
    for (const each of predicates)
      walk(each, chains, { ...mode, role: 'nodes', mayBeAbsent: true, isInPredicate: true, prefix: undefined })
  }

  function inOperands(node: Operation, base: readonly Chain[], mode: Mode): readonly Chain[] {
    const { name, operands } = node
    names.push(name)
    if (name === 'boolean' && operands[0].kind === 'path' && !mode.isInPredicate)
      booleanCalls.push({ start: node.start, end: node.end, path: operands[0] })
    const isNormalized = mode.isNormalized || name === 'normalize-space'
    const joined = name === 'string-join' ? fromItem(operands[0], mode) : undefined
    const hasEach = name === 'string-join' && operands.length === 3
    let first: readonly Chain[] | undefined
    for (const [index, operand] of operands.entries()) {
      const isTest = TESTS.test(name) || (name === 'if' && index === 0)
      const takesAll = TAKES_ALL.test(name) && (index === 0 || node.kind === 'operator')
      const isAtEachNode = hasEach && index === 2
      const chains = walk(operand, isAtEachNode ? (first ?? []) : base, {
        role: isTest
          ? 'nodes'
          : takesAll
            ? 'values'
            : TAKES_NAME.test(name) || TAKES_MARKUP.test(name)
              ? 'first'
              : 'value',
        mayBeAbsent: mode.mayBeAbsent || isTest || name === 'coalesce' || name === 'if',
        isInPredicate: mode.isInPredicate || isAtEachNode,
        isNormalized,
        isAtEachNode: mode.isAtEachNode || isAtEachNode,
        prefix: isAtEachNode ? joined && `(${joined})/` : hasEach && index === 0 ? undefined : mode.prefix,
      })
      first ??= chains
    }
    if (mode.prefix !== undefined && name === 'current') read(node, mode, '.')
    if (mode.prefix !== undefined && operands.length === 0 && TAKES_CONTEXT.test(name))
      textReads.push({ text: '.', nodes: `${mode.prefix}.`, isNormalized, span: undefined })
    const hasSeparator = operands.length > 1 && !/^(""|'')$/.test(textOf(operands[1]))
    if (joined && !hasEach && !hasSeparator && first?.length && first.every(endsAtText))
      concatenated.push({ text: textOf(operands[0]), nodes: joined })
    if (name === 'tokenize' && mode.role === 'value') {
      const text = textOf(node)
      uses.push({ start: node.start, end: node.end, text, ...mode, chains: [], steps: [], single: text })
    }
    if (name === 'doc') return [{ isAbsolute: true, document: textOf(node), steps: [] }]
    return name === 'current' ? ITEM : (name === 'distinct-values' && first) || []
  }

  function walk(node: Syntax, base: readonly Chain[], mode: Mode): readonly Chain[] {
    let chains: readonly Chain[]
    if (node.kind === 'path') {
      const { from } = node
      if (from === 'root') chains = base.some(({ document }) => document) ? [] : ROOT
      else chains = from === 'context' ? base : walk(from, base, { ...mode, role: 'nodes' })
      for (const step of node.steps) {
        chains = chains.map((chain) => ({ ...chain, steps: [...chain.steps, step] }))
        inPredicates(step.predicates, chains, mode)
      }
    } else if (node.kind === 'filter') {
      if (node.predicates.length === 0) return walk(node.inner, base, mode)
      chains = walk(node.inner, base, { ...mode, role: 'nodes' })
      inPredicates(node.predicates, chains, mode)
    } else if (node.kind === 'operator' && node.name === '|') {
      const sides = node.operands.map((side) => walk(side, base, { ...mode, role: 'nodes', mayBeAbsent: true }))
      chains = sides.some((side) => side.length === 0) || sides.flat().length > MAX_CHAINS ? [] : sides.flat()
    } else {
      return node.kind === 'literal' ? [] : inOperands(node, base, mode)
    }
    read(node, mode, fromItem(node, mode))
    const steps = node.kind === 'path' ? node.steps : []
    uses.push({
      start: node.start,
      end: node.end,
      text: textOf(node),
      ...mode,
      chains,
      steps,
      single: singleOf(node, source),
    })
    return chains
  }

  const top = parseXPath(source)
  const chains = walk(top, ITEM, { role, mayBeAbsent, isInPredicate: false, prefix: '' })
  // `number(x) = number(x)`, `boolean(number(x))` and `string(number(x)) = "NaN"` ask whether text is a number.
  const testsNumbers =
    /number\(([^()]*)\)\s*!?=\s*number\(\1\)|(boolean|not)\(\s*number\(/.test(source) ||
    (/string\(\s*number\(/.test(source) && /["']NaN["']|\)\s*!?=|=\s*string\(/.test(source))
  return {
    syntax: top,
    uses,
    textReads,
    concatenated,
    chains,
    readsNumbers: !testsNumbers && names.some((name) => NUMERIC.test(name)),
    ordersValues: names.some((name) => /^[<>]/.test(name)),
    conversion: top.kind === 'call' && top.operands[0]?.kind === 'path' ? top.name : undefined,
    booleanCalls,
  }
}

function stepText({ axis, test }: Step): string {
  if (test === 'node()' && (axis === 'self' || axis === 'parent')) return axis === 'self' ? '.' : '..'
  return axis === 'child' ? test : axis === 'attribute' ? `@${test}` : `${axis}::${test}`
}

function chainText({ isAbsolute, document, steps }: Chain): string {
  const text = steps.map((step) => (step.isDeep ? '//' : '/') + stepText(step)).join('')
  if (document) return document + text
  return isAbsolute ? text || '/' : `.${text}`
}

/** Returns an XPath for all the nodes that `use` would select without its predicates. */
export const reachOf = ({ chains }: PathUse): string => chains.map(chainText).join(' | ')

/** Whether the chain starts at the root, or follows an upward or sideways axis. */
export const leavesItem = ({ isAbsolute, steps }: Chain): boolean =>
  isAbsolute || steps.some(({ axis }) => /^(parent|ancestor|preceding|following)/.test(axis))

/** Whether the path looks nodes up by a value of the item, with `current()` in a predicate. */
export const isJoin = ({ text }: Pick<PathUse, 'text'>): boolean => /\[.*\bcurrent\s*\(/s.test(text)

/** Whether `use` is a total that a value of the item is compared with, like `//t` in `count(t) div count(//t)`. */
export function isTotal(use: PathUse, { uses }: Analysis): boolean {
  const nameOf = ({ steps }: PathUse): string | undefined => steps.at(-1)?.test.toLowerCase()
  const isPart = (other: PathUse): boolean =>
    !other.isInPredicate && other.chains.length > 0 && !other.chains.some(leavesItem) && nameOf(other) === nameOf(use)
  return (use.role === 'nodes' || use.role === 'values') && uses.some(isPart)
}

// The code below lists a template's expressions in template order, which is how the engine numbers them.

export interface Expression extends Analysis {
  readonly number: number
  readonly source: string
  /** The expression's place in the template, in the format of `TemplateError.path`. */
  readonly path: string
  /** The list or other helper whose items are the context nodes of this expression. */
  readonly parent: Expression | undefined
  /** The indexes of the fields that receive the expression's value. */
  readonly fields: readonly number[]
  /** Whether the expression is inside `first` or has a `default`, so that no match is acceptable. */
  readonly mayBeAbsent: boolean
  /** Whether the expression is the path of a `keyed`. */
  readonly isKeyed: boolean
}

interface Context extends Pick<Expression, 'parent' | 'fields' | 'mayBeAbsent'> {
  readonly steps: string
}

export function expressionsIn(template: Shape): Expression[] {
  const exprs: Expression[] = []

  function add(
    source: string,
    role: Role,
    { steps, parent, mayBeAbsent, fields }: Context,
    isKeyed = false,
  ): Expression {
    exprs.push({
      ...analyze(source, role, mayBeAbsent),
      number: exprs.length,
      source,
      path: pathOf(steps),
      parent,
      fields,
      mayBeAbsent,
      isKeyed,
    })
    return exprs[exprs.length - 1]
  }

  function visit(shape: Shape, at: Context): void {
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
        const inItem = { ...at, parent: add(shape.path, 'nodes', at, shape.kind === 'keyed'), fields: [] }
        if (shape.kind === 'keyed') add(shape.second, 'value', inItem)
        if (shape.kind === 'tree') add(shape.second, 'nodes', { ...inItem, mayBeAbsent: true })
        visit(shape.item, { ...inItem, steps: `${at.steps}[]` })
      }
    }
  }

  visit(template, { steps: '', parent: undefined, mayBeAbsent: false, fields: [] })
  return exprs
}
