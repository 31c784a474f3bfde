// An outline is the tree of an input's distinct paths, with the statistics from cpp/survey/survey.cpp.
import { Instruction, Purpose, SurveyDetail, SurveyFlag } from '../base/abi.js'
import { XmlError } from '../base/errors.js'
import { IncrementalJob } from '../engine/incremental-job.js'
import { instruction } from '../engine/program.js'
import type { Job } from '../engine/reading.js'
import type { Tape } from '../engine/tape.js'
import type { Settings } from '../options/settings.js'
import type { Declaration, Typing } from './typing.js'

/** Returns the instruction that makes a survey find out what `typing` needs. */
export function detailFor(typing: Typing): string {
  if (typeof typing !== 'string') return instruction(Instruction.surveyDetail, SurveyDetail.expandedPaths)
  return typing === 'typed' ? instruction(Instruction.surveyDetail, SurveyDetail.valueTypes) : ''
}

export function surveyJob(settings: Settings, typing: Typing = 'text'): Job {
  const scope = settings.namespaces === 'ignore' ? instruction(Instruction.ignoreNamespaces) : ''
  return { program: scope + detailFor(typing) + instruction(Purpose.survey), settings: { ...settings, variables: [] } }
}

export const beginSurvey = (settings: Settings, typing?: Typing): IncrementalJob =>
  new IncrementalJob(surveyJob(settings, typing))

/** This is the same limit that cpp/survey/survey.cpp applies to one survey. */
const MAX_PATHS = 100_000

/** Summarizes all the elements, or all the attributes, at one path. */
export class Outline {
  count = 0
  /** The number of parent elements that contain at least one such node. */
  parentCount = 0
  flags = 0
  /** The first value that is not blank, truncated if it is long. */
  example = ''
  /** The child elements and attributes, without namespace declarations. */
  readonly children: Outline[] = []
  /** Maps each prefix declared at this path to the first URI that it was given. */
  readonly namespaces = new Map<string, string>()
  /** What a schema says of these nodes. There are several if they differ in their ancestors, namespace or xsi:type. */
  declarations: Set<Declaration> | undefined

  constructor(
    readonly parent: Outline | undefined,
    /** The name is `''` for the document node. */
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

  /** Whether at least one occurrence has no value, attribute or child. */
  get isEverEmpty(): boolean {
    return (this.flags & SurveyFlag.isEverEmpty) !== 0
  }

  /** Whether one record is nested in another. It is set only in an outline of records (see each.ts). */
  get isNested(): boolean {
    return (this.flags & SurveyFlag.isNested) !== 0
  }

  /** Whether every value converts to a number and back without changing a digit. */
  get isNumeric(): boolean {
    return this.example !== '' && (this.flags & SurveyFlag.hasOtherThanNumbers) === 0
  }
}

/** Merges surveys into one outline. They may come from several documents, or from the parts of one. */
export class Outlines {
  readonly #document = new Outline(undefined, '', false)
  /** All nodes in order of first appearance, starting with the document node. */
  readonly all: Outline[] = [this.#document]
  readonly #byStep = new Map<Outline, Map<string, Outline>>([[this.#document, new Map()]])

  constructor(private readonly typing: Typing = 'text') {}

  add(tape: Tape): this {
    const nodes = [this.#document]
    const declarations = typeof this.typing === 'string' ? [] : [this.typing.document]
    this.#document.count++
    while (tape.wordsLeft > 0) {
      const [parent, flags, name, example] = [tape.word(), tape.word(), tape.string(), tape.string()]
      const [count, parentCount, isAttribute] = [tape.number(), tape.number(), (flags & SurveyFlag.isAttribute) !== 0]
      if (flags & SurveyFlag.isExpanded) {
        // An expanded path has its xsi:type in place of an example, and the number of its node in place of a count.
        const [above, node] = [declarations[parent], nodes[count]]
        const declaration = isAttribute ? above.attribute(name) : above.element(name, example)
        declarations.push(declaration)
        if (node.parent) node.declarations = (node.declarations ?? new Set()).add(declaration)
        continue
      }
      const node = this.#childOf(nodes[parent], name, isAttribute, example)
      node.example ||= example
      // Each survey compares widths only with its own first value.
      if (example && example.length !== node.example.length) node.flags |= SurveyFlag.hasNonCode
      node.flags |= flags
      node.count += count
      node.parentCount += parentCount
      nodes.push(node)
    }
    return this
  }

  #childOf(parent: Outline, name: string, isAttribute: boolean, example: string): Outline {
    const step = stepTo({ name, isAttribute })
    const known = this.#byStep.get(parent)?.get(step)
    if (known) return known
    if (this.all.length > MAX_PATHS + 1)
      throw new XmlError('the input has more than 100,000 distinct paths', 'XML_LIMIT', 1, 1)
    const child = new Outline(parent, name, isAttribute)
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

/** Returns the outline nodes for the input that `survey` has read so far. */
export const outlinesOf = (survey: IncrementalJob): Outline[] => new Outlines().add(survey.finish()).all

export const stepTo = ({ isAttribute, name }: Pick<Outline, 'isAttribute' | 'name'>): string =>
  isAttribute ? `@${name}` : name

export function pathTo(outline: Outline): string {
  const steps: string[] = []
  for (let at = outline; at.parent; at = at.parent) steps.push(stepTo(at))
  return steps.reverse().join('/')
}
