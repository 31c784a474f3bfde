// Follows a path through the outline of an input, and finds the smallest edits that would make it match.

import { editDistance } from '../base/edit-distance.js'
import { localOf, prefixOf } from '../base/xml-name.js'
import type { Scope } from '../options/settings.js'
import type { Span, Step } from '../template/xpath-syntax.js'
import type { Chain } from './expressions.js'
import type { Outline } from './outline.js'

export interface Edit extends Span {
  readonly text: string
  /** The node that the edit names, if it is in a different namespace than the template asked for. */
  readonly replaces?: Outline | undefined
  /** The missing intermediate elements that the edit inserts. */
  readonly levels?: readonly Outline[]
}

export interface PathMatch {
  readonly at: Outline
  readonly cost: number
  readonly edits: readonly Edit[]
}

interface StepMatch {
  readonly at: Outline
  readonly cost: number
  readonly edit?: Edit | undefined
}

const MAX_COST = 12
const MAX_MATCHES = 2000

export function ancestorsOf(outline: Outline): Outline[] {
  const all: Outline[] = []
  for (let at = outline.parent; at; at = at.parent) all.push(at)
  return all
}

function descendantsOf(outline: Outline): Outline[] {
  const all = [...outline.children]
  for (const each of all) for (const child of each.children) all.push(child)
  return all
}

const rootOf = (outline: Outline): Outline => ancestorsOf(outline).at(-1) ?? outline

/** Returns the nodes on `axis`. The result includes attributes, which the caller filters. */
export function along(axis: string, from: Outline): Outline[] {
  const self = axis.endsWith('self') ? [from] : []
  if (axis === 'child' || axis === 'attribute') return from.children
  if (axis === 'parent') return from.parent ? [from.parent] : []
  if (axis.startsWith('ancestor')) return [...self, ...ancestorsOf(from)]
  if (axis.startsWith('descendant')) return [...self, ...descendantsOf(from)]
  if (axis.endsWith('sibling')) return from.parent?.children ?? []
  return axis === 'self' ? self : descendantsOf(rootOf(from))
}

export class PathFinder {
  /** `allowsTypo` says whether a name may be taken for a misspelling of `outline`'s. */
  constructor(
    private readonly names: Names,
    private readonly allowsTypo: (outline: Outline) => boolean = () => true,
  ) {}

  /** Returns the cheapest match for each reachable node, sorted by cost. With `maxCost` 0, no edits are tried. */
  follow({ isAbsolute, steps }: Chain, context: readonly Outline[], maxCost = MAX_COST): PathMatch[] {
    let matches: PathMatch[] = context.map((at) => ({ at: isAbsolute ? rootOf(at) : at, cost: 0, edits: [] }))
    for (const [index, step] of steps.entries()) {
      const best = new Map<Outline, PathMatch>()
      for (const from of matches)
        for (const { at, cost, edit } of this.#take(step, from.at, index === steps.length - 1, maxCost > 0)) {
          const total = from.cost + cost
          if (total <= maxCost && total < (best.get(at)?.cost ?? Infinity))
            best.set(at, { at, cost: total, edits: edit ? [...from.edits, edit] : from.edits })
        }
      matches = [...best.values()].sort((left, right) => left.cost - right.cost).slice(0, MAX_MATCHES)
    }
    return matches
  }

  /** Returns the nodes that `chain` matches without edits. */
  reach(chain: Chain, context: readonly Outline[]): Outline[] {
    return this.follow(chain, context, 0).map(({ at }) => at)
  }

  *#take(step: Step, from: Outline, isLast: boolean, fixes: boolean): Generator<StepMatch> {
    const isDownward = step.axis === 'child' || step.axis === 'attribute'
    const starts = step.isDeep ? along('descendant-or-self', from).filter(({ isAttribute }) => !isAttribute) : [from]
    if (step.test.endsWith(')')) {
      // An outline has no text nodes, so a test such as `text()` also matches the element itself.
      for (const start of starts)
        for (const at of isDownward ? [start, ...start.children] : along(step.axis, start)) yield { at, cost: 0 }
      return
    }
    const mayInsert = fixes && isDownward && !step.isDeep && !step.test.endsWith('*')
    const candidates = mayInsert ? descendantsOf(from) : new Set(starts.flatMap((start) => along(step.axis, start)))
    for (const at of candidates) {
      const isFlipped = at.isAttribute !== (step.axis === 'attribute')
      if (!at.parent || (isFlipped && !(isDownward && isLast && !step.test.endsWith('*')))) continue
      const isDeeper = mayInsert && at.parent !== from
      const naming = this.names.cost(step.test, at, fixes && !isFlipped && !isDeeper && this.allowsTypo(at))
      if (naming === Infinity) continue
      const above = isDeeper ? ancestorsOf(at) : []
      const levels = above.slice(0, Math.max(0, above.indexOf(from))).reverse()
      const cost = naming + (isFlipped ? COST.attribute : 0) + (isDeeper ? COST.levels + COST.level * levels.length : 0)
      yield { at, cost, edit: cost > 0 ? this.#edit(step, at, levels, isFlipped) : undefined }
    }
  }

