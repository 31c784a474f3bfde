// Explains why a path matched nothing, and suggests what was probably meant.

import { ProbeKind, Purpose } from '../base/abi.js'
import { TemplateError } from '../base/errors.js'
import { printable, quoted } from '../base/printable.js'
import { localOf } from '../base/xml-name.js'
import { IncrementalJob } from '../engine/incremental-job.js'
import type { Settings } from '../options/settings.js'
import { programFor } from '../template/compile.js'
import { analyze, type Chain, type Expression, type PathUse, reachOf } from './expressions.js'
import { type Edit, Names, PathFinder, uriOf, withEdits } from './near-miss.js'
import { beginSurvey, type Outline, outlinesOf, pathTo, stepTo } from './outline.js'
import { Probes } from './probes.js'
import { fromItem, keepsMeaning } from './safe-fixes.js'
import type { Sample } from './sample.js'

/** The number of suggestions tried is limited, because each needs a run on the sample. */
const MAX_TRIES = 3
const MAX_CHILDREN_SHOWN = 6

export interface Miss {
  readonly use: PathUse
  readonly suggestion?: string | undefined
  /** Describes what the input contains instead. */
  readonly instead: string
  /** The paths that the suggestion fixes. */
  readonly fixed?: readonly PathUse[]
}

export class MissFinder {
  readonly #names: Names
  readonly #namesInTemplate: ReadonlySet<string>
  #document: Outline | undefined
  /** The outlines of the `documents` option, by their calls of `doc()`. */
  readonly #otherDocuments = new Map<string, Outline>()

  constructor(
    exprs: readonly Expression[],
    private readonly settings: Settings,
    private readonly sample: Sample,
  ) {
    this.#names = new Names(settings)
    const steps = exprs.flatMap(({ uses }) => uses.flatMap(({ chains }) => chains.flatMap((chain) => chain.steps)))
    this.#namesInTemplate = new Set(steps.map(({ test }) => localOf(test)))
  }

