// Writes the values that both forms of `toJson` have: text and attributes.
import { wrongType } from '../base/errors.js'
import { cdataSection, escaped, scalarText } from '../base/markup.js'
import { isOwnKey, isPlainObject } from '../base/values.js'
import type { XmlWriter } from '../base/xml-writer.js'

/** The names of the elements whose text is written as CDATA. */
export type CdataNames = ReadonlySet<string>

const isDate = (value: unknown): value is Date =>
  typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]'

export const isScalar = (value: unknown): boolean => typeof value !== 'object' || isDate(value)

/**
 * Whether `value` stands for the result of its `toJSON`. Dates, arrays and plain objects that hide the method are
 * written as they are. A Buffer is refused, since nobody means an element for each byte.
 */
export function hasToJson(value: unknown): value is { toJSON(): unknown } {
  if (typeof value !== 'object' || typeof (value as { toJSON?: unknown } | null)?.toJSON !== 'function') return false
  if (isPlainObject(value)) return Object.prototype.propertyIsEnumerable.call(value, 'toJSON')
  return !isDate(value) && !Array.isArray(value) && !ArrayBuffer.isView(value)
}

export const jsonValue = (value: unknown): unknown => (hasToJson(value) ? value.toJSON() : value)

/** Gives the text of a scalar in the open element or its `attribute`. The characters are not yet checked. */
export function textOf(writer: XmlWriter, value: unknown, attribute?: string): string {
  return typeof value === 'string' ? value : convert(writer, value, attribute)
}

function convert(writer: XmlWriter, value: unknown, attribute: string | undefined): string {
  if (!isDate(value)) return scalarText(value, () => writer.place(attribute))
  if (Number.isNaN(value.getTime())) throw new TypeError(`${writer.place(attribute)}: the date is invalid`)
  return value.toISOString()
}

/** Whether `text` is written as nothing but white space, which a parser may drop. A carriage return is escaped. */
export const isSpace = (text: string): boolean => text !== '' && text.charCodeAt(0) <= 32 && !/[^ \t\n]/.test(text)

export function writeCdata(writer: XmlWriter, text: string): void {
  if (text === '') return
  // A CDATA section cannot hold "]]>" or a carriage return.
  const sections = writer.checked(text).replace(/[^\r]+/g, cdataSection)
  writer.markup(sections.replace(/\r/g, escaped))
}

export function writeAttributes(writer: XmlWriter, attributes: unknown): void {
  if (attributes === undefined) return
  if (!isPlainObject(attributes)) throw wrongType(`the attributes of ${writer.place()}`, 'a plain object', attributes)
  for (const name in attributes) {
    if (!isOwnKey(attributes, name)) continue
    const value = jsonValue(attributes[name])
    if (value !== undefined && value !== null) writer.attribute(name, textOf(writer, value, name))
  }
}
