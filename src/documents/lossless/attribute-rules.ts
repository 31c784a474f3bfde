// Applies the attribute defaults and value normalization of a DTD. Parsing a DTD is slow, so the engine is asked about
// all declared elements at once, and the results are cached.
import { Question } from '../../base/abi.js'
import { isXmlName } from '../../base/xml-name.js'
import { OpenDocument } from '../../engine/open-document.js'
import type { Settings } from '../../options/settings.js'

export type Attributes = Map<string, string>

/** Returns the attributes of each element in `tags`, as the engine reads them after `prolog`. */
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
  /** A parameter entity can declare an element whose name does not appear in the DTD's text. */
  readonly #mayHideNames: boolean
  /** The engine's results, keyed by the attribute markup that was tested and then by the element name. */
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

  /** Updates `attributes` in place, from the values written in a tag to the values that a parser reports. */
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
