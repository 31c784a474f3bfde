// Parses glob patterns into steps that each match one file or folder name.
import { loadPicomatch } from './libraries.node.js'
import { isWindows, relativeDriveOf } from './windows-paths.js'

export const ANY_DEPTH = '**'

/** A literal name, `ANY_DEPTH`, or a matcher for names. */
export type Step = string | Pick<RegExp, 'test'>

const HAS_WILDCARD = /[*?]|\{.*,.*\}/s
const BRACES = /\{([^{}]*,[^{}]*)\}/

export const isPattern = (path: string): boolean => HAS_WILDCARD.test(path)

/** Braces may span folders, as in {a/b,c}, so they are expanded before a pattern is split into steps. */
function expandBraces(pattern: string): string[] {
  const found = BRACES.exec(pattern)
  if (!found) return [pattern]
  const [before, after] = [pattern.slice(0, found.index), pattern.slice(found.index + found[0].length)]
  return found[1].split(',').flatMap((choice) => expandBraces(before + choice + after))
}

/** Returns the root and the steps of each brace expansion of `pattern`. */
export async function stepsOf(pattern: string): Promise<{ root: string; steps: Step[] }[]> {
  const picomatch = isPattern(pattern) ? await loadPicomatch() : undefined
  function step(name: string): Step {
    if (!picomatch || name === ANY_DEPTH || !/[*?]/.test(name)) return name
    // Brackets and similar characters are common in file names, so they are not wildcards here.
    const glob = name
      .normalize()
      .replace(/[\\[\]{}()!+@|"]/g, '\\$&')
      .replace(/\*+/g, '*')
    const matcher = picomatch.makeRe(glob, { windows: false, fastpaths: false, flags: isWindows() ? 'is' : 's' })
    // Names are normalized, because macOS stores "ü" as two code points while a keyboard produces one.
    return { test: (found) => matcher.test(found.normalize()) }
  }
  return expandBraces(pattern).map((choice) => {
    const root = relativeDriveOf(choice) || (/^\/*/.exec(choice) as string[])[0]
    const steps = choice.slice(root.length).split('/').filter(Boolean).map(step)
    // A trailing "/" matches only folders.
    return { root, steps: choice.endsWith('/') && steps.length > 0 ? [...steps, ANY_DEPTH] : steps }
  })
}

/** Whether `steps` match `path`. It serves zip members, which cannot be walked like folders. */
export function matchesPath(steps: readonly Step[], path: readonly string[]): boolean {
  const [step, name] = [steps[0], path[0]]
  if (step === undefined || name === undefined) return step === name
  if (step === ANY_DEPTH)
    return matchesPath(steps.slice(1), path) || (!name.startsWith('.') && matchesPath(steps, path.slice(1)))
  const matches = typeof step === 'string' ? step === name || step.normalize() === name.normalize() : step.test(name)
  return matches && matchesPath(steps.slice(1), path.slice(1))
}
