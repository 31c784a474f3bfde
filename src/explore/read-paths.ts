// Runs a template on the outline of its records, in place of a document, to learn which paths it reads.

import type { Shape } from '../template/shape.js'
import { parseXPath, type Step, type Syntax } from '../template/xpath-syntax.js'
import { TAKES_CONTEXT, TAKES_MARKUP, TAKES_NAME, TESTS } from './expressions.js'
import { along } from './near-miss.js'
import { Outline } from './outline.js'

const CONVERTS = /^(number|sum|min|max|avg|iso-date|xs:.*)$/

/** No element has this name, so it marks the node that stands for an element's own text. */
export const TEXT = '#text'

/** Tells whether a name test can match the nodes at `outline`. */
export type NameMatcher = (test: string, outline: Outline) => boolean

interface Context {
  readonly source: string
  readonly nodes: readonly Outline[]
  /** The nodes that `current()` gives. */
  readonly items: readonly Outline[]
}

const distinct = (nodes: readonly Outline[]): Outline[] => [...new Set(nodes)]

const withDescendants = (nodes: readonly Outline[]): Outline[] =>
  distinct(nodes.flatMap((node) => along('descendant-or-self', node)))

const isText = ({ name }: Outline): boolean => name === TEXT
const isElement = (node: Outline): boolean => !node.isAttribute && !isText(node)

export class ReadPaths {
  /** The nodes whose text the template uses. */
  readonly read = new Set<Outline>()
  /** The nodes that some step selects. */
  readonly selected = new Set<Outline>()
  readonly #record: Outline
  readonly #recordNames: readonly Outline[]

