// What the engine would read from a part of the source. Asking it keeps the rules of white space, entities and
// attribute defaults in one place.

import { Question } from '../../base/abi.js'
import { isBlank } from '../../base/markup.js'
import { runJob } from '../../engine/job.js'
import { OpenDocument } from '../../engine/open-document.js'
import type { Settings } from '../../options/settings.js'
import { compileTemplate } from '../../template/compile.js'
import type { Prolog } from './piece.js'

const CHILDREN = ['*/node()', 'string(self::text())']
const ENTITY = /&(?!#|(?:amp|lt|gt|quot|apos);)[^&<;]*;/g

export const hasEntity = (text: string): boolean => text.search(ENTITY) >= 0

export class ReadBack {
  readonly #settings: Settings

  constructor(settings: Settings) {
    const limits = { maxBytes: Infinity, maxDepth: Infinity, maxEntityBytes: Infinity }
    this.#settings = { ...settings, ...limits, strict: false, namespaces: [], variables: [] }
  }

  /** For each node of `content`: its text, or '' if it is not text. */
  children(content: string, prolog: Prolog, preservesSpace: boolean, whitespace = this.#settings.whitespace): string[] {
    const xml = `<_ xml:space="${preservesSpace ? 'preserve' : 'default'}">${content}</_>`
    if (hasEntity(content)) return this.#read(prolog.text + xml, { whitespace })
    return this.#read(xml, { whitespace, dtd: '' })
  }

  /** Whether `run` makes all the white space of its element count. */
  holdsText(run: string, prolog: Prolog): boolean {
    const plain = run.replace(/<!\[CDATA\[.*?]]>/gs, '')
    if (!isBlank(plain.replace(ENTITY, ''))) return true
    return !isBlank(plain) && this.children(`\n<!---->${run}`, prolog, false, 'auto')[0] !== ''
  }

  /** `undefined` where no DTD can add or change any. */
  attributes(startTag: string, prolog: Prolog): ReadonlyMap<string, string> | undefined {
    if (!this.hasAttributeRules(prolog)) return undefined
    const alone = new OpenDocument(prolog.text + startTag.replace(/\/?>$/, '/>'), this.#settings)
    const texts = alone.texts(alone.nodes(alone.top, Question.children)[0], Question.attributes)
    alone.dispose()
    return new Map(Array.from({ length: texts.length / 2 }, (_, index) => [texts[2 * index], texts[2 * index + 1]]))
  }

  hasAttributeRules(prolog: Prolog): boolean {
    return Boolean(this.#settings.dtd) || /ATTLIST|%/.test(prolog.text)
  }

  #read(xml: string, changes: Partial<Settings>): string[] {
    const settings = { ...this.#settings, ...changes }
    const compiled = compileTemplate(CHILDREN, settings)
    return compiled.read(runJob({ program: compiled.program, settings }, xml)) as string[]
  }
}
