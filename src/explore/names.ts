// Names in a template against names in an outline.
import type { Scope } from '../options/settings.js'
import type { Outline } from './outline.js'

const prefixOf = (name: string): string => name.slice(0, Math.max(0, name.indexOf(':')))
export const localOf = (name: string): string => name.slice(name.indexOf(':') + 1)

export function uriOf(outline: Outline): string {
  const prefix = prefixOf(outline.name)
  if (outline.isAttribute && prefix === '') return ''
  let at: Outline | undefined = outline
  while (at && !at.namespaces.has(prefix)) at = at.parent
  return at?.namespaces.get(prefix) ?? ''
}

/** How many letters have to be added, removed, changed or swapped. */
function distance(left: string, right: string): number {
  const rows = [Array.from({ length: right.length + 1 }, (_, index) => index)]
  for (let i = 1; i <= left.length; i++) {
    rows[i] = [i]
    for (let j = 1; j <= right.length; j++) {
      const isSwap = i > 1 && j > 1 && left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1]
      const changed = rows[i - 1][j - 1] + Number(left[i - 1] !== right[j - 1])
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, changed, isSwap ? rows[i - 2][j - 2] + 1 : Infinity)
    }
  }
  return rows[left.length][right.length]
}

/** The costs of mends. The cheapest that matches is suggested. */
export const COST = { letterCase: 1, prefix: 1, attribute: 1.5, typo: 2, levels: 2.5, level: 0.25 }

function spellingCost(written: string, actual: string, allowsTypo: boolean): number {
  if (written === actual) return 0
  const [left, right] = [written, actual].map((name) => name.toLowerCase())
  if (left === right) return COST.letterCase
  const longer = Math.max(left.length, right.length)
  const most = longer < 3 ? 0 : longer < 8 ? 1 : 2
  // line1 and line2 are two names.
  if (
    !allowsTypo ||
    longer > 200 ||
    Math.abs(left.length - right.length) > most ||
    left.replace(/\d/g, '') === right.replace(/\d/g, '')
  )
    return Infinity
  const typos = distance(left, right)
  return typos <= most ? COST.typo + (typos - 1) / 4 : Infinity
}

export class Names {
  readonly #uris: ReadonlyMap<string, string>
  readonly #ignoresPrefixes: boolean

  constructor({ namespaces }: Scope) {
    this.#ignoresPrefixes = namespaces === 'ignore'
    this.#uris = new Map(namespaces === 'ignore' ? [] : namespaces)
  }

  /** The URI that a name test asks for, if it goes by URI. */
  boundUri(test: string, isAttribute: boolean): string | undefined {
    const prefix = prefixOf(test)
    return prefix === '' && (isAttribute || test === '*') ? undefined : this.#uris.get(prefix)
  }

  #prefixFits(test: string, outline: Outline): boolean {
    if (this.#ignoresPrefixes || test === '*' || prefixOf(test) === '*') return true
    const uri = this.boundUri(test, outline.isAttribute)
    // An outline's URIs are cut short like any example.
    if (uri !== undefined)
      return uri === uriOf(outline) || (uri.length > 80 && uriOf(outline).startsWith(uri.slice(0, 60)))
    return prefixOf(test) === prefixOf(outline.name)
  }

  /** Of mending `test` so that it matches `outline`: 0 if it does, and infinite if it is not near. */
  cost(test: string, outline: Outline, allowsTypo: boolean): number {
    const local = localOf(test)
    const spelling = local === '*' ? 0 : spellingCost(local, localOf(outline.name), allowsTypo)
    return spelling + (this.#prefixFits(test, outline) ? 0 : local === '*' ? Infinity : COST.prefix)
  }

  /** The name test for `outline` that is closest to `written`. */
  spell(outline: Outline, written = ''): string {
    const local = localOf(outline.name)
    const prefixes = [...(written ? [prefixOf(written)] : []), ...this.#uris.keys(), prefixOf(outline.name), '*']
    const tests = prefixes.map((prefix) => (prefix ? `${prefix}:${local}` : local))
    return tests.find((test) => this.#prefixFits(test, outline)) as string
  }
}
