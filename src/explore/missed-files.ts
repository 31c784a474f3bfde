// Finds files that gave no record while others did, and that seem to hold records under another name or path.

import { BoundedCache } from '../base/bounded-cache.js'
import { quoted } from '../base/printable.js'
import { localOf } from '../base/xml-name.js'
import { runJob } from '../engine/job.js'
import type { Settings } from '../options/settings.js'
import type { Documents, Inputs, SharedFiles } from '../sources/inputs.js'
import type { OpenSource } from '../sources/source.js'
import type { Expression } from './expressions.js'
import { firstNames, HEAD_BYTES, MAX_NAMES_SHOWN, SamplingBudget, sampleOf } from './file-sampling.js'
import { Names, PathFinder, uriOf } from './near-miss.js'
import { beginSurvey, type Outline, Outlines, outlinesOf, pathTo, surveyJob } from './outline.js'
import type { Finding } from './types.js'

const ADVICE = "; try namespaces: 'ignore'"

interface Missed {
  readonly index: number
  /** Describes what the file contains instead of records. */
  readonly instead: string
}

/** Returns the outline of a file's start, or `undefined` if the file cannot be read again. */
async function surveyOf(
  files: Documents,
  index: number,
  settings: Settings,
  budget?: SamplingBudget,
): Promise<Outline[] | undefined> {
  let source: OpenSource | undefined
  try {
    source = files.open(index)
    budget?.spend(Math.min(source.size, HEAD_BYTES))
    const { whole } = source.origin
    if (whole) return new Outlines().add(runJob(surveyJob(settings), whole)).all
    return outlinesOf((await sampleOf(source)).feed(beginSurvey(settings)))
  } catch {
    return undefined
  } finally {
    await source?.close()
  }
}

const pathKeyOf = (outline: Outline): string => `${pathTo(outline)} ${uriOf(outline)}`

export class MissedFiles {
  finding: Finding | undefined
  /** Maps each root element name to the first file with that root that had records. */
  readonly #withRecords = new Map<string, number>()
  /** Maps each root element name to the files with that root that had no records. */
  readonly #empty = new Map<string, number[]>()

  /** `lists` are the template's lists whose items count as records. */
  constructor(
    private readonly lists: readonly Expression[],
    private readonly settings: Settings,
  ) {}

  note(index: number, root: string, hasRecords: boolean): void {
    if (hasRecords && !this.#withRecords.has(root)) this.#withRecords.set(root, index)
    if (hasRecords) return
    if (!this.#empty.has(root)) this.#empty.set(root, [])
    this.#empty.get(root)?.push(index)
  }

  async findMissed({ names, shared }: Inputs, surveysAll: boolean): Promise<void> {
    if (!shared || this.#withRecords.size === 0 || this.#empty.size === 0) return
    const roots = [...this.#withRecords.keys()]
    const goesByPrefix = this.settings.namespaces !== 'ignore' && this.settings.namespaces.length === 0
    const groups = [...this.#empty].map(([root, indexes]) => {
      const hasOtherPrefix = roots.some((each) => localOf(each) === localOf(root))
      const isOther = !roots.includes(root) && (goesByPrefix || !hasOtherPrefix)
      return { indexes, instead: isOther && `the root is ${quoted(root)}${hasOtherPrefix ? ADVICE : ''}` }
    })
    const alike = groups.flatMap(({ indexes, instead }) => (instead ? [] : indexes))
    const missed = [
      ...groups.flatMap(({ indexes, instead }) => (instead ? indexes.map((index) => ({ index, instead })) : [])),
      ...(await this.#nearMisses(shared, alike, surveysAll)),
    ].sort((left, right) => left.index - right.index)
    if (missed.length === 0) return

    const counts = [missed, names].map(({ length }) => length.toLocaleString('en')).join(' of ')
    const reasons = [...new Set(missed.map(({ instead }) => instead))].slice(0, MAX_NAMES_SHOWN)
    const list = firstNames(missed.map(({ index }) => names[index]))
    const message = `${counts} files gave no record (${list}): ${reasons.join('; or ')}`
    this.finding = { code: 'NO_RECORDS', path: this.lists.length === 1 ? this.lists[0].path : '', message }
  }

  async #nearMisses(shared: SharedFiles, indexes: readonly number[], surveysAll: boolean): Promise<Missed[]> {
    if (indexes.length === 0) return []
    // A name that also occurs in files with records is not a misspelling: <books> is not a typo for <book>.
    const usual = new Set<string>()
    const withRecords = shared.pick([...this.#withRecords.values()].slice(0, MAX_NAMES_SHOWN))
    for (const at of withRecords.names.keys())
      for (const outline of (await surveyOf(withRecords, at, this.settings)) ?? []) usual.add(pathKeyOf(outline))

    const missed: Missed[] = []
    const cache = new BoundedCache<string>()
    const [files, budget] = [shared.pick(indexes), new SamplingBudget(surveysAll)]
    for (let at = 0; at < files.names.length && !budget.isSpent; at++) {
      const outlines = await surveyOf(files, at, this.settings, budget)
      if (!outlines) continue
      const key = outlines.map(pathKeyOf).join('\n')
      const instead = cache.get(key) ?? cache.add(key, this.#nearMissIn(outlines[0], usual))
      if (instead) missed.push({ index: indexes[at], instead })
    }
    return missed
  }

  #nearMissIn(document: Outline, usual: ReadonlySet<string>): string {
    const finder = new PathFinder(new Names(this.settings))
    const matches = this.lists.flatMap(({ chains }) => chains.flatMap((chain) => finder.follow(chain, [document])))
    if (matches.some(({ cost }) => cost === 0)) return ''
    const near = matches.find(({ at }) => !usual.has(pathKeyOf(at)))
    if (!near) return ''
    const uri = near.edits.some(({ replaces }) => replaces) ? ` in the namespace ${quoted(uriOf(near.at), 90)}` : ''
    return `there is ${quoted(pathTo(near.at), 200)}${uri}${uri || near.at.name.includes(':') ? ADVICE : ''}`
  }
}