  #edit(step: Step, to: Outline, levels: readonly Outline[], isFlipped: boolean): Edit {
    const name = this.names.nameTestFor(to, step.test)
    const replaces = this.names.boundUri(step.test, to.isAttribute) !== undefined && name !== step.test ? to : undefined
    if (levels.length === 0 && !isFlipped)
      return { start: step.end - step.test.length, end: step.end, text: name, replaces }
    const steps = [...levels.map((level) => this.names.nameTestFor(level)), to.isAttribute ? `@${name}` : name]
    return { start: step.start, end: step.end, text: steps.join('/'), replaces, levels }
  }
}

/** Applies `edits` to `source`. Of several edits that end at the same offset, only the last is applied. */
export function withEdits(source: string, edits: readonly Edit[]): string {
  const byEnd = [...new Map(edits.map((edit) => [edit.end, edit])).values()].sort((left, right) => right.end - left.end)
  return byEnd.reduce((fixed, { start, end, text }) => fixed.slice(0, start) + text + fixed.slice(end), source)
}

// The code below compares the name tests of a template with the names in an outline.

export function uriOf(outline: Outline): string {
  const prefix = prefixOf(outline.name)
  if (outline.isAttribute && prefix === '') return ''
  let at: Outline | undefined = outline
  while (at && !at.namespaces.has(prefix)) at = at.parent
  return at?.namespaces.get(prefix) ?? ''
}

/** The cost of each kind of edit. The cheapest fix that matches is suggested. */
const COST = { letterCase: 1, prefix: 1, attribute: 1.5, levels: 2.5, level: 0.05, typo: 4 }

function spellingCost(written: string, actual: string, allowsTypo: boolean): number {
  if (written === actual) return 0
  const [left, right] = [written, actual].map((name) => name.toLowerCase())
  if (left === right) return COST.letterCase
  const longer = Math.max(left.length, right.length)
  const maxTypos = longer < 3 ? 0 : longer < 8 ? 1 : 2
  if (!allowsTypo || longer > 200 || Math.abs(left.length - right.length) > maxTypos) return Infinity
  // Names that differ only in digits, such as line1 and line2, are not typos of each other.
  if (left.replace(/\d/g, '') === right.replace(/\d/g, '')) return Infinity
  const typos = editDistance(left, right)
  return typos <= maxTypos ? COST.typo + (typos - 1) / 4 : Infinity
}

export class Names {
  readonly #uris: ReadonlyMap<string, string>
  readonly #ignoresPrefixes: boolean

  constructor({ namespaces }: Scope) {
    this.#ignoresPrefixes = namespaces === 'ignore'
    this.#uris = new Map(namespaces === 'ignore' ? [] : namespaces)
  }

  /** Returns the URI that a name test requires, or `undefined` if it matches by prefix. */
  boundUri(test: string, isAttribute: boolean): string | undefined {
    const prefix = prefixOf(test)
    return prefix === '' && (isAttribute || test === '*') ? undefined : this.#uris.get(prefix)
  }

  #prefixFits(test: string, outline: Outline): boolean {
    if (this.#ignoresPrefixes || test === '*' || prefixOf(test) === '*') return true
    const uri = this.boundUri(test, outline.isAttribute)
    const hasSamePrefix = prefixOf(test) === prefixOf(outline.name)
    if (uri === undefined) return hasSamePrefix
    const actual = uriOf(outline)
    // A prefix that the document does not declare matches as written.
    if (actual === '' && prefixOf(test) !== '' && hasSamePrefix) return true
    // An outline truncates long values, including URIs, so only the start of a long URI is compared.
    return uri === actual || (uri.length > 80 && actual.startsWith(uri.slice(0, 60)))
  }

  /** Returns the cost of editing `test` to match `outline`: 0 if it matches, and `Infinity` if it is not close. */
  cost(test: string, outline: Outline, allowsTypo: boolean): number {
    const local = localOf(test)
    const spelling = local === '*' ? 0 : spellingCost(local, localOf(outline.name), allowsTypo)
    return spelling + (this.#prefixFits(test, outline) ? 0 : local === '*' ? Infinity : COST.prefix)
  }

  /** The name test for `outline` that is closest to `written`. */
  nameTestFor(outline: Outline, written = ''): string {
    const local = localOf(outline.name)
    const prefixes = [...(written ? [prefixOf(written)] : []), ...this.#uris.keys(), prefixOf(outline.name), '*']
    const tests = prefixes.map((prefix) => (prefix ? `${prefix}:${local}` : local))
    return tests.find((test) => this.#prefixFits(test, outline)) as string
  }
}
