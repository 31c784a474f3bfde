// Paths with wildcards, as steps that each match one name.
import { loadPicomatch } from './libraries.node.js'
import { isWindows, relativeDriveOf } from './windows-paths.js'

export const ANY_DEPTH = '**'

/** A name as it is, `ANY_DEPTH`, or a test of names. */
export type Step = string | Pick<RegExp, 'test'>

const HAS_WILDCARD = /[*?]|\{.*,.*\}/s
const BRACES = /\{([^{}]*,[^{}]*)\}/

export const isPattern = (path: string): boolean => HAS_WILDCARD.test(path)

/** A choice may span folders, as in {a/b,c}, so it is made before a pattern is cut into steps. */
function expandBraces(pattern: string): string[] {
  const found = BRACES.exec(pattern)
  if (!found) return [pattern]
  const [before, after] = [pattern.slice(0, found.index), pattern.slice(found.index + found[0].length)]
  return found[1].split(',').flatMap((choice) => expandBraces(before + choice + after))
}

/** The steps of each way to read `pattern`. */
export async function stepsOf(pattern: string): Promise<{ root: string; steps: Step[] }[]> {
  const picomatch = isPattern(pattern) ? await loadPicomatch() : undefined
  function step(name: string): Step {
    if (!picomatch || name === ANY_DEPTH || !/[*?]/.test(name)) return name
    // Brackets and the like are common in names, and are no wildcards here.
    const glob = name
      .normalize()
      .replace(/[\\[\]{}()!+@|"]/g, '\\$&')
      .replace(/\*+/g, '*')
    const matcher = picomatch.makeRe(glob, { windows: false, fastpaths: false, flags: isWindows() ? 'is' : 's' })
    // macOS stores "ü" as two characters, and a keyboard gives one.
    return { test: (found) => matcher.test(found.normalize()) }
  }
  return expandBraces(pattern).map((choice) => {
    const root = relativeDriveOf(choice) || (/^\/*/.exec(choice) as string[])[0]
    const steps = choice.slice(root.length).split('/').filter(Boolean).map(step)
    // A last "/" asks for folders.
    return { root, steps: choice.endsWith('/') && steps.length > 0 ? [...steps, ANY_DEPTH] : steps }
  })
}

/** Whether `steps` lead to `path`, for a list of paths that cannot be walked. */
export function matchesPath(steps: readonly Step[], path: readonly string[]): boolean {
  const [step, name] = [steps[0], path[0]]
  if (step === undefined || name === undefined) return step === name
  if (step === ANY_DEPTH)
    return matchesPath(steps.slice(1), path) || (!name.startsWith('.') && matchesPath(steps, path.slice(1)))
  const matches = typeof step === 'string' ? step === name || step.normalize() === name.normalize() : step.test(name)
  return matches && matchesPath(steps.slice(1), path.slice(1))
}
