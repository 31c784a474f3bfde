// Why a path matched nothing, and what was probably meant.
import { Purpose, WatchKind } from '../base/abi.js'
import { TemplateError } from '../base/errors.js'
import { printable, quoted } from '../base/printable.js'
import { GradualJob } from '../engine/gradual-job.js'
import type { Settings } from '../options/settings.js'
import { programFor } from '../template/compile.js'
import { type Edit, localOf, Names, PathFinder, uriOf, withEdits } from './near-miss.js'
import { beginSurvey, type Outline, outlinesOf, stepTo } from './outline.js'
import type { Sample } from './sample.js'
import { reachOf, type Site, type Use, usesIn } from './sites.js'
import { Watches } from './watches.js'

/** Each costs a run on the sample. */
const MOST_TRIES = 3
const MOST_NAMES_TOLD = 6

export interface Miss {
  readonly use: Use
  readonly suggestion?: string | undefined
  /** What is there instead. */
  readonly instead: string
}

export class MissFinder {
  readonly #names: Names
  readonly #namesInTemplate: ReadonlySet<string>
  #document: Outline | undefined

  constructor(
    sites: readonly Site[],
    private readonly settings: Settings,
    private readonly sample: Sample,
  ) {
    this.#names = new Names(settings)
    const steps = sites.flatMap(({ uses }) => uses.flatMap(({ chains }) => chains.flatMap((chain) => chain.steps)))
    this.#namesInTemplate = new Set(steps.map(({ test }) => localOf(test)))
  }

  /** What to tell of the `unmatched` paths of `site`, if anything. */
  find(site: Site, unmatched: readonly Use[]): Miss | undefined {
    const context = this.#contextOf(site)
    const ways = unmatched.map((use) => this.#waysToMend(site, use, context))
    for (let attempt = 0; attempt < MOST_TRIES && ways.some((own) => own.length > attempt); attempt++) {
      const chosen = ways.map((own) => own[attempt] ?? own[0] ?? [])
      const edits = chosen.flat()
      const mended = unmatched.filter((_, index) => chosen[index].length > 0)
      if (!this.#matches(site, edits, mended)) continue
      const namespaced = edits.find(({ replaces }) => replaces)?.replaces
      return {
        use: mended.find((use) => !use.isInPredicate) ?? mended[0],
        suggestion: withEdits(site.source, edits),
        instead: namespaced ? this.#namespaceOf(namespaced) : '',
      }
    }
    const use = unmatched.find(({ mayBeAbsent }) => !mayBeAbsent)
    return use && { use, instead: this.#instead(use, context) }
  }

  #contextOf({ parent }: Site): Outline[] {
    this.#document ??= outlinesOf(this.sample.feed(beginSurvey(this.settings)))[0]
    if (!parent) return [this.#document]
    const outer = this.#contextOf(parent)
    return parent.chains.flatMap((chain) => new PathFinder(this.#names).reach(chain, outer))
  }

  #waysToMend(site: Site, use: Use, context: readonly Outline[]): (readonly Edit[])[] {
    // A name that the template also has is no misspelling of one that may be absent.
    const allowsTypo = ({ name }: Outline): boolean => !use.mayBeAbsent || !this.#namesInTemplate.has(localOf(name))
    const finder = new PathFinder(this.#names, allowsTypo)
    const ways = new Map<string, readonly Edit[]>()
    const arrivals = use.chains
      .flatMap((chain) => finder.follow(chain, context))
      .sort((left, right) => left.cost - right.cost)
    for (const { edits } of arrivals) {
      const mended = withEdits(site.source, edits)
      const own = mended.slice(use.start, use.end + mended.length - site.source.length)
      // In coalesce(a:x, x), each stands in for the other.
      if (edits.length > 0 && !(use.mayBeAbsent && site.uses.some(({ text }) => text === own))) ways.set(mended, edits)
      if (ways.size === MOST_TRIES) break
    }
    return [...ways.values()]
  }

  /** Whether the sample has a match for each of `uses`, once `edits` are made. */
  #matches(site: Site, edits: readonly Edit[], uses: readonly Use[]): boolean {
    const mendedUses = usesIn(withEdits(site.source, edits), 'nodes', false).uses
    const parents: string[] = []
    for (let { parent } = site; parent; parent = parent.parent) parents.push(parent.source)
    const template = parents.reduce<unknown>((item, path) => [path, item], '1')
    const watches = new Watches()
    const watched = uses.map((old) => {
      const use = mendedUses[site.uses.indexOf(old)]
      return watches.add({ number: parents.length }, WatchKind.match, use.isInPredicate ? reachOf(use) : use.text)
    })
    try {
      const program = programFor(template, this.settings, Purpose.transform) + watches.instructions
      const settings = { ...this.settings, maxBytes: Infinity }
      const job = new GradualJob({ program, settings, watching: watches.watching })
      watches.see(this.sample.feed(job).finish().sightings)
    } catch (error) {
      // Not every name in a document can be written in XPath.
      if (!(error instanceof TemplateError)) throw error
    }
    return watched.every(({ seen }) => seen !== undefined)
  }

  #namespaceOf(outline: Outline): string {
    const uri = uriOf(outline)
    return `${quoted(outline.name)} is in ${uri ? `the namespace ${quoted(uri, 90)}` : 'no namespace'}`
  }

  #instead({ chains: [chain] }: Use, context: readonly Outline[]): string {
    let places: readonly Outline[] = []
    let length = chain.steps.length - 1
    for (; length >= 0 && places.length === 0; length--)
      places = new PathFinder(this.#names).reach({ ...chain, steps: chain.steps.slice(0, length) }, context)
    const step = chain.steps[length + 1]
    const there = [...new Set(places.flatMap(({ children }) => children.map(stepTo)))].map((name) => printable(name))
    if (places.length === 0 || there.includes(step.test)) return ''
    if (!places[0].parent) return `the root is <${there[0]}>`
    const list = there.slice(0, MOST_NAMES_TOLD).join(', ') + (there.length > MOST_NAMES_TOLD ? ' and more' : '')
    return `<${printable(places[0].name)}> has ${list || 'no element or attribute'}`
  }
}
