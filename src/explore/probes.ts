// What the engine is asked to look out for (cpp/template/probe.cpp), and what it has seen.
import { Instruction, ProbeKind } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import { isJoin, isWhole, leavesItem, type Reading, reachOf, type Site, type Use } from './expressions.js'
import { type Branch, type LikelyMistakes, likelyMistakesIn, type SelfJoin } from './likely-mistakes.js'

type Kind = (typeof ProbeKind)[keyof typeof ProbeKind]

export interface Probe {
  /** It stays on, for its owner to look at after each document. */
  staysOn?: true
  /** An example, once it has seen what it looks for. */
  seen?: string | undefined
}

export class Probes {
  instructions = instruction(Instruction.nameRoot)
  /** The name of the root element of the document that ended last. */
  root = ''
  readonly #all: Probe[] = []
  readonly activeProbes = { mask: '' }
  #onlyRoot = ''

  /** `nodes` is an XPath, to be tried where the expression of that `number` is evaluated. */
  add({ number }: Pick<Site, 'number'>, kind: Kind, nodes = ''): Probe {
    this.activeProbes.mask += '1'
    this.instructions += instruction(Instruction.probe, nodes, kind + number)
    return this.#all[this.#all.push({}) - 1]
  }

  see(probeHits: string): void {
    // File after file most often has the same to say.
    if (probeHits === '' || probeHits === this.#onlyRoot) return
    const fields = probeHits.split('\0')
    let isNew = false
    for (let at = 0; at + 1 < fields.length; at += 2) {
      const probe = fields[at] === '' ? undefined : this.#all[Number(fields[at])]
      isNew ||= probe !== undefined && probe.seen === undefined && !probe.staysOn
      if (probe) probe.seen ??= fields[at + 1]
      else this.root = fields[at + 1]
    }
    this.#onlyRoot = fields.length === 3 && fields[0] === '' ? probeHits : ''
    if (isNew) this.#updateMask()
  }

  #updateMask(): void {
    this.activeProbes.mask = this.#all.map(({ seen, staysOn }) => Number(staysOn || seen === undefined)).join('')
  }
}

/** The watches on one expression. */
export interface ExpressionProbes {
  readonly site: Site
  /** Whether it was evaluated at all. */
  readonly reached: Probe
  readonly matches: ReadonlyMap<Use, Probe>
  readonly inItem: ReadonlyMap<Use, Probe>
  readonly several: ReadonlyMap<Use, Probe>
  readonly entities: readonly Probe[]
  readonly joined: ReadonlyMap<Reading, Probe>
  /** By the path of the text nodes. */
  readonly glued: ReadonlyMap<string, Probe>
  readonly number: Probe | undefined
  readonly date: Probe | undefined
  readonly digits: Probe | undefined
  readonly repeatedKey: Probe | undefined
  /** Whether the host had a match, where it looks beyond the item. */
  readonly selfJoins: ReadonlyMap<SelfJoin, Probe | undefined>
  /** Whether each was taken. */
  readonly branches: ReadonlyMap<Branch, Probe>
  readonly comparedWords: LikelyMistakes['comparedWords']
  /** By the expression that gave it. */
  readonly nanInText: ReadonlyMap<string, Probe>
}

export function probe(site: Site, probes: Probes): ExpressionProbes {
  const each = (uses: readonly Use[], kind: Kind, nodes: (use: Use) => string): Map<Use, Probe> =>
    new Map(uses.map((use) => [use, probes.add(site, kind, nodes(use))]))
  const traced = site.uses.filter(({ chains }) => chains.length > 0)
  const outer = site.uses.filter((use) => !use.isInPredicate)
  const isStray = (use: Use): boolean =>
    use.text.startsWith('//') && use.chains.length === 1 && !isJoin(use) && !isWhole(use, site)
  const absolute = site.parent ? outer.filter(isStray) : []
  const single = outer.filter((use) => (use.role === 'value' || use.role === 'first') && use.single)
  const { selfJoins, branches, comparedWords, numbersInText } = likelyMistakesIn(site)
  const match = (nodes: string): Probe => probes.add(site, ProbeKind.match, nodes)
  const tellsNaN = site.readsNumbers && !/["']NaN/.test(site.source)
  const plain = site.readings.filter(({ isNormalized }) => !isNormalized)
  return {
    site,
    reached: probes.add(site, ProbeKind.match, '.'),
    matches: each(traced, ProbeKind.match, reachOf),
    inItem: each(absolute, ProbeKind.match, ({ text }) => `.${text}`),
    several: each(single, ProbeKind.several, (use) => use.single as string),
    entities: site.readings.map(({ nodes }) => probes.add(site, ProbeKind.keptEntity, nodes)),
    joined: new Map(plain.map((reading) => [reading, probes.add(site, ProbeKind.joinedText, reading.nodes)])),
    glued: new Map(site.glued.map(({ text, nodes }) => [text, probes.add(site, ProbeKind.joinedNodes, nodes)])),
    number: site.readsNumbers ? probes.add(site, ProbeKind.badNumber) : undefined,
    date: site.source.includes('iso-date') ? probes.add(site, ProbeKind.badDate) : undefined,
    digits: site.isBareNumber ? probes.add(site, ProbeKind.lostDigits, outer[outer.length - 1].text) : undefined,
    repeatedKey: site.isKeyed ? probes.add(site, ProbeKind.repeatedKey) : undefined,
    selfJoins: new Map(
      selfJoins.map((join) => [join, join.host.chains.some(leavesItem) ? match(join.host.text) : undefined]),
    ),
    branches: new Map(branches.map((branch) => [branch, match(branch.taken)])),
    comparedWords,
    nanInText: new Map(tellsNaN ? numbersInText.map((each) => [each.text, match(each.isNaN)]) : []),
  }
}
