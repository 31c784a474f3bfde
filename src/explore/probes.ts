// A probe asks the engine to report the first example of some condition (see cpp/template/probe.cpp).
import { Instruction, ProbeKind } from '../base/abi.js'
import { instruction } from '../engine/program.js'
import { type Expression, isJoin, isTotal, leavesItem, type PathUse, reachOf, type TextRead } from './expressions.js'
import { type Branch, type LikelyMistakes, likelyMistakesIn, type SelfJoin } from './likely-mistakes.js'

type Kind = (typeof ProbeKind)[keyof typeof ProbeKind]

export interface Probe {
  /** Keeps the probe active after a hit, so that its owner can check it after each document. */
  staysOn?: true
  /** The example from the first hit, or `undefined` if there has been none. */
  seen?: string | undefined
}

export class Probes {
  instructions = instruction(Instruction.nameRoot)
  /** The name of the root element of the document that ended last. */
  root = ''
  readonly #all: Probe[] = []
  readonly activeProbes = { mask: '' }
  #onlyRoot = ''

  /** Adds a probe. The engine tries the XPath `nodes` wherever it evaluates the expression with that `number`. */
  add({ number }: Pick<Expression, 'number'>, kind: Kind, nodes = ''): Probe {
    this.activeProbes.mask += '1'
    this.instructions += instruction(Instruction.probe, nodes, kind + number)
    return this.#all[this.#all.push({}) - 1]
  }

  see(probeHits: string): void {
    // Most files report only the same root name as the previous file, which needs no parsing.
    if (probeHits === '' || probeHits === this.#onlyRoot) return
    const fields = probeHits.split('\0')
    let isNew = false
    for (let at = 0; at + 1 < fields.length; at += 2) {
      const probe = fields[at] === '' ? undefined : this.#all[Number(fields[at])]
      isNew ||= probe !== undefined && probe.seen === undefined && !probe.staysOn
      if (probe) probe.seen ??= fields[at + 1]
      else if (fields[at] === '') this.root = fields[at + 1]
    }
    this.#onlyRoot = fields.length === 3 && fields[0] === '' ? probeHits : ''
    if (isNew) this.#updateMask()
  }

  #updateMask(): void {
    this.activeProbes.mask = this.#all.map(({ seen, staysOn }) => Number(staysOn || seen === undefined)).join('')
  }
}

/** The probes on one expression. */
export interface ExpressionProbes {
  readonly expr: Expression
  /** This probe is hit if the expression is evaluated at all. */
  readonly reached: Probe
  readonly matches: ReadonlyMap<PathUse, Probe>
  readonly inItem: ReadonlyMap<PathUse, Probe>
  readonly several: ReadonlyMap<PathUse, Probe>
  readonly entities: readonly Probe[]
  readonly joined: ReadonlyMap<TextRead, Probe>
  /** These probes are keyed by the path of the text nodes. */
  readonly concatenated: ReadonlyMap<string, Probe>
  readonly number: Probe | undefined
  readonly date: Probe | undefined
  readonly boolean: Probe | undefined
  readonly falseTexts: ReadonlyMap<Expression['booleanCalls'][number], Probe>
  readonly digits: Probe | undefined
  readonly repeatedKey: Probe | undefined
  /** Each probe is hit if the enclosing path matches. A path that stays inside the item has no probe. */
  readonly selfJoins: ReadonlyMap<SelfJoin, Probe | undefined>
  /** Each probe is hit if its branch is taken. */
  readonly branches: ReadonlyMap<Branch, Probe>
  readonly comparedWords: LikelyMistakes['comparedWords']
  /** These probes are keyed by the subexpression that may give NaN. */
  readonly nanInText: ReadonlyMap<string, Probe>
}

const DIGIT_PROBES = new Map<string | undefined, Kind>([
  ['number', ProbeKind.lostDigits],
  ['xs:integer', ProbeKind.leadingZero],
  ['xs:decimal', ProbeKind.leadingZero],
])

