// Builds the finding for files in a folder or zip that were skipped, although the template's paths match in them.

import { TemplateError } from '../base/errors.js'
import { printable } from '../base/printable.js'
import { IncrementalJob } from '../engine/incremental-job.js'
import type { Job } from '../engine/reading.js'
import type { Settings } from '../options/settings.js'
import type { SharedFiles, SkippedDocument } from '../sources/inputs.js'
import { compileTemplate } from '../template/compile.js'
import type { Expression } from './expressions.js'
import { firstNames, HEAD_BYTES, SamplingBudget, sampleOf } from './file-sampling.js'
import type { Finding } from './types.js'

/** Returns the paths that are evaluated at the document node, except those nested in another path. */
function topPaths(exprs: readonly Expression[]): string[] {
  return exprs
    .filter(({ parent }) => !parent)
    .flatMap(({ uses }) =>
      uses.filter((use) => !uses.some((other) => other !== use && other.start <= use.start && other.end >= use.end)),
    )
    .map(({ text }) => text)
}

/** Tells whether any of some paths matches in the start of a document. */
class PathTest {
  readonly #job: Job
  readonly #reader: IncrementalJob

  constructor(paths: readonly string[], settings: Settings) {
    // The path "/" would match even in a file that has no element.
    const template = { ...paths.map((path) => `boolean(/*) and boolean(${path})`) }
    this.#job = { program: compileTemplate(template, settings).program, settings: { ...settings, maxBytes: Infinity } }
    this.#reader = new IncrementalJob(this.#job)
  }

  async matchesIn(document: SkippedDocument, budget: SamplingBudget): Promise<boolean> {
    const source = document.open()
    budget.spend(Math.min(source.size, HEAD_BYTES))
    const sample = await sampleOf(source).finally(() => source.close())
    this.#reader.restart(this.#job)
    try {
      const tape = sample.feed(this.#reader).finish()
      while (tape.wordsLeft > 0) if (tape.boolean()) return true
    } catch (error) {
      // A function such as parse-xml() may fail on data that the template was not written for.
      if (!(error instanceof TemplateError)) throw error
    }
    return false
  }
}

function patternFor(folder: string, endings: readonly string[]): string {
  const all = endings.includes('') ? [''] : endings
  const hasDots = all.every((ending) => ending.startsWith('.'))
  const choice = hasDots ? `.{${all.map((ending) => ending.slice(1))}}` : `{${all}}`
  return `'${printable(`${folder}**/*${all.length > 1 ? choice : all[0]}`, 400)}'`
}

export async function skippedFiles(
  shared: SharedFiles,
  exprs: readonly Expression[],
  settings: Settings,
  surveysAll: boolean,
): Promise<Finding | undefined> {
  const [paths, budget] = [topPaths(exprs), new SamplingBudget(surveysAll)]
  const files = new Set<string>()
  const endingsByFolder = new Map<string, string[]>()
  let hasInnerZip = false
  let test: PathTest | undefined
  for await (const document of paths.length > 0 ? shared.skipped(budget) : []) {
    const { file, folder, endings } = document
    const known = endingsByFolder.get(folder) ?? []
    // Another member of the same zip has already given the advice that this one would.
    if (files.has(file) && endings.every((ending) => known.includes(ending))) continue
    test ??= new PathTest(paths, settings)
    if (!(await test.matchesIn(document, budget))) continue
    files.add(file)
    if (endings.length === 0) hasInnerZip = true
    else endingsByFolder.set(folder, [...new Set([...known, ...endings])])
  }
  if (files.size === 0) return undefined

  const patterns = [...endingsByFolder].map(([folder, endings]) => patternFor(folder, endings)).join(' ')
  const advice = [patterns && `write ${patterns}`, hasInnerZip && 'unpack the zip that holds another zip']
  const count = `${budget.isSpent ? 'at least ' : ''}${files.size.toLocaleString('en')}`
  const [subject, them] =
    files.size > 1 ? ['files were not read, but have', 'them'] : ['file was not read, but has', 'it']
  const message = `${count} ${subject} records (${firstNames([...files])}); to read ${them}, ${advice.filter(Boolean).join(', and ')}`
  return { code: 'SKIPPED_FILES', path: '', message }
}
