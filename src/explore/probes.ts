// What the engine is asked to look out for (cpp/template/watch.cpp), and what it has seen.
import { Instruction, WatchKind } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import { isJoin, isWhole, leavesItem, type Reading, reachOf, type Site, type Use } from './expressions.js'
import { type Branch, type SelfJoin, type Slips, slipsIn } from './likely-mistakes.js'

type Kind = (typeof WatchKind)[keyof typeof WatchKind]

export interface Watch {
  /** It stays on, for its owner to look at after each document. */
  staysOn?: true
  /** An example, once it has seen what it looks for. */
  seen?: string | undefined
}

export class Watches {
  instructions = instruction(Instruction.nameRoot)
  /** The name of the root element of the document that ended last. */
  root = ''
  readonly #all: Watch[] = []
  readonly watching = { mask: '' }
  #onlyRoot = ''

  /** `nodes` is an XPath, to be tried where the expression of that `number` is evaluated. */
  add({ number }: Pick<Site, 'number'>, kind: Kind, nodes = ''): Watch {
    this.watching.mask += '1'
    this.instructions += instruction(Instruction.watch, nodes, kind + number)
    return this.#all[this.#all.push({}) - 1]
  }

  see(sightings: string): void {
    // File after file most often has the same to say.
    if (sightings === '' || sightings === this.#onlyRoot) return
    const fields = sightings.split('\0')
    let isNew = false
    for (let at = 0; at + 1 < fields.length; at += 2) {
      const watch = fields[at] === '' ? undefined : this.#all[Number(fields[at])]
      isNew ||= watch !== undefined && watch.seen === undefined && !watch.staysOn
      if (watch) watch.seen ??= fields[at + 1]
      else this.root = fields[at + 1]
    }
    this.#onlyRoot = fields.length === 3 && fields[0] === '' ? sightings : ''
    if (isNew) this.#updateMask()
  }

  #updateMask(): void {
    this.watching.mask = this.#all.map(({ seen, staysOn }) => Number(staysOn || seen === undefined)).join('')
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
  readonly joined: ReadonlyMap<Reading, Watch>
  /** By the path of the text nodes. */
  readonly glued: ReadonlyMap<string, Watch>
  readonly number: Watch | undefined
  readonly date: Watch | undefined
  readonly digits: Watch | undefined
  readonly repeatedKey: Watch | undefined
  /** Whether the host had a match, where it looks beyond the item. */
  readonly selfJoins: ReadonlyMap<SelfJoin, Watch | undefined>
  /** Whether each was taken. */
  readonly branches: ReadonlyMap<Branch, Watch>
  readonly comparedWords: Slips['comparedWords']
  /** By the expression that gave it. */
  readonly nanInText: ReadonlyMap<string, Watch>
}

export function watch(site: Site, watches: Watches): Watched {
  const each = (uses: readonly Use[], kind: Kind, nodes: (use: Use) => string): Map<Use, Watch> =>
    new Map(uses.map((use) => [use, watches.add(site, kind, nodes(use))]))
  const traced = site.uses.filter(({ chains }) => chains.length > 0)
  const outer = site.uses.filter((use) => !use.isInPredicate)
  const isStray = (use: Use): boolean =>
    use.text.startsWith('//') && use.chains.length === 1 && !isJoin(use) && !isWhole(use, site)
  const absolute = site.parent ? outer.filter(isStray) : []
  const single = outer.filter((use) => (use.role === 'value' || use.role === 'first') && use.single)
  const { selfJoins, branches, comparedWords, numbersInText } = slipsIn(site)
  const match = (nodes: string): Watch => watches.add(site, WatchKind.match, nodes)
  const tellsNaN = site.readsNumbers && !/["']NaN/.test(site.source)
  const plain = site.readings.filter(({ isNormalized }) => !isNormalized)
  return {
    site,
    reached: watches.add(site, WatchKind.match, '.'),
    matches: each(traced, WatchKind.match, reachOf),
    inItem: each(absolute, WatchKind.match, ({ text }) => `.${text}`),
    several: each(single, WatchKind.several, (use) => use.single as string),
    entities: site.readings.map(({ nodes }) => watches.add(site, WatchKind.keptEntity, nodes)),
    joined: new Map(plain.map((reading) => [reading, watches.add(site, WatchKind.joinedText, reading.nodes)])),
    glued: new Map(site.glued.map(({ text, nodes }) => [text, watches.add(site, WatchKind.joinedNodes, nodes)])),
    number: site.readsNumbers ? watches.add(site, WatchKind.badNumber) : undefined,
    date: site.source.includes('iso-date') ? watches.add(site, WatchKind.badDate) : undefined,
    digits: site.isBareNumber ? watches.add(site, WatchKind.lostDigits, outer[outer.length - 1].text) : undefined,
    repeatedKey: site.isKeyed ? watches.add(site, WatchKind.repeatedKey) : undefined,
    selfJoins: new Map(
      selfJoins.map((join) => [join, join.host.chains.some(leavesItem) ? match(join.host.text) : undefined]),
    ),
    branches: new Map(branches.map((branch) => [branch, match(branch.taken)])),
    comparedWords,
    nanInText: new Map(tellsNaN ? numbersInText.map((each) => [each.text, match(each.isNaN)]) : []),
  }
}
