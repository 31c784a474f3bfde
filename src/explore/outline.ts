// The distinct paths of an input, as cpp/survey/survey.cpp tallies them.
import { Instruction, Purpose, SurveyFlag } from '../base/abi.js'
import { GradualJob } from '../engine/gradual-job.js'
import { instruction } from '../engine/program.js'
import type { Settings } from '../options/settings.js'

/** The elements, or the attributes, at one path. */
export interface Outline {
  readonly parent: Outline | undefined
  /** `''` for the document. */
  readonly name: string
  readonly isAttribute: boolean
  readonly count: number
  /** How many of its parents have it. */
  readonly holders: number
  readonly repeats: boolean
  readonly hasText: boolean
  /** Every value would read back from a number, digit for digit. */
  readonly isNumeric: boolean
  /** The first value that is not blank, cut short. */
  readonly example: string
  /** Attributes too, but no declaration of a namespace. */
  readonly children: Outline[]
  /** By prefix, as they were first declared here. */
  readonly namespaces: Map<string, string>
}

export function beginSurvey(settings: Settings): GradualJob {
  const scope = settings.namespaces === 'ignore' ? instruction(Instruction.ignoreNamespaces) : ''
  return new GradualJob({ program: scope + instruction(Purpose.survey), settings: { ...settings, variables: [] } })
}

type Tally = Pick<Outline, 'name' | 'example' | 'count' | 'holders'>

const outlineOf = (parent: Outline | undefined, flags: number, tally: Tally): Outline => ({
  parent,
  ...tally,
  isAttribute: (flags & SurveyFlag.isAttribute) !== 0,
  repeats: (flags & SurveyFlag.repeats) !== 0,
  hasText: (flags & SurveyFlag.hasText) !== 0,
  isNumeric: (flags & (SurveyFlag.hasText | SurveyFlag.hasOtherThanNumbers)) === SurveyFlag.hasText,
  children: [],
  namespaces: new Map(),
})

const declaresNamespace = ({ isAttribute, name }: Outline): boolean => isAttribute && /^xmlns(:|$)/.test(name)

/** What `survey` has seen so far, in order of appearance. The first is the document. */
export function outlinesOf(survey: GradualJob): Outline[] {
  const all = [outlineOf(undefined, 0, { name: '', example: '', count: 1, holders: 1 })]
  for (const tape = survey.survey(); tape.wordsLeft > 0; ) {
    const [parent, flags] = [all[tape.word()], tape.word()]
    const tally = { name: tape.string(), example: tape.string(), count: tape.number(), holders: tape.number() }
    const next = outlineOf(parent, flags, tally)
    if (declaresNamespace(next)) next.parent?.namespaces.set(next.name.slice('xmlns:'.length), next.example)
    else next.parent?.children.push(next)
    all.push(next)
  }
  return all.filter((each) => !declaresNamespace(each))
}

export const stepTo = ({ isAttribute, name }: Outline): string => (isAttribute ? `@${name}` : name)

export function pathTo(outline: Outline): string {
  const steps: string[] = []
  for (let at = outline; at.parent; at = at.parent) steps.push(stepTo(at))
  return steps.reverse().join('/')
}
