// Observes a template as it runs, and then reports likely mistakes as findings.

import { ProbeKind } from '../base/abi.js'
import { TemplateError } from '../base/errors.js'
import { quoted } from '../base/printable.js'
import { typesIn } from '../engine/job.js'
import type { Settings } from '../options/settings.js'
import type { Observer } from '../reading/pipeline.js'
import type { Inputs } from '../sources/inputs.js'
import type { Shape } from '../template/shape.js'
import { type Expression, expressionsIn, type PathUse } from './expressions.js'
import { MissedFiles } from './missed-files.js'
import { forgottenCurrent, unquotedWords } from './mistake-findings.js'
import { MissFinder } from './no-match.js'
import { type ExpressionProbes, type Probe, Probes, probe } from './probes.js'
import { Repairs } from './repairs.js'
import { Sample } from './sample.js'
import { skippedFiles } from './skipped-files.js'
import type { Finding } from './types.js'

const MAX_MISSING_VALUES = 100

const firstSeen = <Key>(probes: ReadonlyMap<Key, Probe>): [Key, Probe] | undefined =>
  [...probes].find(([, { seen }]) => seen !== undefined)

function outermostLists(shape: Shape): string[] {
  if (shape.kind === 'object') return shape.values.flatMap(outermostLists)
  if (shape.kind === 'field') return outermostLists(shape.item)
  return shape.kind === 'list' || shape.kind === 'keyed' || shape.kind === 'tree' ? [shape.path] : []
}

export interface ReviewOptions {
  /** The number of input bytes that are kept for finding suggestions. */
  readonly sampleBytes: number
  /** Whether to examine every file that gave no record or was skipped, with no limit on their number. */
  readonly surveysAllFiles: boolean
}

export class Review implements Observer {
  readonly program: string
  readonly #probes = new Probes()
  readonly activeProbes = this.#probes.activeProbes
  readonly #exprs: Expression[]
  readonly #probed: ExpressionProbes[]
  readonly #missing: { field: number | undefined; finding: Finding }[] = []
  readonly #digitChecks = new Map<Probe, (text: string) => never>()
  readonly sample: Sample
  readonly #missedFiles: MissedFiles
  /** For a whole document, these probes show whether the outermost lists had an item. A stream counts records. */
  readonly #items: Probe[] | undefined
  readonly #repairs: Repairs | undefined
  #skippedFiles: Finding | undefined
  #recordsBefore = 0
  #records = 0
  #hasSeenAny = false

  constructor(
    template: { readonly program: string; readonly shape: Shape },
    private readonly settings: Settings,
    private readonly options: ReviewOptions,
  ) {
    this.sample = new Sample(options.sampleBytes)
    this.#repairs = settings.recover ? new Repairs() : undefined
    this.#exprs = expressionsIn(template.shape)
    this.#probed = this.#exprs.map((expr) => probe(expr, this.#probes))
    const paths = outermostLists(template.shape)
    const lists = this.#exprs.filter(({ parent, source }) => !parent && paths.includes(source))
    this.#missedFiles = new MissedFiles(lists, settings)
    if (!('item' in template))
      this.#items = lists.map((expr) =>
        Object.assign(this.#probes.add(expr, ProbeKind.match, expr.source), { staysOn: true as const }),
      )
    this.program = template.program + this.#probes.instructions
    try {
      typesIn(this.program)
    } catch (error) {
      // A probe can exceed the engine's size limit when its expression just fits. The template then runs unprobed.
      if (!(error instanceof TemplateError)) throw error
      this.program = template.program
    }
  }