  /**
   * `outside` is the root of an outline of records, and here stands for every node that is outside them. Each element
   * with text is given a child named `TEXT`.
   */
  constructor(
    private readonly outside: Outline,
    private readonly matches: NameMatcher,
  ) {
    this.#record = outside.children[0]
    this.#recordNames = outside.children.slice(1)
    for (const node of withDescendants([this.#record]))
      if (node.example !== '' && !node.isAttribute) node.children.push(new Outline(node, TEXT, false))
  }

  addTemplate({ path, item }: Shape & { kind: 'list' | 'first' }): void {
    const matches = this.#select(path, [this.outside])
    this.#addShape(item, distinct([this.#record, ...(this.#record.isNested ? matches : [])]))
  }

  #addShape(shape: Shape, items: readonly Outline[]): void {
    if (shape.kind === 'expression') this.#readText(this.#select(shape.source, items))
    if (shape.kind === 'object') for (const value of shape.values) this.#addShape(value, items)
    if (shape.kind === 'field') this.#addShape(shape.item, items)
    if (!('path' in shape)) return
    const inner = new Set(this.#select(shape.path, items))
    if (shape.kind === 'keyed') this.#readText(this.#select(shape.second, [...inner]))
    if (shape.kind === 'tree')
      for (const node of inner) for (const child of this.#select(shape.second, [node])) inner.add(child)
    this.#addShape(shape.item, [...inner])
  }

  #select(source: string, items: readonly Outline[]): readonly Outline[] {
    return this.#evaluate(parseXPath(source), { source, nodes: items, items })
  }

  #readText(nodes: readonly Outline[]): void {
    for (const node of nodes)
      if (node !== this.outside)
        for (const inner of withDescendants([node])) if (inner === node || !inner.isAttribute) this.read.add(inner)
  }

  /** Returns the nodes that `syntax` may select. An expression of another type has none. */
  #evaluate(syntax: Syntax, context: Context): readonly Outline[] {
    if (syntax.kind === 'literal') return []
    if (syntax.kind === 'filter') return this.#filter(this.#evaluate(syntax.inner, context), syntax.predicates, context)
    if (syntax.kind !== 'path') return this.#apply(syntax, context)
    const { from, steps } = syntax
    let nodes = from === 'root' ? [this.outside] : from === 'context' ? context.nodes : this.#evaluate(from, context)
    for (const step of steps) {
      const starts = step.isDeep ? withDescendants(nodes) : nodes
      const reached = distinct(starts.flatMap((start) => this.#along(step.axis, start)))
      const matching = reached.filter((node) => this.#passesTest(step, node))
      nodes = this.#filter(matching, step.predicates, context)
      if (step.test !== 'node()') for (const node of nodes) this.selected.add(node)
    }
    return nodes
  }

  #along(axis: string, from: Outline): Outline[] {
    if (axis === 'self') return [from]
    const nodes = along(axis, from).filter(
      (node) => node.isAttribute === (axis === 'attribute') && !this.#recordNames.includes(node),
    )
    return from === this.outside && axis !== 'attribute' ? [from, ...nodes] : nodes
  }

  /** Whether `fits` accepts a name that the nodes at `node` have. */
  #hasName(node: Outline, fits: (named: Outline) => boolean): boolean {
    if (node === this.#record) return this.#recordNames.some(fits)
    return node === this.outside || (node.name !== TEXT && fits(node))
  }

  #passesTest({ test }: Step, node: Outline): boolean {
    if (test.endsWith(')')) return test === 'node()' || (test === 'text()' && node.name === TEXT)
    return this.#hasName(node, (named) => this.matches(test, named))
  }

  #filter(nodes: readonly Outline[], predicates: readonly Syntax[], context: Context): readonly Outline[] {
    for (const predicate of predicates) {
      this.#evaluate(predicate, { ...context, nodes })
      nodes = nodes.filter((node) => this.#mayPass(predicate, node, context.source))
    }
    return nodes
  }

  /** An outline has names but no values, so only a predicate on the name can rule a node out. */
  #mayPass(predicate: Syntax, node: Outline, source: string): boolean {
    const [step] = predicate.kind === 'path' && predicate.from === 'context' ? predicate.steps : []
    if (step?.axis === 'self') return this.#passesTest(step, node)
    if (predicate.kind !== 'operator') return true
    const passes = (operand: Syntax): boolean => this.#mayPass(operand, node, source)
    if (predicate.name === 'or' || predicate.name === '|') return predicate.operands.some(passes)
    if (predicate.name === 'and') return predicate.operands.every(passes)
    const [, isLocal, , name] =
      /^(local-)?name\(\.?\)\s*=\s*(["'])([^"']*)\2$/.exec(source.slice(predicate.start, predicate.end)) ?? []
    if (name === undefined) return true
    return this.#hasName(node, (named) => named.name === name || this.matches(isLocal ? `*:${name}` : name, named))
  }

  #apply({ name, operands }: Syntax & { kind: 'call' | 'operator' }, context: Context): readonly Outline[] {
    if (name === 'current') return context.items
    const values: (readonly Outline[])[] = []
    for (const [index, operand] of operands.entries()) {
      const isAtEachNode = name === 'string-join' && index === 2
      values.push(this.#evaluate(operand, isAtEachNode ? { ...context, nodes: values[0] } : context))
    }
    if (name === '|') return distinct(values.flat())
    if (values.length === 0 && (TAKES_CONTEXT.test(name) || TAKES_MARKUP.test(name))) values.push(context.nodes)
    if (TAKES_MARKUP.test(name)) {
      const nodes = values[0].filter((node) => node !== this.outside)
      const inner = nodes.flatMap(({ children }) => children.filter(({ isAttribute }) => !isAttribute))
      this.#readText(withDescendants(name === 'inner-xml' ? inner : nodes))
    } else if (CONVERTS.test(name) && values.length > 0) {
      // Child elements would run together into one number or date, so they do not count as read.
      for (const node of values[0])
        this.#readText(node.children.some(isElement) ? node.children.filter(isText) : [node])
    } else if (!TESTS.test(name) && !TAKES_NAME.test(name)) {
      const skipsFirst = name === 'if' || (name === 'string-join' && values.length === 3)
      this.#readText(values.slice(skipsFirst ? 1 : 0).flat())
    }
    return name === 'distinct-values' ? values[0] : []
  }
}
