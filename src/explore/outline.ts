// The distinct paths of an input, as cpp/survey/survey.cpp tallies them.
import { Instruction, Purpose, SurveyFlag } from '../base/abi.js'
import { XmlError } from '../base/errors.js'
import { IncrementalJob } from '../engine/incremental-job.js'
import { instruction } from '../engine/program.js'
import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import type { Settings } from '../options/settings.js'

/** The elements, or the attributes, at one path. */
export interface Outline {
  readonly parent: Outline | undefined
  /** `''` for the document. */
  readonly name: string
  readonly isAttribute: boolean
  readonly count: number
  /** How many of its parents have it. */
  readonly parentCount: number
  readonly repeats: boolean
  readonly hasText: boolean
  /** Text follows a child in it somewhere. */
  readonly hasTextAfterChild: boolean
  /** Somewhere it has no value, attribute or child. */
  readonly isEverEmpty: boolean
  /** Every value would read back from a number, digit for digit. */
  readonly isNumeric: boolean
  /** Of the records of `--each`: one stands inside another. */
  readonly isNested: boolean
  /** The first value that is not blank, cut short. */
  readonly example: string
  /** Attributes too, but no declaration of a namespace. */
  readonly children: Outline[]
  /** By prefix, as they were first declared here. */
  readonly namespaces: Map<string, string>
}

export function surveyJob(settings: Settings): Job {
  const scope = settings.namespaces === 'ignore' ? instruction(Instruction.ignoreNamespaces) : ''
  return { program: scope + instruction(Purpose.survey), settings: { ...settings, variables: [] } }
}

export const beginSurvey = (settings: Settings): IncrementalJob => new IncrementalJob(surveyJob(settings))

/** As cpp/survey/survey.cpp has it for one survey. */
const MAX_PATHS = 100_000

class OutlineNode implements Outline {
  count = 0
  parentCount = 0
  flags = 0
  example = ''
  readonly children: Outline[] = []
  readonly namespaces = new Map<string, string>()

  constructor(
    readonly parent: OutlineNode | undefined,
    readonly name: string,
    readonly isAttribute: boolean,
  ) {}

  get repeats(): boolean {
    return (this.flags & SurveyFlag.repeats) !== 0
  }

  get hasText(): boolean {
    return (this.flags & SurveyFlag.hasText) !== 0
  }

  get hasTextAfterChild(): boolean {
    return (this.flags & SurveyFlag.hasTextAfterChild) !== 0
  }

  get isEverEmpty(): boolean {
    return (this.flags & SurveyFlag.isEverEmpty) !== 0
  }

  get isNested(): boolean {
    return (this.flags & SurveyFlag.isNested) !== 0
  }

  get isNumeric(): boolean {
    return this.example !== '' && (this.flags & SurveyFlag.hasOtherThanNumbers) === 0
  }
}

/** The sum of surveys: of several documents, or of the parts of one. */
export class Outlines {
  readonly #document = new OutlineNode(undefined, '', false)
  /** In order of appearance. The first is the document. */
  readonly all: Outline[] = [this.#document]
  readonly #byStep = new Map<OutlineNode, Map<string, OutlineNode>>([[this.#document, new Map()]])

  add(tape: Tape): this {
    const nodes = [this.#document]
    this.#document.count++
    while (tape.wordsLeft > 0) {
      const [parent, flags, name, example] = [nodes[tape.word()], tape.word(), tape.string(), tape.string()]
      const node = this.#childOf(parent, name, (flags & SurveyFlag.isAttribute) !== 0, example)
      node.example ||= example
      node.flags |= flags
      node.count += tape.number()
      node.parentCount += tape.number()
      nodes.push(node)
    }
    return this
  }

  #childOf(parent: OutlineNode, name: string, isAttribute: boolean, example: string): OutlineNode {
    const step = stepTo({ name, isAttribute })
    const known = this.#byStep.get(parent)?.get(step)
    if (known) return known
    if (this.all.length > MAX_PATHS + 1)
      throw new XmlError('the input has more than 100,000 distinct paths', 'XML_LIMIT', 1, 1)
    const child = new OutlineNode(parent, name, isAttribute)
    this.#byStep.set(child, new Map()).get(parent)?.set(step, child)
    if (/^@xmlns(:|$)/.test(step)) {
      parent.namespaces.set(name.slice('xmlns:'.length), example)
    } else {
      parent.children.push(child)
      this.all.push(child)
    }
    return child
  }
}

/** What `survey` has seen so far. */
export const outlinesOf = (survey: IncrementalJob): Outline[] => new Outlines().add(survey.finish()).all

export const stepTo = ({ isAttribute, name }: Pick<Outline, 'isAttribute' | 'name'>): string =>
  isAttribute ? `@${name}` : name

export function pathTo(outline: Outline): string {
  const steps: string[] = []
  for (let at = outline; at.parent; at = at.parent) steps.push(stepTo(at))
  return steps.reverse().join('/')
}