  /** Restarts the sample until some document has given a result, since an earlier one may have been malformed. */
  begin(): void {
    if (!this.#hasSeenAny) this.sample.clear()
    this.#forgetDocument()
  }

  /** Makes `checkDigits` call `fail` once `number()` has lost a digit at `path`. */
  failOnLostDigits(path: string, fail: (text: string) => never): void {
    for (const { expr, digits } of this.#probed) if (digits && expr.path === path) this.#digitChecks.set(digits, fail)
  }

  checkDigits(): void {
    for (const [{ seen }, fail] of this.#digitChecks) if (seen !== undefined) fail(seen)
  }

  see(probeHits: string, records: number): void {
    this.#probes.see(probeHits)
    this.#repairs?.see(probeHits)
    if (!this.#items) this.#records += records
    this.#hasSeenAny = true
  }

  end(index: number): void {
    this.#repairs?.end(index)
    const hasRecords = this.#items?.some(({ seen }) => seen !== undefined) ?? this.#records > this.#recordsBefore
    if (this.#items?.length !== 0) this.#missedFiles.note(index, this.#probes.root, hasRecords)
    this.#forgetDocument()
  }

  async finish(inputs: Inputs): Promise<void> {
    const { surveysAllFiles } = this.options
    await this.#repairs?.finish(inputs)
    await this.#missedFiles.findMissed(inputs, surveysAllFiles)
    const { shared } = inputs
    this.#skippedFiles = shared && (await skippedFiles(shared, this.#exprs, this.settings, surveysAllFiles))
  }

  #forgetDocument(): void {
    this.#recordsBefore = this.#records
    for (const probe of this.#items ?? []) probe.seen = undefined
  }

  readonly onFailure = (field: number | undefined, { code, path, message }: TemplateError): void => {
    if (code !== 'TEMPLATE_INVALID' && this.#missing.length < MAX_MISSING_VALUES)
      this.#missing.push({ field, finding: { code, path, message: path ? message.slice(path.length + 2) : message } })
  }

  findings(): Finding[] {
    const misses = new MissFinder(this.#exprs, this.settings, this.sample)
    const findings = [this.#repairs?.finding ?? [], this.#skippedFiles ?? [], this.#missedFiles.finding ?? []].flat()
    const missing = new Set(this.#missing)
    for (const probed of this.#probed) {
      // A top-level path is reported even if it was never reached, as a stream tries it only where it could match.
      if (probed.expr.parent && probed.reached.seen === undefined) continue
      const own = [...missing].filter(({ field }) => field !== undefined && probed.expr.fields.includes(field))
      for (const each of own) missing.delete(each)
      const first =
        this.#noMatch(probed, misses) ??
        repeatedKey(probed) ??
        wrongValue(probed) ??
        wrongBoolean(probed) ??
        joinedText(probed)
      findings.push(...(first ? [first] : own.length > 0 ? own.map(({ finding }) => finding) : keptEntity(probed)))
    }
    return [...findings, ...[...missing].map(({ finding }) => finding)]
  }

  #noMatch(probed: ExpressionProbes, misses: MissFinder): Finding | undefined {
    const { expr, matches } = probed
    const unmatched = [...matches].filter(([, { seen }]) => seen === undefined).map(([use]) => use)
    const miss = unmatched.length > 0 ? misses.find(expr, unmatched) : undefined
    const mistake = forgottenCurrent(probed, unmatched, misses) ?? unquotedWords(probed, unmatched, miss, misses)
    if (mistake || !miss) return mistake
    const { use, suggestion, instead } = miss
    const records = this.#records
    const where =
      expr.parent && records > 0 ? ` in ${records.toLocaleString('en')} record${records > 1 ? 's' : ''}` : ''
    const parts = [
      `${quoted(use.text, 200)} matched nothing${where}`,
      instead,
      suggestion && `did you mean ${quoted(suggestion, 200)}?`,
    ]
    return {
      code: 'NO_MATCH',
      path: expr.path,
      message: parts.filter(Boolean).join('; '),
      ...(suggestion && { suggestion }),
    }
  }
}

function repeatedKey({ expr: { path }, repeatedKey: probe }: ExpressionProbes): Finding | undefined {
  if (probe?.seen === undefined) return undefined
  const message = `the key ${quoted(probe.seen)} has more than one value, and only the last is kept; a list keeps them all`
  return { code: 'REPEATED_KEY', path, message }
}

function wrongValue({ expr, inItem, several, number, nanInText, date, digits }: ExpressionProbes): Finding | undefined {
  const { path, source } = expr
  const textOf = (use: PathUse): string => quoted(use.text, 200)
  const [absolute] = firstSeen(inItem) ?? []
  if (absolute) {
    const suggestion = `${source.slice(0, absolute.start)}.${source.slice(absolute.start)}`
    const message = `${textOf(absolute)} searches the whole document, not the item; did you mean ${quoted(suggestion, 200)}?`
    return { code: 'ABSOLUTE_IN_ITEM', path, message, suggestion }
  }
  const many = firstSeen(several)
  if (many) {
    const { text, steps } = many[0]
    const pick = steps.length > 1 ? quoted(`(${text})[1]`, 200) : '[1]'
    const message = `${textOf(many[0])} matched ${many[1].seen} nodes and gave the first; make it a list, join them with string-join(), or say ${pick}`
    return { code: 'MANY_MATCHES', path, message }
  }
  if (number?.seen !== undefined) {
    const hint = expr.ordersValues ? '; < and > compare numbers, so use compare() for text and dates' : ''
    return { code: 'NOT_A_NUMBER', path, message: `${quoted(number.seen)} is not a number, and became NaN${hint}` }
  }
  const [inText] = firstSeen(nanInText) ?? []
  if (inText)
    return {
      code: 'NOT_A_NUMBER',
      path,
      message: `${quoted(inText, 200)} had no number, and put "NaN" into the text; test for that with if()`,
    }
  if (date?.seen !== undefined)
    return {
      code: 'NOT_A_DATE',
      path,
      message: `${/iso-date|xs:date\w*/.exec(source)}() cannot read ${quoted(date.seen)}`,
    }
  if (digits?.seen === undefined) return undefined
  const result = expr.conversion === 'number' ? Number(digits.seen) : digits.seen.replace(/^\+?(-?)0+(?=\d)/, '$1')
  return {
    code: 'LOST_DIGITS',
    path,
    message: `${quoted(digits.seen)} became ${result}; leave out ${expr.conversion}() to keep it as text`,
  }
}

function wrongBoolean({ expr: { path, source }, boolean, falseTexts }: ExpressionProbes): Finding | undefined {
  const code = 'NOT_A_BOOLEAN'
  if (boolean?.seen !== undefined)
    return { code, path, message: `${quoted(boolean.seen)} is not true, false, 1 or 0, and became false` }
  const found = firstSeen(falseTexts)
  if (!found) return undefined
  const [{ start, end }, { seen = '' }] = found
  const suggestion = `${source.slice(0, start)}xs:${source.slice(start)}`
  const problem = `${quoted(source.slice(start, end), 200)} is true of the text ${quoted(seen)}`
  const message = `${problem}; did you mean ${quoted(suggestion, 200)}? To ask whether it is there, use exists()`
  return { code, path, message, suggestion }
}

function joinedText({ expr: { path, source }, joined, concatenated }: ExpressionProbes): Finding | undefined {
  const finding = (text: string, { seen = '' }: Probe, advice: string): Finding => ({
    code: 'JOINED_TEXT',
    path,
    message: `${quoted(text, 200)} runs words together that white space stood between, as in ${quoted(seen)}; ${advice}`,
  })
  // Dropped whitespace is not in any text node, so normalize-space() cannot restore it.
  const nodes = firstSeen(concatenated)
  if (nodes) return finding(...nodes, 'set whitespace to preserve')
  const found = firstSeen(joined)
  if (!found) return undefined
  const [{ text, span }, probe] = found
  if (!span) return finding(text, probe, 'use normalize-space()')
  const suggestion = `${source.slice(0, span.start)}normalize-space(${text})${source.slice(span.end)}`
  return { ...finding(text, probe, `did you mean ${quoted(suggestion, 200)}?`), suggestion }
}

function keptEntity({ expr, entities }: ExpressionProbes): Finding[] {
  const name = entities.find(({ seen }) => seen !== undefined)?.seen
  if (name === undefined) return []
  const message = `${quoted(`&${name};`)} is not declared, and was kept as written; use entities: 'html' if it is HTML's, or give its text in the entities option or the dtd option`
  return [{ code: 'UNKNOWN_ENTITY', path: expr.path, message }]
}
