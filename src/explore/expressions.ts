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
  /** It is in the argument of `normalize-space()`. */
  readonly isNormalized?: boolean
  readonly role: Role
  readonly mayBeAbsent: boolean
  readonly isInPredicate: boolean
  /** It is in the last argument of `string-join()`, which counts as a predicate too. */
  readonly isAtEachNode?: boolean
  /** What leads from the item to the context node, if a path can say that and text there is part of the value. */
  readonly contextPath: string | undefined
}

/** Nodes whose text becomes part of the value. */
export interface TextRead {
  /** As it is written, and as a path from the item. */
  readonly text: string
  readonly nodes: string
  readonly isNormalized: boolean
  /** Where `normalize-space()` could stand around it. That takes only the first of several. */
  readonly span: Span | undefined
}

export interface PathUse extends Span, Mode {
  readonly text: string
  /** Several for a union; none if it cannot be told. */
  readonly chains: readonly Chain[]
  /** The nodes of which it should have only one, or nothing where `[1]` says that the first is meant. */
  readonly single: string | undefined
  /** Its own, where it is a path. */
  readonly steps: readonly Step[]
}

export interface Analysis {
  readonly syntax: Syntax
  readonly uses: readonly PathUse[]
  readonly textReads: readonly TextRead[]
  /** Text nodes that `string-join()` puts together with nothing between them. */
  readonly concatenated: readonly Pick<TextRead, 'text' | 'nodes'>[]
  /** Where the expression's own nodes are. */
  readonly chains: readonly Chain[]
  readonly readsNumbers: boolean
  readonly ordersValues: boolean
  /** It is `number()` of a path, which is then its last use. */
  readonly isBareNumber: boolean
}

type Operation = Syntax & { kind: 'call' | 'operator' }

const MAX_CHAINS = 16
const TESTS = /^(boolean|not|count|exists|empty|and|or)$/
const TAKES_ALL = /^(sum|min|max|avg|string-join|distinct-values|[!<>]?=|[<>])$/
const TAKES_NODE = /^(name|local-name|namespace-uri|raw|inner-xml|outer-xml|serialize)$/
const TAKES_CONTEXT = /^(string|number|string-length|normalize-space)$/
const NUMERIC = /^(number|sum|min|max|avg|abs|round|floor|ceiling|[-+*<>]|[<>]=|div|mod)$/

const ROOT: readonly Chain[] = [{ isAbsolute: true, steps: [] }]
const ITEM: readonly Chain[] = [{ isAbsolute: false, steps: [] }]

/** Of `step` with its predicates. */
export function endOf({ end, predicates }: Step, source: string): number {
  const last = predicates.at(-1)
  return last ? source.indexOf(']', last.end) + 1 : end
}

