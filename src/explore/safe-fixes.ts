// Rejects a suggested fix that would change a path's meaning, such as one that gives every record the same value.

import { type Chain, type Expression, endOf, isJoin, isTotal, leavesItem, type PathUse } from './expressions.js'
import { ancestorsOf, type Edit, type PathFinder, type PathMatch } from './near-miss.js'
import type { Outline } from './outline.js'

const isWithin = (at: Outline, items: readonly Outline[]): boolean =>
  [at, ...ancestorsOf(at)].some((each) => items.includes(each))

/** Whether the edits of `match` keep the meaning of `use`. `items` are the context nodes of the expression. */
export function keepsMeaning(
  expr: Expression,
  use: PathUse,
  chain: Chain,
  match: PathMatch,
  items: readonly Outline[],
): boolean {
  const levels = match.edits.flatMap((edit) => edit.levels ?? [])
  const passesMany = levels.some(({ repeats }) => repeats)
  // The edit would turn one value of the item into many, or give the same value at each node of `string-join()`.
  if (use.isInPredicate && /^current\s*\(/.test(use.text) && (use.isAtEachNode ? levels.length > 0 : passesMany))
    return false
  if (!expr.parent || !leavesItem(chain)) return true
  // A path in a predicate shares the steps of the one around it.
  const outers = expr.uses.filter(({ start, end }) => start <= use.start && end >= use.end)
  if (outers.some((outer) => isJoin(outer) || isTotal(outer, expr))) return true
  if (chain.steps.some(({ axis }) => /^(preceding|following)/.test(axis))) return true
  const hasOwnLevels = match.edits.some(({ start, levels }) => start >= use.start && levels?.length)
  if (hasOwnLevels && !use.isInPredicate)
    return !chain.isAbsolute && !passesMany && match.at.count > 1 && !isWithin(match.at, items)
  if (use.isInPredicate) return hasOwnLevels || levels.length === 0
  const picks = chain.steps.some(({ predicates }) => predicates.length > 0) && !use.text.startsWith('//')
  const countsPeers = use.role === 'nodes' && items.includes(match.at)
  return picks || countsPeers || !isWithin(match.at, items)
}

/** Returns the fixes that rewrite `/n`, `//n`, `../n` or `/r/o/n` as a path relative to the item. */
export function fromItem(expr: Expression, use: PathUse, finder: PathFinder, items: readonly Outline[]): PathMatch[] {
  const { steps, start, text } = use
  if (!expr.parent || use.isInPredicate || steps.length === 0 || isJoin(use) || isTotal(use, expr)) return []
  if (!text.startsWith('/') && !text.startsWith('../')) return []
  // A stray `..` is a less likely mistake than wrong letter case in a name above the item, so it costs more.
  const cost = text.startsWith('/') ? 0.5 : 2
  const names = new Set(items.map(({ name }) => name))
  // The steps that only lead to the item, or away from it, are dropped.
  const dropped = Math.max(
    steps.findLastIndex(({ test }, at) => at < steps.length - 1 && names.has(test)) + 1,
    text.startsWith('/') ? 0 : 1,
  )
  const [gone, own] = [steps.slice(0, dropped), steps.slice(dropped)]
  if (gone.some(({ predicates }) => predicates.length > 0) || leavesItem({ isAbsolute: false, steps: own })) return []
  const end = dropped > 0 ? endOf(steps[dropped - 1], expr.source) : start
  const cut: Edit = own[0].isDeep ? { start, end, text: '.' } : { start, end: own[0].start, text: '' }
  return finder
    .follow({ isAbsolute: false, steps: own }, items)
    .map((match) => ({ ...match, cost: match.cost + cost, edits: [cut, ...match.edits] }))
}
