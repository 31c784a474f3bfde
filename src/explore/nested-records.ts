// Builds the finding for a record path that also matches inside its own records.

import { quoted } from '../base/printable.js'
import type { Settings } from '../options/settings.js'
import { tryCompileForRecords } from '../template/compile.js'
import { parseXPath, type Step, type Syntax } from '../template/xpath-syntax.js'
import { endOf } from './expressions.js'
import type { Finding } from './types.js'

/** A positional predicate counts siblings in a child step, but would count ancestors in the reversed step. */
const POSITIONAL = /\[\s*[\d.$]+\w*\s*\]|\b(position|last)\s*\(/

const branchesOf = (syntax: Syntax): Syntax[] =>
  syntax.kind === 'operator' && syntax.name === '|' ? syntax.operands.flatMap(branchesOf) : [syntax]

const isDeep = (step: Step): boolean => step.isDeep || step.axis === 'descendant'

/** Reverses `steps` into a test on ancestors. For example, `//a/b` gives `ancestor::b[parent::a]`. */
function upwards(axis: string, steps: readonly Step[], path: string): string {
  const last = steps[steps.length - 1]
  const above = steps.length > 1 ? `[${upwards(isDeep(last) ? 'ancestor' : 'parent', steps.slice(0, -1), path)}]` : ''
  return `${axis}::${last.test}${path.slice(last.end, endOf(last, path))}${above}`
}

/** Rewrites `path` to exclude matches nested in other matches. Returns `undefined` if the path is too complex. */
export function outermostOnly(path: string): string | undefined {
  const branches = branchesOf(parseXPath(path))
  const tests: string[] = []
  for (const branch of branches) {
    if (branch.kind !== 'path' || typeof branch.from !== 'string' || POSITIONAL.test(path)) return undefined
    const { steps } = branch
    if (steps.length === 0 || steps.some(({ axis }) => axis !== 'child' && axis !== 'descendant')) return undefined
    tests.push(upwards('ancestor', steps, path))
  }
  return branches.map(({ start, end }) => `${path.slice(start, end)}[not(${tests.join(' or ')})]`).join(' | ')
}

export function nestedRecords(path: string, settings: Settings): Finding {
  const outer = outermostOnly(path)
  const suggestion = outer !== undefined && tryCompileForRecords([outer], settings) ? outer : undefined
  const advice = suggestion ? `write ${quoted(suggestion, 400)}` : 'write their whole path from the root, without //'
  const message = `${quoted(path, 200)} matches inside its own records, so that content is given twice; for the outer ones only, ${advice}`
  return { code: 'NESTED_RECORDS', path: '', message, ...(suggestion && { suggestion }) }
}
