// Builds the value that xml2js gives for a complete element.

import { findKey } from '../../json/layouts.js'
import type { Element } from './element.js'
import { type Members, ObjectMaker } from './object-maker.js'
import { processed, type Rules, type Validator } from './options.js'

const NAME_KEY = '#name'
/** Marks an element without text. It is a symbol because a processor may return any other value. */
const NO_TEXT = Symbol()

/** Most text starts with a visible ASCII character, which shows without a trim that it is not blank. */
const startsVisibly = (text: string): boolean =>
  text.length > 0 && text.charCodeAt(0) > 0x20 && text.charCodeAt(0) < 0x7f

const isBlank = (text: string): boolean => text === '' || (!startsVisibly(text) && text.trim() === '')

const normalized = (text: string): string => text.replace(/\s{2,}/g, ' ').trim()

export class Values {
  readonly #maker = new ObjectMaker()
  readonly #namespaceKey: string

  constructor(private readonly rules: Rules) {
    this.#namespaceKey = findKey(`${rules.attrkey}ns`)
    for (const key of [rules.attrkey, rules.charkey, rules.childkey, NAME_KEY]) findKey(key)
  }

  of(element: Element): unknown {
    const { rules } = this
    const text = element.hasCdata || !isBlank(element.text) ? this.#textOf(element) : NO_TEXT
    if (rules.validator) return this.#validated(element, text, rules.validator)
    if (rules.explicitChildren && rules.preserveChildrenOrder) return this.#inOrder(element, text)
    const nestsChildren = rules.explicitChildren && !rules.mergeAttrs
    if (element.isTextOnly && (text === NO_TEXT || !rules.explicitCharkey)) {
      const value = text === NO_TEXT ? this.#empty(element.text) : text
      return nestsChildren && typeof value === 'object' && value !== null
        ? this.#nestCustomValue(value as Members)
        : value
    }
    const object = this.#toObject(element, text, false)
    return nestsChildren ? this.#nestChildren(object) : object
  }

  /** Makes a node of one piece of an element's text. */
  addTextNode(element: Element, text: string): void {
    const { charkey, includeWhiteChars, normalize } = this.rules
    // xml2js also treats the two characters "\n" as white space.
    if (!includeWhiteChars && isBlank(text.includes('\\') ? text.replaceAll('\\n', '') : text)) return
    this.#maker.set(NAME_KEY, '__text__')
    this.#maker.set(charkey, normalize ? normalized(text) : text)
    element.addInOrder(this.#maker.make())
  }

  #textOf({ text, name }: Element): unknown {
    const { normalize, trim, valueProcessors } = this.rules
    return processed(valueProcessors, normalize ? normalized(text) : trim ? text.trim() : text, name)
  }

  #empty(blank: string): unknown {
    const { emptyTag } = this.rules
    return typeof emptyTag === 'function' ? emptyTag() : emptyTag === '' ? blank : emptyTag
  }

  #addMembers({ members }: Element, start: number, end: number): void {
    // With a validator, the members are in their arrays already.
    const isAlwaysArray = this.rules.explicitArray && !this.rules.validator
    for (let at = start; at < end; at += 2) this.#maker.add(members[at] as string, members[at + 1], isAlwaysArray)
  }

  #toObject(element: Element, text: unknown, hasName: boolean): Members {
    const { attrkey, charkey, childkey } = this.rules
    const { merged, inOrder, beforeInOrder, size } = element
    const maker = this.#maker
    if (text !== NO_TEXT) maker.set(charkey, text)
    if (element.attributes) maker.add(attrkey, element.attributes, false)
    this.#addMembers(element, 0, merged)
    if (hasName) maker.set(NAME_KEY, element.name)
    if (element.namespace) maker.add(this.#namespaceKey, element.namespace, false)
    if (inOrder) {
      this.#addMembers(element, merged, beforeInOrder)
      maker.add(childkey, inOrder, false)
    }
    this.#addMembers(element, inOrder ? beforeInOrder : merged, size)
    return maker.make()
  }

  /** Moves every member except the attributes and the text under `childkey`. */
  #nestChildren(object: Members): Members {
    const { attrkey, charkey, childkey, charsAsChildren } = this.rules
    const maker = this.#maker
    const moves = (key: string): boolean => key !== attrkey && (charsAsChildren || key !== charkey)
    for (const key of Object.keys(object)) if (moves(key)) maker.set(key, object[key])
    const children = maker.isEmpty ? undefined : maker.make()
    if (Object.hasOwn(object, attrkey)) maker.set(attrkey, object[attrkey])
    if (!charsAsChildren && Object.hasOwn(object, charkey)) maker.set(charkey, object[charkey])
    if (children) maker.set(childkey, children)
    return maker.make()
  }

  /** xml2js treats an object from a processor or `emptyTag` as an element. Unlike xml2js, this keeps a keyless one. */
  #nestCustomValue(given: Members): Members {
    const { attrkey, charkey, childkey } = this.rules
    if (Object.hasOwn(given, attrkey) || Object.hasOwn(given, charkey)) return this.#nestChildren(given)
    return Object.getOwnPropertyNames(given).length > 0 ? { [childkey]: given } : given
  }

  /** A validator sees the value before `explicitChildren` rearranges it, and may return any other. */
  #validated(element: Element, text: unknown, validator: Validator): unknown {
    const { charkey, explicitCharkey, explicitChildren, mergeAttrs, preserveChildrenOrder } = this.rules
    const parent = element.outer as Element
    const hasName = explicitChildren && preserveChildrenOrder
    let given: unknown
    if (hasName || !element.isTextOnly || (text !== NO_TEXT && explicitCharkey))
      given = this.#toObject(element, text, hasName)
    else given = text === NO_TEXT ? this.#empty(element.text) : text
    const value = validator(element.path('name'), parent.grouped(element.name), given)
    if (!explicitChildren || mergeAttrs || typeof value !== 'object' || value === null) return value
    const object = value as Members
    if (!preserveChildrenOrder) return this.#nestCustomValue(object)
    if (!parent.outer) return object
    parent.addInOrder({ ...object })
    Reflect.deleteProperty(object, NAME_KEY)
    const isTextOnly = Object.keys(object).length === 1 && Object.hasOwn(object, charkey)
    return isTextOnly && !explicitCharkey ? object[charkey] : object
  }

  /** Also adds the element, with its `#name`, to its parent's ordered list. The root's own value keeps `#name`. */
  #inOrder(element: Element, text: unknown): unknown {
    const parent = element.outer as Element
    const named = this.#toObject(element, text, true)
    if (!parent.outer || this.rules.mergeAttrs) return named
    parent.addInOrder(named)
    if (text !== NO_TEXT && element.isTextOnly && !this.rules.explicitCharkey) return text
    return this.#toObject(element, text, false)
  }
}
