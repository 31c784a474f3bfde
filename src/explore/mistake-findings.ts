// Turns the candidates from likely-mistakes.ts into findings when the input confirms them.

import { quoted } from '../base/printable.js'
import { type Expression, type PathUse, reachOf } from './expressions.js'
import { type Edit, withEdits } from './near-miss.js'
import type { Miss, MissFinder } from './no-match.js'
import type { ExpressionProbes } from './probes.js'
import type { Finding, FindingCode } from './types.js'

function finding({ path, source }: Expression, code: FindingCode, reason: string, edits: readonly Edit[]): Finding {
  const suggestion = withEdits(source, edits)
  return { code, path, message: `${reason}; did you mean ${quoted(suggestion, 200)}?`, suggestion }
}

const atItem = (text: string): string => (text === '.' ? 'current()' : `current()/${text.replace(/^\.\/(?!\/)/, '')}`)

export function forgottenCurrent(
  { expr, selfJoins }: ExpressionProbes,
  unmatched: readonly PathUse[],
  misses: MissFinder,
): Finding | undefined {
  for (const [{ outer, sides, isAlwaysTrue }, match] of selfJoins) {
    const absent = sides.filter((side) => unmatched.includes(side))
    const isEmpty = match !== undefined && match.seen === undefined
    if (absent.length === sides.length) continue
    for (const { start, end, text } of absent.length > 0 ? absent : isEmpty || isAlwaysTrue ? sides : []) {
      // In `l[@unit = ../@unit]`, the other side already refers to a node outside the tested one.
      if (sides.some((side) => side.start !== start && /^(\.\.|parent::|ancestor)/.test(side.text))) continue
      const edit = { start, end, text: atItem(text) }
      const fixed = expr.source.slice(outer.start, start) + edit.text + expr.source.slice(end, outer.end)
      // If the item has this path and the tested node does not, the fixed join need not match to be convincing.
      const proofs = absent.length > 0 && match ? [edit.text] : [edit.text, fixed]
      if (!misses.hasAll(expr, proofs)) continue
      const cause = `in a predicate, ${quoted(text)} starts at the candidate, not the item`
      const subject = quoted(!isAlwaysTrue && absent.length > 0 ? text : outer.text, 200)
      if (isAlwaysTrue)
        return finding(expr, 'MANY_MATCHES', `${subject} compares each node with itself: ${cause}`, [edit])
      return finding(expr, 'NO_MATCH', `${subject} matched nothing: ${cause}`, [edit])
    }
  }
  return undefined
}

const asValue = ({ start, end, text }: PathUse): Edit => ({
  start,
  end,
  text: /^(true|false)$/.test(text) ? `${text}()` : `"${text}"`,
})

/** Reports unmatched names that were probably meant as strings. `miss` is their diagnosis as misspelled paths. */
export function unquotedWords(
  { expr, branches, comparedWords }: ExpressionProbes,
  unmatched: readonly PathUse[],
  miss: Miss | undefined,
  misses: MissFinder,
): Finding | undefined {
  // In `if(a, a, b)`, a is known to be a path.
  const isUnquoted = (word: PathUse | undefined): word is PathUse =>
    word !== undefined && unmatched.includes(word) && !isTested(word, expr)
  const edits = new Map<PathUse, Edit>()
  for (const { word, path } of comparedWords)
    if (
      unmatched.includes(word) &&
      !unmatched.includes(path) &&
      misses.hasAll(expr, [`(${reachOf(path)})[. = "${word.text}"]`])
    )
      edits.set(word, { ...asValue(word), text: `"${word.text}"` })
  for (const [{ word, other }, taken] of branches) {
    const words = [word, other].filter(isUnquoted)
    if (taken.seen === undefined || !words.includes(word) || words.every((each) => miss?.fixed?.includes(each)))
      continue
    if (words.length > 1 || !expr.mayBeAbsent) for (const each of words) edits.set(each, asValue(each))
  }
  const [word] = [...edits.keys()].sort((left, right) => left.start - right.start)
  if (!word) return undefined
  const reason = `${quoted(word.text)} is a path, and matched nothing; text needs quotes`
  return finding(expr, 'NO_MATCH', reason, [...edits.values()])
}

const isTested = (word: PathUse, { uses }: Expression): boolean =>
  uses.some(({ text, role }) => text === word.text && role === 'nodes')
