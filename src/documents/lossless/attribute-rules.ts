// What a DTD does to the attributes of each element. Reading a DTD takes long, so the engine is asked about all its
// elements at once, and each answer is kept.
import { Question } from '../../base/abi.js'
import { isXmlName } from '../../base/xml-name.js'
import { OpenDocument } from '../../engine/open-document.js'
import type { Settings } from '../../options/settings.js'

export type Attributes = Map<string, string>

/** Those of each element in `tags`, as they are read after `prolog`. */
export function readAttributes(prolog: string, tags: string, settings: Settings): Attributes[] {
  const open = new OpenDocument(`${prolog}<_>${tags}</_>`, settings)
  try {
    return open.nodes(open.nodes(open.top, Question.children)[0], Question.children).map((element) => {
      const texts = open.texts(element, Question.attributes)
      return new Map(Array.from({ length: texts.length / 2 }, (_, index) => [texts[2 * index], texts[2 * index + 1]]))
    })
  } finally {
    open.dispose()
  }
}

const collapsed = (value: string): string => value.replace(/ +/g, ' ').replace(/^ | $/g, '')

export class AttributeRules {
  readonly #declared: ReadonlySet<string>
  /** A parameter entity can declare an element that the text does not name. */
  readonly #mayHideNames: boolean
  /** By the attribute that was written, and then by the element. */
  readonly #cache = new Map<string, Map<string, Attributes>>()

  constructor(
    private readonly prolog: string,
    private readonly settings: Settings,
  ) {
    const text = prolog + (settings.dtd || '')
    const names = Array.from(text.matchAll(/<!ATTLIST[ \t\r\n]+([^ \t\r\n>]+)/g), ([, name]) => name)
    this.#declared = new Set(names.filter(isXmlName))
    this.#mayHideNames = text.includes('%') || this.#declared.size < new Set(names).size
  }

  /** Changes the attributes that are written in a tag of `element` into those that are read. */
  apply(element: string, attributes: Attributes): void {
    if (!this.#declared.has(element) && !this.#mayHideNames) return
    for (const [name, value] of attributes)
      if (value !== collapsed(value) && this.#lookUp(element, ` ${name}=" "`).get(name) === '')
        attributes.set(name, collapsed(value))
    for (const [name, value] of this.#lookUp(element, '')) if (!attributes.has(name)) attributes.set(name, value)
  }

  #lookUp(element: string, written: string): Attributes {
    const answers = this.#cache.get(written) ?? new Map<string, Attributes>()
    this.#cache.set(written, answers)
    if (!answers.has(element)) {
      const names = this.#declared.has(element) ? [...this.#declared] : [element]
      const read = readAttributes(this.prolog, names.map((name) => `<${name}${written}/>`).join(''), this.settings)
      for (const [index, name] of names.entries()) answers.set(name, read[index])
    }
    return answers.get(element) as Attributes
  }
}
