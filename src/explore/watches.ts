// What the engine is asked to look out for (cpp/template/watch.cpp), and what it has seen.
import { Instruction, WatchKind } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import { chainText, type Site, type Use } from './sites.js'

export type Kind = (typeof WatchKind)[keyof typeof WatchKind]

export interface Watch {
  readonly site: Site
  /** Its XPath, or `''`. */
  readonly nodes: string
  readonly kind: Kind
  /** It is left out once the start of a large input has been seen. */
  readonly isCostly: boolean
  /** An example, once it has seen what it looks for. */
  seen?: string
}

export class Watches {
  readonly #all: Watch[] = []
  readonly watching = { mask: '' }
  #areCostlyOn = true

  add(site: Site, kind: Kind, nodes = '', isCostly = false): Watch {
    this.watching.mask += '1'
    return this.#all[this.#all.push({ site, nodes, kind, isCostly }) - 1]
  }

  get instructions(): string {
    return this.#all.map(({ nodes, kind, site }) => instruction(Instruction.watch, nodes, kind + site.number)).join('')
  }

  see(sightings: string): void {
    if (sightings === '') return
    for (const [, number, example] of sightings.matchAll(/(\d+)\0([^\0]*)\0/g))
      this.#all[Number(number)].seen ??= example
    this.#updateMask()
  }

  dropCostly(): void {
    if (!this.#areCostlyOn) return
    this.#areCostlyOn = false
    this.#updateMask()
  }

  #updateMask(): void {
    this.watching.mask = this.#all
      .map(({ seen, isCostly }) => Number(seen === undefined && (this.#areCostlyOn || !isCostly)))
      .join('')
  }
}

/** The watches on one expression. */
export interface Watched {
  readonly site: Site
  /** Whether it was evaluated at all. */
  readonly reached: Watch
  readonly matches: ReadonlyMap<Use, Watch>
  readonly inItem: ReadonlyMap<Use, Watch>
  readonly several: ReadonlyMap<Use, Watch>
  readonly entities: readonly Watch[]
  readonly number: Watch | undefined
  readonly date: Watch | undefined
  readonly digits: Watch | undefined
}

export function watch(site: Site, watches: Watches): Watched {
  const textOf = (use: Use): string => site.source.slice(use.start, use.end)
  const each = (uses: readonly Use[], kind: Kind, nodes: (use: Use) => string, isCostly = false): Map<Use, Watch> =>
    new Map(uses.map((use) => [use, watches.add(site, kind, nodes(use), isCostly)]))
  const outer = site.uses.filter((use) => !use.isInPredicate)
  const read = outer.filter(({ role }) => role === 'value' || role === 'values')
  const readsContext = /(string|normalize-space)\(\s*\)/.test(site.source)
  return {
    site,
    reached: watches.add(site, WatchKind.match, '.'),
    matches: each(
      site.uses.filter(({ chains }) => chains.length > 0),
      WatchKind.match,
      ({ chains }) => chains.map(chainText).join(' | '),
    ),
    inItem: each(
      site.parent ? outer.filter((use) => textOf(use).startsWith('//') && use.chains.length === 1) : [],
      WatchKind.match,
      (use) => `.${textOf(use)}`,
      true,
    ),
    several: each(
      outer.filter(({ role, picksOne }) => (role === 'value' || role === 'first') && !picksOne),
      WatchKind.several,
      textOf,
      true,
    ),
    entities: [...read.map(textOf), ...(readsContext ? ['.'] : [])].map((nodes) =>
      watches.add(site, WatchKind.keptEntity, nodes),
    ),
    number: site.readsNumbers ? watches.add(site, WatchKind.badNumber) : undefined,
    date: site.source.includes('iso-date') ? watches.add(site, WatchKind.badDate) : undefined,
    digits: site.isBareNumber
      ? watches.add(site, WatchKind.lostDigits, textOf(outer[outer.length - 1]), true)
      : undefined,
  }
}
