// Parses a fragment of the source with the engine to learn how it would be read. This avoids a second implementation of
// the rules for whitespace, entities and attribute defaults.

import { escaped, escapeText, guardBlank, isBlank } from '../../base/markup.js'
import { runJob } from '../../engine/job.js'
import type { Settings } from '../../options/settings.js'
import { compileTemplate } from '../../template/compile.js'
import { AttributeRules, type Attributes, readAttributes } from './attribute-rules.js'
import { endOfName } from './markup.js'
import type { Prolog } from './piece.js'

const CHILDREN = ['*/node()', 'string(self::text())']
const ENTITY = /&(?!#|(?:amp|lt|gt|quot|apos);)[^&<;]*;/g
const VALUE = /"[^"]*"|'[^']*'/g
const CDATA_OR_ENTITY = new RegExp(`<!\\[CDATA\\[.*?]]>|${ENTITY.source}`, 'gs')

export const hasEntity = (text: string): boolean => text.search(ENTITY) >= 0

/** Cached results for one prolog, which may be too long to parse again for each edit. */
interface PrologCache {
  readonly rules: AttributeRules | undefined
  /** These two maps give the replacement of an entity reference, in content and in an attribute value. */
  readonly inContent: Map<string, string>
  readonly inValue: Map<string, string>
  readonly holdsText: Map<string, boolean>
}

function cached<K, V>(answers: Map<K, V>, key: K, find: () => V): V {
  if (!answers.has(key)) answers.set(key, find())
  return answers.get(key) as V
}

export class ReadBack {
  readonly #caches = new Map<Prolog, PrologCache>()
  readonly #settings: Settings

  constructor(settings: Settings) {
    const limits = { maxBytes: Infinity, maxDepth: Infinity, maxEntityBytes: Infinity }
    this.#settings = { ...settings, ...limits, strict: false, namespaces: [], variables: [] }
  }

  /** Returns one string per node of `content`: the text of a text node, and `''` for any other node. */
  children(content: string, prolog: Prolog, preservesSpace: boolean, whitespace = this.#settings.whitespace): string[] {
    const inlined =
      whitespace === 'drop'
        ? content
        : content.replace(CDATA_OR_ENTITY, (token) => (token[0] === '&' ? this.#inContent(token, prolog) : token))
    return this.#children(inlined, prolog, preservesSpace, whitespace)
  }

  /** Whether `run` has text that makes its element mixed content, where all whitespace is significant. */
  holdsText(run: string, prolog: Prolog): boolean {
    const plain = run.replace(/<!\[CDATA\[.*?]]>/gs, '')
    if (!isBlank(plain.replace(ENTITY, ''))) return true
    const { holdsText } = this.#cacheFor(prolog)
    return (plain.match(ENTITY) ?? []).some((entity) =>
      cached(holdsText, entity, () => this.#children(`\n<!---->${entity}`, prolog, false, 'auto')[0] !== ''),
    )
  }

  /** Returns the attributes that a parser reports for `startTag`, or `undefined` if no DTD can affect them. */
  attributes(startTag: string, prolog: Prolog): Attributes | undefined {
    const { rules } = this.#cacheFor(prolog)
    if (!rules) return undefined
    const tag = startTag
      .replace(/\/?>$/, '/>')
      .replace(VALUE, (value) => value.replace(ENTITY, (entity) => this.#inValue(entity, prolog)))
    const [attributes] = readAttributes('', tag, { ...this.#settings, dtd: '' })
    rules.apply(tag.slice(1, endOfName(tag)), attributes)
    return attributes
  }

  hasAttributeRules(prolog: Prolog): boolean {
    return this.#cacheFor(prolog).rules !== undefined
  }

  #cacheFor(prolog: Prolog): PrologCache {
    return cached(this.#caches, prolog, () => {
      const hasRules = Boolean(this.#settings.dtd) || /ATTLIST|%/.test(prolog.text)
      const rules = hasRules ? new AttributeRules(prolog.text, this.#settings) : undefined
      return { rules, inContent: new Map(), inValue: new Map(), holdsText: new Map() }
    })
  }

  /** Returns the escaped text of an entity that expands to text only. Any other entity stays a reference. */
  #inContent(entity: string, prolog: Prolog): string {
    return cached(this.#cacheFor(prolog).inContent, entity, () => {
      const nodes = this.#children(entity, prolog, true, 'preserve')
      return nodes.length === 1 && nodes[0] && this.holdsText(entity, prolog)
        ? guardBlank(escapeText(nodes[0])).replace(/^\n/, escaped)
        : entity
    })
  }

  #inValue(entity: string, prolog: Prolog): string {
    return cached(this.#cacheFor(prolog).inValue, entity, () => {
      const [attributes] = readAttributes(prolog.text, `<_ _="${entity}"/>`, this.#settings)
      return (attributes.get('_') as string).replace(/[&<"'\t\n\r]/g, escaped)
    })
  }

  #children(content: string, prolog: Prolog, preservesSpace: boolean, whitespace: Settings['whitespace']): string[] {
    const xml = `<_ xml:space="${preservesSpace ? 'preserve' : 'default'}">${content}</_>`
    if (hasEntity(content)) return this.#read(prolog.text + xml, { whitespace })
    return this.#read(xml, { whitespace, dtd: '' })
  }

  #read(xml: string, changes: Partial<Settings>): string[] {
    const settings = { ...this.#settings, ...changes }
    const compiled = compileTemplate(CHILDREN, settings)
    return compiled.read(runJob({ program: compiled.program, settings }, xml)) as string[]
  }
}
