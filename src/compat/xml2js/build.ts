// Reads toJson's tape in its verbatim form (cpp/base/contract.hpp) into the result of xml2js.

import { JsonEntry, JsonKind } from '../../base/abi.js'
import { STEP_SIZE, type Steps } from '../../base/steps.js'
import { setOwn } from '../../base/values.js'
import type { Tape } from '../../engine/tape.js'
import { asKey, findKey } from '../../json/layouts.js'
import { Element } from './element.js'
import { BindingError, bindingsOf, describeAttribute, describeElement } from './namespaces.js'
import { type Members, ObjectMaker } from './object-maker.js'
import { hasTextNodes, type Processor, processed, type Rules } from './options.js'
import { Values } from './values.js'

const { end: END, text: TEXT } = JsonKind
const { mask: MASK, keyShift: KEY_SHIFT } = JsonEntry

function processedName(list: readonly Processor[], name: string): string {
  return list.length === 0 ? name : findKey(String(processed(list, name)))
}

class Builder {
  readonly #keys: string[] = []
  readonly #top = new Element()
  readonly #attributes = new ObjectMaker()
  readonly #values: Values
  readonly #hasTextNodes: boolean
  #element = this.#top
  /** These hold the next tape entry and its key. */
  #entry = 0
  #key = ''

  constructor(
    private readonly tape: Tape,
    private readonly rules: Rules,
  ) {
    this.#values = new Values(rules)
    this.#hasTextNodes = hasTextNodes(rules)
    this.#advance()
  }

  #advance(): void {
    this.#entry = this.tape.word()
    if (this.#entry === END) return
    const number = this.#entry >>> KEY_SHIFT
    if (number === this.#keys.length) this.#keys.push(asKey(this.tape.string(), number))
    this.#key = this.#keys[number]
  }

  #text(): string {
    const text = this.tape.string()
    this.#advance()
    return text
  }

  /** Reads all attributes first, since a name may use a prefix that a later attribute binds. */
  #readWithNamespaces(element: Element, hasAttributes: boolean): void {
    const pairs: string[] = []
    while (hasAttributes && this.#entry !== END) pairs.push(this.#key, this.#text())
    const bindings = bindingsOf((element.outer as Element).bindings, pairs)
    element.bindings = bindings
    element.namespace = describeElement(bindings, element.tag)
    for (let at = 0; at < pairs.length; at += 2)
      this.#addAttribute(element, pairs[at], describeAttribute(bindings, pairs[at], pairs[at + 1]))
  }

  #open(tag: string, hasAttributes: boolean): Element {
    const { rules } = this
    const outer = this.#element
    outer.inner ??= new Element(outer)
    const element = outer.inner
    this.#element = element
    element.begin(tag)
    if (hasAttributes) this.#advance()
    if (rules.xmlns) this.#readWithNamespaces(element, hasAttributes)
    if (hasAttributes) {
      while (this.#entry !== END) this.#addAttribute(element, this.#key, this.#text())
      this.#advance()
      if (!this.#attributes.isEmpty) element.attributes = this.#attributes.make()
    }
    element.merged = element.size
    element.name = processedName(rules.tagNameProcessors, tag)
    return element
  }

  #addAttribute(element: Element, name: string, given: unknown): void {
    const { rules } = this
    if (rules.ignoreAttrs) return
    const value = processed(rules.attrValueProcessors, given, name)
    const key = processedName(rules.attrNameProcessors, name)
    if (rules.mergeAttrs) this.#addMember(element, key, value)
    else this.#attributes.set(key, value)
  }

  #close(): void {
    const element = this.#element
    this.#element = element.outer as Element
    this.#addMember(this.#element, element.name, this.#values.of(element))
  }

  #addMember(element: Element, name: string, value: unknown): void {
    if (this.rules.validator && element.outer) element.group(name, value, this.rules.explicitArray)
    else element.add(name, value)
  }

  #readEntry(): void {
    const key = this.#key
    if (this.#entry === END) {
      this.#advance()
      this.#close()
    } else if ((this.#entry & MASK) !== TEXT) {
      this.#advance()
      this.#open(key, this.#entry !== END && this.#key === '$')
    } else if (key[0] !== '#') {
      this.#open(key, false).text = this.#text()
      this.#close()
    } else {
      const text = this.#text()
      this.#element.text += text
      this.#element.hasCdata ||= key === '#cdata'
      if (this.#hasTextNodes) this.#values.addTextNode(this.#element, text)
    }
  }

  /** Returns whether the root has ended. */
  step(): boolean {
    try {
      for (let left = STEP_SIZE; left > 0 && this.#top.size === 0; left--) this.#readEntry()
    } catch (error) {
      throw error instanceof BindingError ? new Error(`${error.message}, in ${this.#element.path('tag')}`) : error
    }
    return this.#top.size > 0
  }

  get result(): unknown {
    const [name, value] = this.#top.members
    if (!this.rules.explicitRoot) return value
    const result: Members = {}
    setOwn(result, name as string, value)
    return result
  }
}

/** The tape of a document with no element holds only the end marker. */
export const hasNoElement = (tape: Tape): boolean => tape.wordsLeft === 1

/** `tape` must be a copy (see `Tape.owned`), since a processor may parse another document. */
export function* build(tape: Tape, rules: Rules): Steps<unknown> {
  if (hasNoElement(tape)) return null
  const builder = new Builder(tape, rules)
  while (!builder.step()) yield
  return builder.result
}
