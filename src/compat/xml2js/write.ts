// Writes an object as xml2js's `Builder` does.
import { wrongType } from '../../base/errors.js'
import { cdataSection, escaped, writableName } from '../../base/markup.js'
import { escapesOf, type Packed, pack, type WriterStyle, XmlWriter } from '../../base/xml-writer.js'
import { type BuilderOptions, indentAt, type Layout, prologOf, readLayout } from './builder-options.js'

type Fields = Record<string, unknown>

const reference = (character: string): string =>
  character < ' ' ? `&#x${character.charCodeAt(0).toString(16).toUpperCase()};` : escaped(character)

const STYLE: WriterStyle = {
  text: escapesOf('&<>\r', reference),
  attribute: escapesOf('&<"\t\n\r', reference),
  replacesInvalid: false,
}

/** Whether `value`, under a key, gives at least one element. */
const givesElement = (value: unknown): boolean =>
  !Array.isArray(value) || value[0] !== undefined || value.some(() => true)

/** Each method that takes `isPretty` starts a line for each node that it writes, if that is true. */
class ObjectWriter {
  readonly #writer: XmlWriter
  readonly #options: BuilderOptions
  readonly #layout: Layout
  readonly #lineBreaks: Packed[] = []

  constructor(writer: XmlWriter, options: BuilderOptions, layout: Layout) {
    this.#writer = writer
    this.#options = options
    this.#layout = layout
  }

  element(name: string, value: unknown, isPretty: boolean): void {
    const writer = this.#writer
    if (isPretty && writer.depth > 0) this.#breakLine(writer.depth)
    writer.startElement(name)
    writer.checkDepth()
    let hasLines = false
    if (typeof value !== 'object') this.#text(value)
    else if (Array.isArray(value)) hasLines = this.#list(value, isPretty)
    else if (value !== null) hasLines = this.#fields(value as Fields, isPretty)
    if (hasLines) this.#breakLine(writer.depth - 1)
    if (this.#layout.hasEndTags) writer.markup('')
    writer.endElement(this.#layout.spaceBeforeSlash)
  }

  #breakLine(depth: number): void {
    this.#lineBreaks[depth] ??= pack(this.#layout.newline + indentAt(this.#layout, depth))
    this.#writer.packedMarkup(this.#lineBreaks[depth])
  }

  #text(value: unknown): void {
    const writer = this.#writer
    if (typeof value === 'string') {
      if (this.#options.cdata && /[&<>]/.test(value)) writer.markup(cdataSection(writer.checked(value)))
      else writer.text(value)
    } else if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') {
      writer.text(String(value))
    } else {
      throw wrongType(`the text of ${writer.place()}`, 'a string, number or boolean', value)
    }
  }

  #attributes(attributes: unknown): void {
    if (typeof attributes !== 'object') return
    for (const name in attributes) {
      const given = (attributes as Fields)[name]
      const value = typeof given === 'function' ? given() : given
      // biome-ignore lint/style/useTemplate: as in xml2js, an object's valueOf comes before its toString
      if (value !== undefined && value !== null) this.#writer.attribute(name, '' + value)
    }
  }

  /** Writes an array that is under no key: each key of each item is an element. Returns whether it started a line. */
  #list(items: readonly unknown[], isPretty: boolean): boolean {
    let hasChildren = false
    for (const item of items as Fields[]) {
      for (const key in item) {
        this.element(key, item[key], isPretty)
        hasChildren = true
      }
    }
    return isPretty && hasChildren
  }

  /** Writes the attributes and the content of the open element. Returns whether it started a line. */
  #fields(fields: Fields, mayBePretty: boolean): boolean {
    const { attrkey, charkey } = this.#options
    // The objects of xml2js's parser are hash tables in V8, so their keys are listed only once.
    const keys = Object.keys(fields)
    let hasText = false
    let hasChildren = false
    for (const key of keys) {
      if (key === attrkey) this.#attributes(fields[key])
      else if (key === charkey) hasText = true
      else hasChildren ||= givesElement(fields[key])
    }
    const isPretty = mayBePretty && hasChildren && !(hasText && this.#layout.keepsMixedContent)
    for (const key of keys) {
      if (key === attrkey) continue
      const value = fields[key]
      if (key === charkey) {
        if (isPretty) this.#breakLine(this.#writer.depth)
        this.#text(value)
      } else if (Array.isArray(value)) {
        for (let at = 0; at < value.length; at++)
          if (value[at] !== undefined || at in value) this.element(key, value[at], isPretty)
      } else {
        this.element(key, typeof value === 'object' ? value : String(value ?? ''), isPretty)
      }
    }
    return isPretty
  }
}

export function writeDocument(rootName: unknown, content: unknown, options: BuilderOptions): string {
  const name = writableName(rootName, 'the root element')
  const layout = readLayout(options)
  const writer = new XmlWriter(STYLE)
  writer.markup(prologOf(name, options, layout))
  new ObjectWriter(writer, options, layout).element(name, content, layout.isPretty)
  return writer.finish()
}
