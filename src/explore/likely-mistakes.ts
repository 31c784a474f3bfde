// Finds the parts of an expression that may be common mistakes. Only the input can confirm them.

import type { Span, Syntax } from '../template/xpath-syntax.js'
import { type Expression, leavesItem, type PathUse } from './expressions.js'

/** A predicate that compares the tested node with itself, where one side probably lacks `current()`. */
export interface SelfJoin {
  /** The outermost path that contains the predicate. */
  readonly outer: PathUse
  /** The relative paths in the comparison, with the most likely mistake first. */
  readonly sides: readonly PathUse[]
  /** Whether both sides are the same, as in `[@id = @id]`. */
  readonly isAlwaysTrue: boolean
}

/** A bare name used as a branch of `if()`, which may be a string that lacks its quotes. */
export interface Branch {
  readonly word: PathUse
  /** The other branch, if that is a bare name too. */
  readonly other: PathUse | undefined
  /** An XPath that matches where this branch is taken. */
  readonly taken: string
}

export interface LikelyMistakes {
  readonly selfJoins: SelfJoin[]
  readonly branches: Branch[]
  /** Bare names that are compared with a path, and so may be strings that lack their quotes. */
  readonly comparedWords: { readonly word: PathUse; readonly path: PathUse }[]
  /** Numbers that become text, each with an XPath that matches where it is NaN. */
  readonly numbersInText: { readonly text: string; readonly isNaN: string }[]
}

const WORD = /^[\p{L}_][\p{L}\p{N}_.-]*$/u
const COMPARES = /^([!<>]?=|[<>]|contains|starts-with|ends-with|compare)$/
const MAY_BE_NAN = /^(number|sum|min|max|avg|abs|round|floor|ceiling|[-+*]|div|mod)$/
/** `position()` and `last()` change meaning when a condition is moved into a predicate. */
const POSITIONAL = /\b(position|last)\s*\(/

const where = (conditions: readonly string[]): string =>
  `self::node()${conditions.map((each) => `[${POSITIONAL.test(each) ? 'true()' : each}]`).join('')}`

export function likelyMistakesIn({ source, syntax, uses, parent }: Expression): LikelyMistakes {
  const mistakes: LikelyMistakes = { selfJoins: [], branches: [], comparedWords: [], numbersInText: [] }
  const textOf = ({ start, end }: Span): string => source.slice(start, end)
  const useAt = (node: Span): PathUse | undefined =>
    uses.find(({ start, end }) => start === node.start && end === node.end)
  const wordAt = (node: Syntax): PathUse | undefined => (WORD.test(textOf(node)) ? useAt(node) : undefined)

  /** Returns the paths in `node` that start at the node that the predicate tests. */
  function relativeIn(node: Syntax): PathUse[] {
    if ('operands' in node) return node.operands.flatMap(relativeIn)
    if (node.kind === 'filter') return relativeIn(node.inner)
    return node.kind === 'path' && node.from === 'context' ? [useAt(node) as PathUse] : []
  }

  function inComparison(name: string, [left, right]: readonly Syntax[], outer: PathUse | undefined): void {
    for (const one of name.endsWith('=') ? [right, left] : []) {
      const [word, path] = [wordAt(one), useAt(one === right ? left : right)]
      if (word && path?.chains.length) mistakes.comparedWords.push({ word, path })
    }
    const sides = [right, left].map(relativeIn)
    if (!parent || !outer || sides.some((side) => side.length === 0) || sides[0][0].isAtEachNode) return
    const isSame = textOf(left) === textOf(right)
    // `number(x) = number(x)` asks whether x is a number.
    if (isSame && textOf(left).startsWith('number')) return
    const isAlwaysTrue = isSame && name === '=' && outer.chains.some(leavesItem)
    mistakes.selfJoins.push({ outer, sides: sides.flat(), isAlwaysTrue })
  }

  function inPredicates(node: Syntax, predicates: readonly Syntax[], outer: PathUse | undefined): void {
    for (const each of predicates) visit(each, outer ?? useAt(node), undefined)
  }

  /** `conditions` are true wherever `node` is evaluated. They are `undefined` if the context is not the item. */
  function visit(node: Syntax, outer: PathUse | undefined, conditions: readonly string[] | undefined): void {
    if (node.kind === 'literal') return
    if (node.kind === 'filter') {
      visit(node.inner, outer, conditions)
      inPredicates(node, node.predicates, outer)
    } else if (node.kind === 'path') {
      if (typeof node.from === 'object') visit(node.from, outer, conditions)
      for (const { predicates } of node.steps) inPredicates(node, predicates, outer)
    } else {
      if (COMPARES.test(node.name)) inComparison(node.name, node.operands, outer)
      for (const index of node.operands.keys()) inOperand(node.name, node.operands, index, outer, conditions)
    }
  }

  function inOperand(
    name: string,
    operands: readonly Syntax[],
    index: number,
    outer: PathUse | undefined,
    inherited: readonly string[] | undefined,
  ): void {
    const operand = operands[index]
    let conditions = name === 'string-join' && index === 2 ? undefined : inherited
    if (conditions && name === 'if' && index > 0) {
      conditions = [...conditions, `${index === 1 ? 'boolean' : 'not'}(${textOf(operands[0])})`]
      const word = wordAt(operand)
      if (word) mistakes.branches.push({ word, other: wordAt(operands[3 - index]), taken: where(conditions) })
    }
    let bare = operand
    while (bare.kind === 'filter') bare = bare.inner
    if (conditions && /^(concat|string)$/.test(name) && 'name' in bare && MAY_BE_NAN.test(bare.name)) {
      const all = [...conditions, `string(${textOf(bare)}) = "NaN"`]
      if (!all.some((each) => POSITIONAL.test(each)))
        mistakes.numbersInText.push({ text: textOf(bare), isNaN: where(all) })
    }
    visit(operand, outer, conditions)
  }

  visit(syntax, undefined, [])
  return mistakes
}