  /** Diagnoses the `unmatched` paths of `expr`. Returns `undefined` if there is nothing to report. */
  find(expr: Expression, unmatched: readonly PathUse[]): Miss | undefined {
    const context = this.#contextOf(expr)
    const fixes = unmatched.map((use) => this.#fixesOf(expr, use, context, unmatched))
    const candidates = fixes.map((own) => own.candidates)
    for (let attempt = 0; attempt < MAX_TRIES && candidates.some((own) => own.length > attempt); attempt++) {
      const chosen = candidates.map((own) => own[attempt] ?? own[0] ?? [])
      const edits = chosen.flat()
      const fixed = unmatched.filter((_, index) => chosen[index].length > 0)
      if (!this.#matches(expr, edits, fixed)) continue
      const namespaced = edits.find(({ replaces }) => replaces)?.replaces
      return {
        use: fixed.find((use) => !use.isInPredicate) ?? fixed[0],
        suggestion: withEdits(expr.source, edits),
        instead: namespaced ? this.#namespaceOf(namespaced) : '',
        fixed,
      }
    }
    const near = fixes.findLastIndex(({ unsafe }) => unsafe)
    if (near >= 0)
      return { use: unmatched[near], instead: `there is ${quoted(`/${pathTo(fixes[near].unsafe as Outline)}`, 200)}` }
    const use = unmatched.find(({ mayBeAbsent }) => !mayBeAbsent)
    return use && { use, instead: this.#instead(use, context) }
  }

  /** Returns the nodes that `chain` is followed from: `context`, or the root of the document that it names. */
  #startOf({ document: call }: Chain, context: readonly Outline[]): readonly Outline[] {
    if (call === undefined) return context
    if (!this.#otherDocuments.has(call)) {
      const name = /(["'])(.*)\1/s.exec(call)?.[2]
      const text = new Map(this.settings.documents).get(name ?? '') ?? ''
      const survey = beginSurvey({ ...this.settings, encoding: undefined, dtd: '', maxTotalBytes: undefined })
      survey.feed(text, true)
      this.#otherDocuments.set(call, outlinesOf(survey)[0])
    }
    return [this.#otherDocuments.get(call) as Outline]
  }

  #contextOf({ parent }: Expression): Outline[] {
    this.#document ??= outlinesOf(this.sample.feed(beginSurvey(this.settings)))[0]
    if (!parent) return [this.#document]
    const outer = this.#contextOf(parent)
    return parent.chains.flatMap((chain) => new PathFinder(this.#names).reach(chain, this.#startOf(chain, outer)))
  }

  /** Returns candidate fixes. `unsafe` is the nearest miss, if a fix that reaches it would change the meaning. */
  #fixesOf(
    expr: Expression,
    use: PathUse,
    context: readonly Outline[],
    unmatched: readonly PathUse[],
  ): { candidates: (readonly Edit[])[]; unsafe?: Outline } {
    // For an optional path, a similar name that the template also uses is not treated as the intended spelling.
    const allowsTypo = ({ name }: Outline): boolean => !use.mayBeAbsent || !this.#namesInTemplate.has(localOf(name))
    const finder = new PathFinder(this.#names, allowsTypo)
    const candidates = new Map<string, readonly Edit[]>()
    const asWritten = use.chains.flatMap((chain) =>
      finder.follow(chain, this.#startOf(chain, context)).map((each) => ({
        ...each,
        isSafe: chain.document !== undefined || keepsMeaning(expr, use, chain, each, context),
      })),
    )
    // An optional path is not a mistake merely because the item has a child of the same name.
    const relative = use.mayBeAbsent && asWritten.length === 0 ? [] : fromItem(expr, use, finder, context)
    const matches = [...asWritten, ...relative.map((each) => ({ ...each, isSafe: true }))].sort(
      (left, right) => left.cost - right.cost,
    )
    // If the path that encloses a predicate has matched, only the predicate may be edited.
    const outers = expr.uses.filter(
      (outer) => outer.start < use.start && outer.end > use.end && outer.chains.length > 0,
    )
    const outerMatches = use.isInPredicate && outers.length > 0 && !outers.some((outer) => unmatched.includes(outer))
    for (const { at, edits, isSafe } of matches) {
      if (outerMatches && edits.some(({ end }) => end <= use.start)) continue
      const fixed = withEdits(expr.source, edits)
      const own = fixed.slice(use.start, use.end + fixed.length - expr.source.length)
      // In `coalesce(a:x, x)` the paths are deliberate alternatives, so neither is a fix for the other.
      if (edits.length === 0 || (use.mayBeAbsent && expr.uses.some(({ text }) => text === own))) continue
      if (isSafe) candidates.set(fixed, edits)
      // If the nearest fix is unsafe, none is suggested, since a costlier one would be a worse guess.
      else if (candidates.size === 0 && relative.length === 0) return { candidates: [], unsafe: at }
      if (candidates.size === MAX_TRIES) break
    }
    return { candidates: [...candidates.values()] }
  }

  /** Whether the sample has a match for each of `uses`, once `edits` are made. */
  #matches(expr: Expression, edits: readonly Edit[], uses: readonly PathUse[]): boolean {
    const fixedUses = analyze(withEdits(expr.source, edits), 'nodes', false).uses
    const own = uses.map((old) => fixedUses[expr.uses.indexOf(old)])
    return this.hasAll(
      expr,
      own.map((use) => (use.isInPredicate ? reachOf(use) : use.text)),
    )
  }

  /** Whether each of `paths` has a match in the sample, from the context nodes of `expr`. */
  hasAll(expr: Expression, paths: readonly string[]): boolean {
    const parents: string[] = []
    for (let { parent } = expr; parent; parent = parent.parent) parents.push(parent.source)
    const template = parents.reduce<unknown>((item, path) => [path, item], '1')
    const probes = new Probes()
    const probed = paths.map((path) => probes.add({ number: parents.length }, ProbeKind.match, path))
    try {
      const program = programFor(template, this.settings, Purpose.transform) + probes.instructions
      const settings = { ...this.settings, maxBytes: Infinity }
      const job = new IncrementalJob({ program, settings, activeProbes: probes.activeProbes })
      probes.see(this.sample.feed(job).finish().probeHits)
    } catch (error) {
      // Not every name in a document can be written in XPath.
      if (!(error instanceof TemplateError)) throw error
    }
    return probed.every(({ seen }) => seen !== undefined)
  }

  #namespaceOf(outline: Outline): string {
    const uri = uriOf(outline)
    return `${quoted(outline.name)} is in ${uri ? `the namespace ${quoted(uri, 90)}` : 'no namespace'}`
  }

  #instead({ chains: [chain] }: PathUse, context: readonly Outline[]): string {
    let places: readonly Outline[] = []
    let length = chain.steps.length - 1
    for (; length >= 0 && places.length === 0; length--)
      places = new PathFinder(this.#names).reach(
        { ...chain, steps: chain.steps.slice(0, length) },
        this.#startOf(chain, context),
      )
    const step = chain.steps[length + 1]
    const there = [...new Set(places.flatMap(({ children }) => children.map(stepTo)))].map((name) => printable(name))
    if (places.length === 0 || there.includes(step.test)) return ''
    if (!places[0].parent) return `the root is <${there[0]}>`
    const list = there.slice(0, MAX_CHILDREN_SHOWN).join(', ') + (there.length > MAX_CHILDREN_SHOWN ? ' and more' : '')
    return `<${printable(places[0].name)}> has ${list || 'no element or attribute'}`
  }
}