/** `[1]` speaks for its own step only. After `//` it leaves a node for each parent, of which the first is meant. */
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
  const names: string[] = []
  const textOf = ({ start, end }: Span): string => source.slice(start, end)

  function fromItem(node: Syntax, { contextPath }: Mode): string | undefined {
    return contextPath === '' || (contextPath && node.kind === 'path' && node.from === 'context')
      ? contextPath + textOf(node)
      : undefined
  }

  function read(node: Syntax, { role, isNormalized = false }: Mode, nodes: string | undefined): void {
    if (nodes && (role === 'value' || role === 'values'))
      textReads.push({ text: textOf(node), nodes, isNormalized, span: role === 'value' ? node : undefined })
  }

  function inPredicates(predicates: readonly Syntax[], chains: readonly Chain[], mode: Mode): void {
    for (const each of predicates)
      walk(each, chains, { ...mode, role: 'nodes', mayBeAbsent: true, isInPredicate: true, contextPath: undefined })
  }

  function inOperands(node: Operation, base: readonly Chain[], mode: Mode): readonly Chain[] {
    const { name, operands } = node
    names.push(name)
    const isNormalized = mode.isNormalized || name === 'normalize-space'
    const joined = name === 'string-join' ? fromItem(operands[0], mode) : undefined
    const hasEach = name === 'string-join' && operands.length === 3
    let first: readonly Chain[] | undefined
    for (const [index, operand] of operands.entries()) {
      const isTest = TESTS.test(name) || (name === 'if' && index === 0)
      const takesAll = TAKES_ALL.test(name) && (index === 0 || node.kind === 'operator')
      const isAtEachNode = hasEach && index === 2
      const chains = walk(operand, isAtEachNode ? (first ?? []) : base, {
        role: isTest ? 'nodes' : takesAll ? 'values' : TAKES_NODE.test(name) ? 'first' : 'value',
        mayBeAbsent: mode.mayBeAbsent || isTest || name === 'coalesce' || name === 'if',
        isInPredicate: mode.isInPredicate || isAtEachNode,
        isNormalized,
        isAtEachNode: mode.isAtEachNode || isAtEachNode,
        contextPath: isAtEachNode ? joined && `(${joined})/` : hasEach && index === 0 ? undefined : mode.contextPath,
      })
      first ??= chains
    }
    if (mode.contextPath !== undefined && name === 'current') read(node, mode, '.')
    if (mode.contextPath !== undefined && operands.length === 0 && TAKES_CONTEXT.test(name))
      textReads.push({ text: '.', nodes: `${mode.contextPath}.`, isNormalized, span: undefined })
    const hasSeparator = operands.length > 1 && !/^(""|'')$/.test(textOf(operands[1]))
    if (joined && !hasEach && !hasSeparator && first?.length && first.every(endsAtText))
      concatenated.push({ text: textOf(operands[0]), nodes: joined })
    return name === 'current' ? ITEM : (name === 'distinct-values' && first) || []
  }

  function walk(node: Syntax, base: readonly Chain[], mode: Mode): readonly Chain[] {
    let chains: readonly Chain[]
    if (node.kind === 'path') {
      const { from } = node
      if (from === 'root') chains = ROOT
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
  const chains = walk(top, ITEM, { role, mayBeAbsent, isInPredicate: false, contextPath: '' })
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
export const reachOf = ({ chains }: PathUse): string => chains.map(chainText).join(' | ')

/** Whether it starts at the root, or goes up or sideways. */
export const leavesItem = ({ isAbsolute, steps }: Chain): boolean =>
  isAbsolute || steps.some(({ axis }) => /^(parent|ancestor|preceding|following)/.test(axis))

/** Whether it looks something up by the item. */
export const isJoin = ({ text }: Pick<PathUse, 'text'>): boolean => /\[.*\bcurrent\s*\(/s.test(text)

/** Whether it is the whole against which the item's part is set, as in `count(t) div count(//t)`. */
export function isTotal(use: PathUse, { uses }: Analysis): boolean {
  const nameOf = ({ steps }: PathUse): string | undefined => steps.at(-1)?.test.toLowerCase()
  const isPart = (other: PathUse): boolean =>
    !other.isInPredicate && other.chains.length > 0 && !other.chains.some(leavesItem) && nameOf(other) === nameOf(use)
  return (use.role === 'nodes' || use.role === 'values') && uses.some(isPart)
}

// The expressions of a template, in its order, which is also the engine's.

export interface Expression extends Analysis {
  readonly number: number
  readonly source: string
  /** As in a `TemplateError`. */
  readonly path: string
  /** The list, or other helper, at whose items it is evaluated. */
  readonly parent: Expression | undefined
  /** The fields that take its value. */
  readonly fields: readonly number[]
  /** It is under `first` or a `default`. */
  readonly mayBeAbsent: boolean
  /** It is the path of a `keyed`. */
  readonly isKeyed: boolean
}

/** Where in the template an expression stands. */
interface TemplateContext extends Pick<Expression, 'parent' | 'fields' | 'mayBeAbsent'> {
  readonly steps: string
}

export function expressionsIn(template: Shape): Expression[] {
  const exprs: Expression[] = []

  function add(
    source: string,
    role: Role,
    { steps, parent, mayBeAbsent, fields }: TemplateContext,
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

  function visit(shape: Shape, at: TemplateContext): void {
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