/** Returns the calls of `boolean()` whose text the expression does not also test, as `boolean(a[. = 0])` does. */
function uncheckedBooleans({ booleanCalls, uses, source, path: place }: Expression): Expression['booleanCalls'] {
  // This key of an inferred template does ask whether the element is there.
  if (place.endsWith('#present')) return []
  return booleanCalls.filter(({ path }) => {
    const predicates = path.steps.at(-1)?.predicates ?? []
    const testsText = predicates.some(({ start, end }) =>
      /(?<![\w.-])\.(?![\w./])|text\(|\(\s*\)/.test(
        source.slice(start, end).replace(/(last|position|current)\(\s*\)/g, ''),
      ),
    )
    return !testsText && uses.filter(({ text }) => text === source.slice(path.start, path.end)).length === 1
  })
}

export function probe(expr: Expression, probes: Probes): ExpressionProbes {
  const each = (uses: readonly PathUse[], kind: Kind, nodes: (use: PathUse) => string): Map<PathUse, Probe> =>
    new Map(uses.map((use) => [use, probes.add(expr, kind, nodes(use))]))
  const traced = expr.uses.filter(({ chains }) => chains.length > 0)
  const outer = expr.uses.filter((use) => !use.isInPredicate)
  const searchesDocument = (use: PathUse): boolean =>
    use.text.startsWith('//') && use.chains.length === 1 && !isJoin(use) && !isTotal(use, expr)
  const absolute = expr.parent ? outer.filter(searchesDocument) : []
  const single = outer.filter((use) => (use.role === 'value' || use.role === 'first') && use.single)
  const { selfJoins, branches, comparedWords, numbersInText } = likelyMistakesIn(expr)
  const match = (nodes: string): Probe => probes.add(expr, ProbeKind.match, nodes)
  const reportsNaN = expr.readsNumbers && !/["']NaN/.test(expr.source)
  const digitsKind = DIGIT_PROBES.get(expr.conversion)
  const plain = expr.textReads.filter(({ isNormalized }) => !isNormalized)
  return {
    expr,
    reached: probes.add(expr, ProbeKind.match, '.'),
    matches: each(traced, ProbeKind.match, reachOf),
    inItem: each(absolute, ProbeKind.match, ({ text }) => `.${text}`),
    several: each(single, ProbeKind.several, (use) => use.single as string),
    entities: expr.textReads.map(({ nodes }) => probes.add(expr, ProbeKind.keptEntity, nodes)),
    joined: new Map(plain.map((textRead) => [textRead, probes.add(expr, ProbeKind.joinedText, textRead.nodes)])),
    concatenated: new Map(
      expr.concatenated.map(({ text, nodes }) => [text, probes.add(expr, ProbeKind.joinedNodes, nodes)]),
    ),
    number: expr.readsNumbers ? probes.add(expr, ProbeKind.badNumber) : undefined,
    date: /iso-date|xs:date/.test(expr.source) ? probes.add(expr, ProbeKind.badDate) : undefined,
    boolean: expr.source.includes('xs:boolean') ? probes.add(expr, ProbeKind.badBoolean) : undefined,
    falseTexts: new Map(
      uncheckedBooleans(expr).map((call) => [
        call,
        probes.add(expr, ProbeKind.falseText, expr.source.slice(call.path.start, call.path.end)),
      ]),
    ),
    digits: digitsKind && probes.add(expr, digitsKind, outer[outer.length - 1].text),
    repeatedKey: expr.isKeyed ? probes.add(expr, ProbeKind.repeatedKey) : undefined,
    selfJoins: new Map(
      selfJoins.map((join) => [join, join.outer.chains.some(leavesItem) ? match(join.outer.text) : undefined]),
    ),
    branches: new Map(branches.map((branch) => [branch, match(branch.taken)])),
    comparedWords,
    nanInText: new Map(reportsNaN ? numbersInText.map((each) => [each.text, match(each.isNaN)]) : []),
  }
}
